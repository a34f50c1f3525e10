"""Calibration as a conversation in a terminal."""
