"""Reads DXF."""
