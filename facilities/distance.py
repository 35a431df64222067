"""Measure distances over the earth's surface, and write them in the site's units."""

from math import asin, cos, radians, sin, sqrt
from typing import NamedTuple

from django.template.defaultfilters import floatformat
from django.utils.translation import gettext as _

from accounts.site_settings import SiteSettings, get_site_settings

KM_PER_MILE = 1.609344
_EARTH_RADIUS_KM = 6371.0088


class Point(NamedTuple):
    lat: float
    lon: float


def km_between(lat1: float, lon1: float, lat2: float, lon2: float) -> float:
    """Return the great-circle distance between two points, by the haversine formula."""
    north = sin(radians(lat2 - lat1) / 2) ** 2
    east = sin(radians(lon2 - lon1) / 2) ** 2 * cos(radians(lat1)) * cos(radians(lat2))
    return 2 * _EARTH_RADIUS_KM * asin(min(1, sqrt(north + east)))


def format_distance(km: float, decimals: int = 1, *, units: str | None = None) -> str:
    """Return a distance as a person reads it, in the site's units unless others are given."""
    if (get_site_settings().units if units is None else units) == SiteSettings.Units.MILES:
        return _("%(number)s mi") % {"number": floatformat(km / KM_PER_MILE, f"{decimals}g")}
    return _("%(number)s km") % {"number": floatformat(km, f"{decimals}g")}
