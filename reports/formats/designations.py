"""Read a trauma designation as lists spell it: "Level I", "2", "LEVEL I, LEVEL II PEDIATRIC"."""

import re
from typing import NamedTuple

from .sheets.counts import is_unknown
from .translation import gettext as _

NOT_DESIGNATED = 0
"""This level says that a hospital is no trauma center, whereas `None` says nothing."""
LOWEST_LEVEL = 5

_LEVELS = {
    word: level
    for level, words in enumerate(
        ("1 i one", "2 ii two", "3 iii three", "4 iv four", "5 v five"), 1
    )
    for word in words.split()
}
_NONE = re.compile(
    r"none|no|n|0|false"
    r"|(?:not?|non|un)[ -]?(?:an? )?(?:designat(?:ed|ion)|trauma(?: cent(?:er|re))?)"
)
_SEPARATOR = re.compile(r"[,;/&+\n]|\band\b")
_TOKEN = re.compile(r"[^\W\d_]+|\d+")
_ADULT = frozenset({"adult", "adults"})
_PEDIATRIC = re.compile(r"pa?ed(?:s|i|iatrics?)?|child(?:rens?)?|ptc")
_JOINED_LEVEL = re.compile(r"\b(?:level|lvl|l)(?=(?:iv|v|i{1,3})\b)|(?<=\d)\.0\b")
_FILLER = frozenset(
    {"level", "lvl", "lv", "l", "trauma", "center", "centre", "tc", "acs", "verified"}
    | {"designated", "designation", "state", "provisional", "only", "s"}
)
_MAX_LENGTH = 200


class Designation(NamedTuple):
    adult: int | None = None
    pediatric: int | None = None


def parse_designation(text: str, *, for_children: bool = False) -> Designation:
    """Return the levels in a text. One that names no age is for adults, unless `for_children`.

    Raise `ValueError` if it has no level, as a state's own designation such as CTH has none.
    """
    text = text.strip().casefold()
    if _NONE.fullmatch(text):
        return (
            Designation(pediatric=NOT_DESIGNATED) if for_children else Designation(NOT_DESIGNATED)
        )
    if is_unknown(text):
        return Designation()
    parts = _SEPARATOR.split(_JOINED_LEVEL.sub(" ", text)) if len(text) <= _MAX_LENGTH else []
    groups = [group for part in parts for group in _split_groups(_TOKEN.findall(part))]
    found: dict[str, int] = {}
    for index, (level, ages) in enumerate(groups):
        if level:
            # In "Adult and pediatric level I", the ages beside the only level share it.
            if sum(bool(other) for other, _ in groups) == 1 and ages:
                ages = {age for _, named in groups for age in named}
            is_pediatric = for_children and not any(
                "pediatric" in named for _, named in groups[index + 1 :]
            )
            for age in ages or {"pediatric" if is_pediatric else "adult"}:
                found.setdefault(age, level)
    if not found:
        raise ValueError(_('use a level from I to V, such as "Level II", or "None"'))
    return Designation(**found)


def _split_groups(words: list[str]) -> list[tuple[int | None, set[str]]]:
    """Return each level with the ages beside it, as in "Adult I Peds II" or "I adult II peds"."""
    levels = [_LEVELS[word] for word in words if word in _LEVELS]
    ages = [
        "adult" if word in _ADULT else "pediatric"
        for word in words
        if word in _ADULT or _PEDIATRIC.fullmatch(word)
    ]
    if len(levels) + len(ages) < sum(word not in _FILLER for word in words):
        return []  # "Pursuing level II" and "2 bays" are no designation.
    if len(levels) <= 1:
        return [(next(iter(levels), None), set(ages))]
    if ages == ["pediatric"]:
        ages = ["adult", *ages]
    if len(levels) != len(ages):
        return []
    return [(level, {age}) for level, age in zip(levels, ages, strict=True)]
