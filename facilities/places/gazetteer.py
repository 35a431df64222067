"""Index the ZIP codes and towns of the United States, from the `zipcodes` package.

The positions are those of GeoNames (https://www.geonames.org/), under CC BY 4.0.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from statistics import median
from string import digits
from typing import Any, NamedTuple

from facilities.distance import Point

_ABBREVIATIONS = {
    "st": "saint", "ste": "sainte", "ft": "fort", "mt": "mount",
    "n": "north", "s": "south", "e": "east", "w": "west",
}  # fmt: skip
_WORD = re.compile(r"[^\W_]+")


class Place(NamedTuple):
    """A place is a named position."""

    name: str
    lat: float
    lon: float
    is_approximate: bool = True
    """This is true for the middle of an area, such as a town or a ZIP code."""

    @property
    def point(self) -> Point:
        return Point(self.lat, self.lon)

    @property
    def query(self) -> str:
        """Return a search text that finds only this place, and keeps its name."""
        mark = "~@" if self.is_approximate else "@"
        return f"{self.name} {mark}{self.lat:.5f},{self.lon:.5f}".strip()


class ZipCode(NamedTuple):
    place: Place
    state: str
    towns: tuple[str, ...]
    """These are all the names that its addresses use, as `normalise_town` returns them."""


class Gazetteer(NamedTuple):
    zip_codes: dict[str, ZipCode]
    towns: dict[str, dict[str, Place]]
    """The keys are a normalised name, and then a state's postal code."""
    zones: frozenset[str]


def normalise_town(name: str) -> str:
    """Return one spelling for "St. Mary's" and "Saint Marys", or "Cañon" and "Canon"."""
    letters = re.sub("['’\u0300-\u036f]", "", unicodedata.normalize("NFKD", name.casefold()))
    return "".join(_ABBREVIATIONS.get(word, word) for word in _WORD.findall(letters))


@cache
def load_gazetteer() -> Gazetteer:
    """Return the index, which each process builds when it first needs a place."""
    normalise = cache(normalise_town)
    zip_codes, zones = {}, set()
    postal: defaultdict[tuple[str, str], list[Point]] = defaultdict(list)
    aliases: defaultdict[tuple[str, str], list[Point]] = defaultdict(list)
    for row in _read_rows():
        code, town, state = row["zip_code"], row["city"], row["state"]
        point = Point(float(row["lat"] or 0), float(row["long"] or 0))
        if not any(point):  # Military and some retired codes have no position.
            continue
        names = (town, *row["acceptable_cities"], *row["unacceptable_cities"])
        place = Place(f"{town}, {state} {code}", *point)
        zip_codes[code] = ZipCode(place, state, tuple(map(normalise, names)))
        zones.add(row["timezone"])
        postal[town, state].append(point)
        for alias in row["acceptable_cities"]:
            aliases[alias, state].append(point)
    towns: dict[str, dict[str, Place]] = {}
    # A town with post offices of its own comes last, to replace a suburb of the same name.
    for (town, state), points in (*aliases.items(), *postal.items()):
        lat, lon = (round(median(axis), 4) for axis in zip(*points, strict=True))
        towns.setdefault(normalise(town), {})[state] = Place(f"{town}, {state}", lat, lon)
    return Gazetteer(zip_codes, towns, frozenset(zones))


def _read_rows() -> Iterator[dict[str, Any]]:
    import zipcodes

    # `list_all` would keep every row in memory for good.
    for digit in digits:
        yield from zipcodes.similar_to(digit)  # type: ignore[no-untyped-call]
