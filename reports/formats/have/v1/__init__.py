"""Read HAVE 1.0."""

from .hospital import read

__all__ = ["NAMESPACE", "read"]

NAMESPACE = "urn:oasis:names:tc:emergency:EDXL:HAVE:1.0"
