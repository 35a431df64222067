"""Judge how crowded an emergency department is, from its patients and its beds."""

from collections.abc import Collection, Mapping
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from django.utils.translation import gettext_lazy as _

from reports.formats.report import Value

from .rules import ED_BEDS

Level = Literal["normal", "busy", "crowded", "overcrowded"]

LEVEL_LIMITS: dict[Level, int] = {"normal": 75, "busy": 100, "crowded": 130}
"""A level holds up to this many patients for 100 ED beds. Above the last, it is overcrowded."""

LEVEL_WORDS = {
    "normal": _("Not crowded"),
    "busy": _("Busy"),
    "crowded": _("Crowded"),
    "overcrowded": _("Overcrowded"),
}

CROWDING = "ed.crowding"
HOLDS_FOR = timedelta(hours=4)
"""Crowding turns stale this soon in any region, since it is shown without its age."""
_COUNTS = ("patients", "boarders", "waiting", "wait_minutes")


class Crowding(NamedTuple):
    """Describes how full an emergency department is. It informs a crew, and bars nobody."""

    level: Level | None = None
    """There is no level unless both the patients and the ED's total of beds are known."""
    percent: int | None = None
    patients: int | None = None
    boarders: int | None = None
    waiting: int | None = None
    wait_minutes: int | None = None
    stale: bool = False

    @property
    def word(self) -> str:
        return str(LEVEL_WORDS[self.level]) if self.level else ""


def find_lifetime(key: str, stale_after: timedelta) -> timedelta:
    """Return how long a reading is fresh, given its region's limit. Crowding has a shorter one."""
    return min(stale_after, HOLDS_FOR) if key == CROWDING else stale_after


def find_crowding_end(values: Mapping[str, Value]) -> datetime | None:
    """Return when the reported crowding stops holding. A drill's readings have no times."""
    at = values.get(CROWDING, {}).get("at")
    return datetime.fromisoformat(at) + HOLDS_FOR if at else None


def judge_crowding(
    values: Mapping[str, Value], stale_keys: Collection[str], now: datetime
) -> Crowding | None:
    """Return an ED's crowding, or `None` if none of its counts is known."""
    counts = {name: count for name, count in values.get(CROWDING, {}).items() if name in _COUNTS}
    if not counts:
        return None
    patients, beds = counts.get("patients"), values.get(ED_BEDS, {}).get("baseline")
    # Halves round up, as they do in the browser.
    percent = (200 * patients + beds) // (2 * beds) if beds and patients is not None else None
    end = find_crowding_end(values)
    stale = CROWDING in stale_keys or (end is not None and end <= now)
    return Crowding(_find_level(percent), percent, stale=stale, **counts)


def _find_level(percent: int | None) -> Level | None:
    if percent is None:
        return None
    return next((level for level, limit in LEVEL_LIMITS.items() if percent <= limit), "overcrowded")
