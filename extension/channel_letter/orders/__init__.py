"""What the command and the dialogs share: from their settings to a job, and from a job to its files on the disk."""
