"""Detect a position that is probably a mistake, such as a longitude without its minus sign."""

from functools import lru_cache
from statistics import median
from typing import Protocol

from accounts.site_settings import get_site_settings

from .distance import km_between
from .models import Facility
from .states import find_us_state, is_united_states

_MIN_OUTLIER_KM = 100
_OUTLIER_SPREAD_FACTOR = 4

Box = tuple[float, float, float, float]
"""A box is bounded by its south, north, west and east, in degrees."""

_CONTIGUOUS_STATES: Box = (24, 50, -125.5, -66)
_OUTLYING: dict[str, tuple[Box, ...]] = {
    "AK": ((51, 72, -180, -129), (51, 54, 172, 180)),
    "HI": ((18, 29, -179, -154),),
    "PR": ((17, 19, -68, -64),),
    "VI": ((17, 19, -68, -64),),
    "GU": ((13, 21, 144, 147),),
    "MP": ((13, 21, 144, 147),),
    "AS": ((-15, -11, -172, -168),),
}
_ZONES_ABROAD = ("Africa/", "Asia/", "Australia/", "Europe/")


class Place(Protocol):
    """A place is a facility, or a row with these of its columns."""

    @property
    def lat(self) -> float | None: ...
    @property
    def lon(self) -> float | None: ...
    @property
    def state(self) -> str: ...
    @property
    def country(self) -> str: ...
    @property
    def time_zone(self) -> str: ...


def is_abroad(place: Place, site_zone: str = "") -> bool:
    """Return whether a US facility's position is outside its part of the country.

    A caller with many facilities passes the site's time zone, so that it is looked up once.
    """
    lat, lon = place.lat, place.lon
    if lat is None or lon is None:
        return False
    zone = place.time_zone or site_zone or get_site_settings().time_zone
    boxes = _find_boxes(place.state, place.country, zone)
    for south, north, west, east in boxes:
        if south <= lat <= north and west <= lon <= east:
            return False
    return bool(boxes)


@lru_cache(maxsize=4096)
def _find_boxes(state: str, country: str, zone: str) -> tuple[Box, ...]:
    """Return the boxes in which an address must lie, or none if that is not known."""
    is_in_us = is_united_states(country)
    # Without a country, "WA" is Western Australia on a site in Perth.
    if not is_in_us and (country or zone.startswith(_ZONES_ABROAD)):
        return ()
    if code := find_us_state(state):
        return _OUTLYING.get(code, (_CONTIGUOUS_STATES,))
    if is_in_us and not state:
        return (_CONTIGUOUS_STATES, *(box for boxes in _OUTLYING.values() for box in boxes))
    return ()


def km_from_other_facilities(facility: Facility) -> float | None:
    """Return the distance to the nearest other facility of its region, if it is an outlier.

    Return `None` if the distance is ordinary or cannot be measured.
    """
    if facility.lat is None or facility.lon is None or facility.region_id is None:
        return None
    others = Facility.objects.open().in_region(facility.region_id)
    rows = others.exclude(pk=facility.pk).values_list("lat", "lon")
    positions = [(lat, lon) for lat, lon in rows if lat is not None and lon is not None]
    if not positions:
        return None
    # Use medians, so that one earlier mistake does not stretch the region.
    centre = median(lat for lat, _ in positions), median(lon for _, lon in positions)
    spread = median(km_between(*centre, *position) for position in positions)
    nearest = min(km_between(facility.lat, facility.lon, *position) for position in positions)
    return nearest if nearest > max(_MIN_OUTLIER_KM, _OUTLIER_SPREAD_FACTOR * spread) else None
