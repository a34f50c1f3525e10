"""G-code out and in, and its run time."""
