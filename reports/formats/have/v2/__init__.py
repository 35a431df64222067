"""Read HAVE 2.0."""

from .facility import read

__all__ = ["LONGEST_TEXT", "NAMESPACE", "WGS84", "read"]

NAMESPACE = "urn:oasis:names:tc:emergency:edxl:have:2.0"
WGS84 = "http://www.opengis.net/def/crs/EPSG/0/4326"
LONGEST_TEXT = 1024
