"""Recognise a facility's name that is shortened, abbreviated or mistyped."""

import re
from collections import defaultdict
from difflib import SequenceMatcher
from functools import cached_property, lru_cache
from itertools import pairwise

from facilities.models import Facility, FacilityQuerySet
from facilities.names import is_abbreviation, normalise, parse_street
from facilities.states import same_state
from reports.formats.report import Description

from .similarity import (
    COMMONPLACE,
    FILLERS,
    SIDES,
    compare_places,
    has_place,
    specialities,
    streets_differ,
)

_TYPO_RATIO = 0.8
_MAX_WORDS = 12
_TYPE_INITIALS = "[rgmcu]{0,2}(?:h|mc|hc)"
"""This matches the initials of a facility type, such as RMC for Regional Medical Center."""
_SPELLED_OUT = re.compile(r"(?<=\b[a-z]) (?=[a-z]\b)")


class NearNameIndex:
    """Finds facilities by a similar name. It reads the database only on the first search."""

    def __init__(self, facilities: FacilityQuerySet) -> None:
        self.facilities = facilities

    def find(self, description: Description) -> list[Facility]:
        """Return the facilities with a near name that are not known to be somewhere else."""
        name = normalise(description.name)
        candidates = {
            one.pk: one for key in _make_index_keys(name) for one in self._index.get(key, ())
        }
        # With an id and a place of its own, "Mercy Pavilion" is not a way to write "Mercy".
        has_id = description.identifiers or description.local_id or description.id
        is_near = _is_contained if has_id and has_place(description) else is_near_name
        return [
            facility
            for facility in candidates.values()
            if same_state(description.state, facility.state) is not False
            and is_near(name, facility.normal_name)
            and compare_places(description, facility) != "different"
            and not _is_at_another_address(description, facility)
        ]

    @cached_property
    def _index(self) -> dict[str, list[Facility]]:
        index = defaultdict(list)
        for facility in self.facilities:
            for key in _make_index_keys(facility.normal_name):
                index[key].append(facility)
        return index


def is_near_name(given: str, registered: str) -> bool:
    """Return whether one normalised name may be a way to write the other.

    A name that adds a number, a side or a speciality, as "Mercy West" does to "Mercy", is
    another facility's. One that leaves such a word out may be the same facility's.
    """
    if _is_contained(given, registered):
        return True
    added = set(given.split()) - set(registered.split())
    return (
        not any(word in SIDES or word.isdigit() for word in added)
        and specialities(given) <= specialities(registered)
        and _is_contained(registered, given)
    )


def _is_at_another_address(description: Description, facility: Facility) -> bool:
    one, other = parse_street(description.address), parse_street(facility.address)
    return bool(one and other and one.number != other.number) or streets_differ(
        description, facility
    )


def _is_contained(short: str, long: str) -> bool:
    """Return whether all of one name's words are in the other, and are distinctive enough."""
    words, others = _split_name(short), _split_name(long)
    joined = [one + other for one, other in pairwise(others)]
    rejoined = {word for pair in pairwise(words) if "".join(pair) in others for word in pair}
    is_distinctive = False
    for word in words:
        if (
            word in rejoined
            or word in joined
            or _is_acronym(word, long)
            or any(_is_typo(word, other) for other in others)
        ):
            is_distinctive |= len(word) > 1 and word not in COMMONPLACE
        elif any(is_abbreviation(word, other) for other in others):
            is_distinctive |= len(word) > 1 and len(words) == len(others) > 1
        else:
            return False
    return is_distinctive or (bool(words) and words == others and not words[0].isdigit())


@lru_cache(maxsize=20_000)
def _split_name(name: str) -> tuple[str, ...]:
    """Return a name's words, without those that say only that it is a hospital."""
    words = _SPELLED_OUT.sub("", name).split()[:_MAX_WORDS]
    kept = [
        word
        for word in words
        if word not in FILLERS
        and not any(_is_typo(word, filler) for filler in ("hospital", "medical", "center"))
    ]
    return (*kept[:1], *(word for word in kept[1:] if not re.fullmatch(_TYPE_INITIALS, word)))


@lru_cache(maxsize=100_000)
def _is_typo(one: str, other: str) -> bool:
    if one == other:
        return True
    if min(len(one), len(other)) < 4 or abs(len(one) - len(other)) > 2:
        return False
    if not (one + other).isalpha():
        return False
    is_transposed = one[0] == other[0] and sorted(one) == sorted(other)
    matcher = SequenceMatcher(None, one, other)
    return is_transposed or (
        matcher.quick_ratio() >= _TYPO_RATIO and matcher.ratio() >= _TYPO_RATIO
    )


def _is_acronym(word: str, name: str) -> bool:
    """Return whether a word is the initials of a name's first words, as TBRMC is of Tern Bay."""
    return any(
        len(word) > 1
        and len(initials) > 1
        and (
            initials.startswith(word)
            or (word.startswith(initials) and re.fullmatch(_TYPE_INITIALS, word[len(initials) :]))
        )
        for initials in _list_initials(name)
    )


@lru_cache(maxsize=20_000)
def _list_initials(name: str) -> frozenset[str]:
    words = name.split()
    choices = (
        words,
        [word for word in words if word not in ("of", "at", "for")],
        _split_name(name),
    )
    return frozenset("".join(word[0] for word in choice) for choice in choices)


def _make_index_keys(name: str) -> set[str]:
    """Return a name's index keys, of which any two near names share at least one.

    A typo leaves either the start or the end of a word intact.
    """
    words = _split_name(name)
    keys = {key for word in words for key in (word[:3], word[-3:], word[0] + word[-1])}
    keys.update(initials[:2] for initials in _list_initials(name))
    return keys.union(word[:2] for word in words if len(word) <= 6)
