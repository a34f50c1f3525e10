"""Reads PDF, and the Illustrator and PostScript files that are akin to it."""
