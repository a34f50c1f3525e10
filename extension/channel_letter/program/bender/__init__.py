"""The virtual bender: the strip that a program makes."""
