"""What every floor needs: errors, the user's language, lengths, folders and files."""
