"""Parts as files for a router or a laser."""
