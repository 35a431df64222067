"""Write HAVE 1.0 and 2.0, bare or inside EDXL-DE 1.0."""

from .documents import HAVE1, HAVE2

__all__ = ["HAVE1", "HAVE2"]
