"""Decide which counts are probably mistakes. They are kept, but marked for a person to check."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Literal, NamedTuple

from reports.formats.report import Value

from .rules import ED_BEDS, containing_keys

Surprise = Literal["over_total", "overfull", "over_whole", "jump", "abroad"]

POSITION = "position"
"""Among a facility's surprises, this stands in place of a key for a position that is `abroad`."""

# A crowded emergency department really holds three patients for each stretcher.
_OVERFULL_FACTOR, _OVERFULL_MARGIN = 4, 10
_JUMP_FACTOR, _JUMP_MARGIN = 5, 20
_SMALLEST_FALL_TO_ZERO = 5
_NOT_IN_TOTALS = frozenset({ED_BEDS, "beds.operating_rooms", "beds.nursery"})
"""Many hospitals leave these out of their total of beds."""


class OversizedPart(NamedTuple):
    """Describes a type of bed that has more beds than one that contains it."""

    key: str
    size: int
    whole: str
    total: int


def is_over_total(value: Value) -> bool:
    """Return whether a reading has more beds available than its total."""
    return "available" in value and "baseline" in value and value["available"] > value["baseline"]


def is_overfull(value: Value) -> bool:
    """Return whether a reading has far more beds occupied than any crowding explains."""
    if value.get("available", 0) > -_OVERFULL_MARGIN or "baseline" not in value:
        return False
    return bool(value["baseline"] - value["available"] > _OVERFULL_FACTOR * value["baseline"])


def is_tenfold(before: int | None, after: int | None) -> bool:
    """Return whether a count rose or fell at least tenfold, which suggests a typing error."""
    if not before or not after:
        return False
    return after >= 10 * before or before >= 10 * after


def is_jump(before: int | None, after: int | None) -> bool:
    """Return whether a total changed by more than opening or closing a ward explains."""
    if not before or after is None or after == before:
        return False
    if after == 0:
        return before >= _SMALLEST_FALL_TO_ZERO
    low, high = sorted((before, after))
    return is_tenfold(low, high) or (high >= _JUMP_FACTOR * low and high - low >= _JUMP_MARGIN)


def find_oversized_parts(readings: Mapping[str, Value | None]) -> Iterator[OversizedPart]:
    """Yield each type of bed whose total, or else free count, exceeds the total of its whole."""
    for key, wholes in _pair_with_wholes(tuple(readings)):
        for whole in wholes:
            if (value := readings[key]) and (outer := readings[whole]) and "baseline" in outer:
                size = value["baseline"] if "baseline" in value else value.get("available", 0)
                if size > outer["baseline"]:
                    yield OversizedPart(key, size, whole, outer["baseline"])
                    break


@lru_cache(maxsize=256)
def _pair_with_wholes(keys: tuple[str, ...]) -> list[tuple[str, list[str]]]:
    """Return each of the keys that others among them contain, with those others."""
    known = set(keys)
    pairs = ((key, [whole for whole in _list_wholes(key) if whole in known]) for key in keys)
    return [(key, wholes) for key, wholes in pairs if wholes]


@lru_cache(maxsize=4096)
def _list_wholes(key: str) -> list[str]:
    if not key.startswith("beds."):
        return []
    wholes = containing_keys(key)
    return wholes if _NOT_IN_TOTALS.isdisjoint((key, *wholes)) else wholes[:-1]
