"""Tells the letters from all else that artwork holds."""
