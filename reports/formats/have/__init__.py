"""Read OASIS EDXL-HAVE 1.0 and 2.0, bare or inside EDXL-DE, Atom or SOAP."""

from .document import read

__all__ = ["read"]
