from .preview.ink import *  # noqa: F403
