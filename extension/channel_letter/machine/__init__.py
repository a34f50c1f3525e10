"""What a machine does, and what it can take."""
