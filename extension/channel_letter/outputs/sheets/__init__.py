"""The job sheet and its tables."""
