"""Find the place that a person means: coordinates, a facility, a ZIP code, a town or a street."""

import re
from statistics import median

from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.site_settings import get_site_settings
from facilities.coordinates import is_point, parse_point
from facilities.distance import Point, km_between
from facilities.models import Facility, FacilityQuerySet
from facilities.names import normalise
from facilities.states import find_us_state

from .addresses import locate
from .gazetteer import Place, load_gazetteer, normalise_town
from .nominatim import NominatimError, search_nominatim

MAX_CHOICES = 8
_MAX_NAME_LENGTH = 200
_NEAR_KM = 150
"""A town is in the site's area if it is this near to one of the facilities."""
_COUNTRY = re.compile(r"[, ]+(?:usa?|united states)$", re.IGNORECASE)
_NAMED_POINT = re.compile(r"(.*) (~?)@")
_POSTCODE = re.compile(r"(?:^|[, ]+)([0-9]{5}(?:-[0-9]{4})?)$")


class PlaceError(ValueError):
    """The text names no single place. The message is for the user."""

    def __init__(self, message: str, choices: list[Place] | None = None) -> None:
        super().__init__(message)
        self.choices = choices or []


def find_place(text: str, facilities: FacilityQuerySet) -> Place:
    """Return the one place that the text names, or raise `PlaceError` with any choices."""
    places = search_places(text, facilities)
    if len(places) > 1:
        names = "; ".join(place.name for place in places)
        raise PlaceError(_("Several places match: %(names)s.") % {"names": names}, places)
    return places[0]


def search_places(text: str, facilities: FacilityQuerySet) -> list[Place]:
    """Return the place that the text means, or several, likeliest first, if that is in doubt.

    Only the given facilities are searched, and they define what is near. Raise `PlaceError` if
    there is no match.
    """
    text = " ".join(text.split())
    if is_point(text):
        return [_read_coordinates(text)]
    places = []
    if text and len(text) <= _MAX_NAME_LENGTH:
        places = _search_names(text, facilities.open())
    if not places:
        raise PlaceError(
            _(
                "No such place was found. Give a town and state, a ZIP code, a facility, or "
                "latitude and longitude, such as 37.54, -77.43."
            )
        )
    return places[:MAX_CHOICES]


def _read_coordinates(text: str) -> Place:
    """Return the place at some coordinates, under its name if the text is a `Place.query`."""
    try:
        point = parse_point(text)
    except ValueError as error:
        raise PlaceError(str(error)) from None
    if named := _NAMED_POINT.match(text):
        return Place(named[1], *point, is_approximate=bool(named[2]))
    return Place("", *point, is_approximate=False)


def _search_names(text: str, facilities: FacilityQuerySet) -> list[Place]:
    name, placed = normalise(text), facilities.exclude(lat=None)
    if name and (named := _list_facilities(placed.filter(Q(normal_name=name) | Q(slug=text)))):
        return named
    if address := _locate_address(text):
        return [address]

    rows = placed.order_by().values_list("lat", "lon")
    points = [Point(lat, lon) for lat, lon in rows if lat is not None and lon is not None]
    towns = load_gazetteer().towns.get(normalise_town(text), {}).values()
    km = {town: min((km_between(*town.point, *p) for p in points), default=0) for town in towns}
    ranked = sorted(km, key=lambda town: (km[town], town.name))
    if near := [town for town in ranked if points and km[town] <= _NEAR_KM]:
        return near
    words = [Q(normal_name__contains=word) for word in name.split()]
    if words and (alike := _list_facilities(placed.filter(*words))):
        return [*alike, *ranked]
    middle = Point(*map(median, zip(*points, strict=True))) if points else None
    try:
        return search_nominatim(text, middle) or ranked
    except NominatimError as error:
        raise PlaceError(str(error), ranked[:MAX_CHOICES]) from None


def _locate_address(text: str) -> Place | None:
    """Return the place of "23219", "Richmond, VA" or "Richmond Virginia 23219"."""
    text, has_country = _COUNTRY.subn("", text)
    postcode = ""
    if match := _POSTCODE.search(text):
        text, postcode = text[: match.start()], match[1]
    words = text.replace(",", " ").split()
    country, zone = "US" if has_country else "", get_site_settings().time_zone
    # "Charleston West Virginia" is tried with the longer state first.
    for split in range(max(0, len(words) - 3), len(words) + 1):
        town, state = " ".join(words[:split]), " ".join(words[split:])
        is_town = not town or normalise_town(town) in load_gazetteer().towns
        is_state = not state or find_us_state(state)
        if is_town and is_state and (place := locate(postcode, town, state, country, zone=zone)):
            return place
    return None


def _list_facilities(facilities: FacilityQuerySet) -> list[Place]:
    return [
        Place(_label(facility), facility.lat, facility.lon, facility.position_is_approximate)
        for facility in facilities[:MAX_CHOICES]
        if facility.lat is not None and facility.lon is not None
    ]


def _label(facility: Facility) -> str:
    return ", ".join(filter(None, [facility.name, facility.city]))
