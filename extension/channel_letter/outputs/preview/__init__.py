"""A picture of a job, for the canvas or a file of its own."""

from .drawn import STYLE, picture, preview_svg

__all__ = ["STYLE", "picture", "preview_svg"]
