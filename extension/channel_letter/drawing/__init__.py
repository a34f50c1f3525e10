"""Customers' files in, nested outlines out."""
