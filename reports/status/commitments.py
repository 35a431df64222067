"""Describe the room that casualties take at a facility, and that its reports do not show yet."""

from collections import Counter
from collections.abc import Mapping

from msgspec import Struct

from . import rules


class Commitment(Struct, frozen=True):
    """A commitment is what the casualties and ambulances sent to one facility claim of it."""

    taken: Mapping[str, int] = {}
    """This is the room to take off the reported counts, by triage colour and by bed key."""
    on_their_way: int = 0
    """This many have not arrived. Those who have still take room until it is counted again."""
    waiting: int = 0
    """This many have arrived, and have not been handed over."""
    waiting_since: str | None = None
    """This is when the one who has waited longest arrived, in UTC."""


NO_COMMITMENT = Commitment()


def include_related_beds(taken: Mapping[str, int]) -> dict[str, int]:
    """Return the room taken, with each bed also taken from the other counts that include it."""
    related: Counter[str] = Counter()
    for key, count in taken.items():
        for name in {key, rules.MAIN_PART.get(key, key), *rules.containing_keys(key)}:
            related[name] += count
    return dict(related)
