"""Full-size templates and the wall pattern, as a PDF."""
