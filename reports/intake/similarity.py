"""Compare the name and place in a report's description with those of a registered facility."""

import hashlib
import re
from typing import Literal

import msgspec

from facilities.distance import km_between
from facilities.models import Facility
from facilities.names import normalise, parse_street, street_words
from facilities.places.addresses import locate
from facilities.states import same_state
from reports.formats.report import Description

SAME_PLACE_KM = 1.0
"""Two geocoders may put one campus this far apart."""

SAME_TOWN_KM = 15.0
"""A hospital may be this far from the middle of its ZIP code or town."""

Place = Literal["same", "different", "unknown"]

_SPECIALITIES = {
    name: re.compile(rf"\b({words})")
    for name, words in {
        "long-term": "long term|ltac|ltc|specialty|transitional|extended|continu|chronic",
        "rehabilitation": "rehab",
        "psychiatric": "psych|behavio|mental|addiction",
        "children": "child|pa?ediatric",
        "women": "wom[ae]n|maternity",
        "military": "military|veterans",
        "surgical": "surg|orthop|spine",
        "heart": "heart|cardi",
        "cancer": "cancer",
        "eye": "eye",
        "nursing": "nursing|hospice",
        "outpatient": r"outpatient|urgent|clinic\b|emergency|dialysis",
        "temporary": r"field\b|alternate|temporary|annex",
    }.items()
}
"""These words in a name or type distinguish a facility from a general hospital at its address."""

SIDES = frozenset({"north", "south", "east", "west"})
FILLERS = frozenset(
    ("hosp", "hospitals", "med", "ctr", "health", "healthcare", "care", "system", "campus")
) | {"st", "of", "at", "for", "in"}
COMMONPLACE = FILLERS.union(
    SIDES, ("general", "regional", "community", "memorial", "county", "university")
)
"""These words are too common to distinguish one hospital's name from another's."""

_AREAS = ("county", "district")
_AREA_NOISE = frozenset({*_AREAS, "co", "cnty", "dist", "parish", "borough", "city", "of"})

Located = Description | Facility


def has_place(facility: Located) -> bool:
    return bool(
        _get_exact_position(facility) or facility.address or facility.postcode or facility.city
    )


def compare_places(description: Description, facility: Located) -> Place:
    """Return whether the two are at one place, by the most exact facts that both give."""
    address = _compare_text(description.address, facility.address)
    if address is False:
        address = same_street(description, facility)
    postcode = same_postcode(description, facility)
    city = _compare_text(description.city, facility.city)
    if (km := _measure_km(description, facility)) is not None:
        return "same" if km <= SAME_PLACE_KM or (address and (postcode or city)) else "different"
    if address and postcode:
        return "same"
    if same_state(description.state, facility.state) is False:
        return "different"
    if areas_differ(description, facility) and not (address and city):
        return "different"
    if address and city is not False:
        return "same"
    if postcode or city:
        # Namesakes in one city are told apart by their streets.
        is_doubtful = address is False and (
            postcode is False or streets_differ(description, facility)
        )
        return "unknown" if is_doubtful else "same"
    return "different" if False in (city, postcode) else "unknown"


def areas_differ(description: Description, facility: Located) -> bool:
    """Return whether they are in different states, counties or districts."""
    if same_state(description.state, facility.state) is False:
        return True
    for level in _AREAS:
        one, other = _normalise_area(description, level), _normalise_area(facility, level)
        # A county's code says nothing against its name.
        if one and other and one != other and one.isdigit() == other.isdigit():
            return True
    return False


def streets_differ(description: Description, facility: Located) -> bool:
    """Return whether both name a street, and the two names have no word in common."""
    one, other = street_words(description.address), street_words(facility.address)
    return bool(one and other) and one.isdisjoint(other) and not same_street(description, facility)


def is_elsewhere(description: Description, facility: Located) -> bool:
    """Return whether the words of their addresses put them apart. A position alone may move."""
    return compare_places(description, facility) != "same" and (
        areas_differ(description, facility)
        or streets_differ(description, facility)
        or _compare_text(description.city, facility.city) is False
        or same_postcode(description, facility) is False
    )


def same_postcode(description: Description, facility: Located) -> bool | None:
    """Return whether the postcodes agree, or `None` if either is missing."""
    # A ZIP code may come with its +4.
    return _compare_text(description.postcode[:5], facility.postcode[:5])


def same_site(description: Description, facility: Located) -> bool:
    """Return whether a street address or a position, not only a town, puts them together."""
    is_exact = same_street(description, facility) or _measure_km(description, facility) is not None
    is_exact |= bool(_compare_text(description.address, facility.address))
    return is_exact and compare_places(description, facility) == "same"


