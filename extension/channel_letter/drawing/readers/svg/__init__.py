"""Reads SVG."""
