"""Faces, backs, holes and lighting, as geometry. What draws them is in outputs/."""
