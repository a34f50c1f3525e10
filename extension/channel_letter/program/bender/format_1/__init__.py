"""Programs in format 1, judged as they were planned: a pin angle was a curvature, at once, at the pins."""
