"""Outlines as lines and arcs: flattening, fitting and smoothing."""
