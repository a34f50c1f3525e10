"""Channel Letter: letter outlines to G-code for a strip-bending machine."""

import sys

__version__ = "0.3.0"

if sys.version_info < (3, 10):  # noqa: UP036
    from .old_python import complaint

    sys.exit(complaint())