def is_in_same_town(description: Description, facility: Facility) -> bool:
    """Return whether the two are close, taking a ZIP code or town for a missing position.

    This can only support an equal name, since a town has many hospitals.
    """
    here, there = (_estimate_position(one, facility.zone.key) for one in (description, facility))
    return bool(here and there and km_between(*here, *there) <= SAME_TOWN_KM)


def names_differ(description: Description, facility: Facility) -> bool:
    return bool(
        description.name
        and facility.normal_name
        and normalise(description.name) != facility.normal_name
    )


def names_contrast(description: Description, facility: Facility) -> bool:
    """Return whether the names mark out two parts of one system, as North and South do."""
    name = normalise(description.name)
    return _sides_differ(name.split(), facility.normal_name.split()) or (
        specialities(name) != specialities(facility.normal_name)
    )


def specialities(text: str) -> set[str]:
    """Return the kinds of special care that a normalised name or type mentions."""
    return {speciality for speciality, words in _SPECIALITIES.items() if words.search(text)}


def same_street(description: Description, facility: Located) -> bool:
    street = parse_street(description.address)
    return street is not None and street == parse_street(facility.address)


def same_care(description: Description, facility: Facility) -> bool:
    """Return whether both are general hospitals, or both have the same specialities."""
    is_same_kind = _compare_text(description.kind, facility.kind) is not False
    return is_same_kind and _find_specialities(description) == _find_specialities(facility)


def is_renamed(description: Description, facility: Facility) -> bool:
    """Return whether the two share a street address, a kind of care and a distinctive word."""
    return (
        same_street(description, facility)
        and compare_places(description, facility) == "same"
        and same_care(description, facility)
        and _are_names_related(normalise(description.name).split(), facility.normal_name.split())
    )


def identity(description: Description) -> str:
    """Return a digest that is equal for two descriptions that matching cannot tell apart."""
    areas = [
        normalise(description.state),
        *(_normalise_area(description, level) for level in _AREAS),
    ]
    if not any(areas) or description.postcode or description.lat is not None:
        return identity_without_area(description)
    return hashlib.sha256(
        msgspec.json.encode((identity_without_area(description), areas))
    ).hexdigest()


def identity_without_area(description: Description) -> str:
    """Return the identity under which version 0.1.0 stored held reports and admins' matches."""
    ids = (
        description.id,
        description.local_id,
        description.sender,
        sorted(description.identifiers),
    )
    place = (
        description.lat,
        description.lon,
        description.address,
        description.city,
        description.postcode,
    )
    return hashlib.sha256(
        msgspec.json.encode((ids, description.name.casefold(), place))
    ).hexdigest()


def _compare_text(one: str, other: str) -> bool | None:
    """Return whether two texts are equal once normalised, or `None` if either is empty."""
    if not one or not other:
        return None
    return one == other or normalise(one) == normalise(other)


def _measure_km(one: Located, other: Located) -> float | None:
    here, there = _get_exact_position(one), _get_exact_position(other)
    return km_between(*here, *there) if here and there else None


def _get_exact_position(facility: Located) -> tuple[float, float] | None:
    """Return the position, unless it is approximate: a whole ZIP code shares such a point."""
    if isinstance(facility, Facility) and facility.position_is_approximate:
        return None
    return None if facility.lat is None or facility.lon is None else (facility.lat, facility.lon)


def _estimate_position(facility: Located, zone: str) -> tuple[float, float] | None:
    if exact := _get_exact_position(facility):
        return exact
    place = locate(facility.postcode, facility.city, facility.state, facility.country, zone=zone)
    return (place.lat, place.lon) if place else None


def _normalise_area(facility: Located, level: str) -> str:
    name = facility.details.get(level)
    return normalise_area_name(str(name)) if isinstance(name, str | int) else ""


def normalise_area_name(name: str) -> str:
    """Return a county or district in one spelling: "De Kalb County" gives "dekalb"."""
    return "".join(w for w in normalise(name).split() if w not in _AREA_NOISE).lstrip("0")


def _find_specialities(facility: Located) -> set[str]:
    # "Mercy Hospital and Rehabilitation Center" is first of all a hospital.
    name = re.split(r"(?<=hospital) (?:and|&) ", facility.name.casefold())[0]
    return specialities(normalise(f"{name} {facility.details.get('type', '')}"))


def _sides_differ(one: list[str], other: list[str]) -> bool:
    own, others = set(one) - set(other), set(other) - set(one)
    return bool(own & SIDES and others & SIDES)


def _are_names_related(one: list[str], other: list[str]) -> bool:
    if "".join(one) == "".join(other):
        return True
    if _sides_differ(one, other):
        return False
    return any(len(word) > 1 for word in set(one).intersection(other) - COMMONPLACE)
