"""Derive the statuses that HAVE 2.0 requires and nobody reported.

Good news comes only from the readings that are written. Bad news counts even if it is stale.
"""

from collections.abc import Iterable
from typing import NamedTuple

from reports.formats.report import Value
from reports.formats.unrecognized import UNRECOGNIZED
from reports.formats.vocabulary import colour_of, name_for
from reports.formats.vocabulary.barriers import (
    DEPENDS_ON,
    ED_KEYS,
    FACILITY_KEYS,
    LIMITING_COLOURS,
    STOP_COLOURS,
)
from reports.formats.vocabulary.fields import TRIAGE_COLOURS

from .outgoing import OutgoingFacility

TRAUMA_KEYS = ("service.trauma_center", "trauma.adult")


class DerivedStatus(NamedTuple):
    """Holds a status, and the key of the reading from which it follows."""

    is_ok: bool
    key: str
    colour: str | None = None
    """This is never green, which would say that somebody found conditions normal."""

    @property
    def explanation(self) -> str:
        return f"Not reported, but derived from: {name_for(self.key)}."


def derive_overall_status(outgoing: OutgoingFacility) -> DerivedStatus | None:
    """Return a facility's status: OK if something works and nothing bars it, yellow in trouble."""
    if barred := _find_barrier(outgoing, FACILITY_KEYS):
        return barred
    troubled = [key for key, value in outgoing.report.readings.items() if _is_trouble(key, value)]
    working = [key for key, value in outgoing.given.items() if _is_working(key, value)]
    if troubled:
        return DerivedStatus(bool(working), troubled[0], "yellow")
    if working:
        return DerivedStatus(True, working[0])
    full = (key for key, value in outgoing.given.items() if _count_room(key, value) is not None)
    return next((DerivedStatus(False, key, "yellow") for key in full), None)


def derive_ed_status(outgoing: OutgoingFacility) -> DerivedStatus | None:
    """Return the emergency department's status, if the readings show that there is one."""
    if outgoing.given.get("ed.traffic", {}).get("status") == "not_applicable":
        return None
    keys = (*ED_KEYS, "ed.triage_capacity")
    return derive_status(outgoing, keys) if outgoing.given.keys() & keys else None


def derive_service_status(
    outgoing: OutgoingFacility, key: str, beds_key: str = ""
) -> DerivedStatus | None:
    """Return a service's status from its beds, its capacity and the services that contain it."""
    related: Iterable[str] = DEPENDS_ON.get(key, ())
    if key in ED_KEYS:
        related = ED_KEYS
    elif key.startswith("trauma.") or key in TRAUMA_KEYS:
        related = TRAUMA_KEYS
    wholes = [key.rsplit(".", depth)[0] for depth in range(1, key.count("."))]
    return derive_status(outgoing, (key, beds_key), (*related, *wholes))


def derive_status(
    outgoing: OutgoingFacility, keys: Iterable[str], related: Iterable[str] = ()
) -> DerivedStatus | None:
    """Return the status that the readings under `keys` give, unless a related one is worse."""
    keys = tuple(keys)
    every = (*keys, *related, *FACILITY_KEYS)
    if barred := _find_barrier(outgoing, every):
        return barred
    for key in keys:
        if _is_working(key, outgoing.given.get(key, {})):
            limited = (k for k in every if _is_trouble(k, outgoing.report.readings.get(k)))
            return next(
                (DerivedStatus(True, k, "yellow") for k in limited), DerivedStatus(True, key)
            )
    full = (key for key in keys if _count_room(key, outgoing.given.get(key, {})) is not None)
    return next((DerivedStatus(False, key, "yellow") for key in full), None)


def derive_plan_status(key: str, value: Value) -> DerivedStatus | None:
    """Return a planned service's status, from the room that it will have."""
    room = _count_room(key, value)
    return None if room is None else DerivedStatus(room > 0 and UNRECOGNIZED not in value, key)


def derive_resource_status(key: str, value: Value) -> DerivedStatus | None:
    """Return the status of resources: short if any is needed, and OK if some are only offered."""
    if value.get("needs"):
        return DerivedStatus(False, key, "yellow")
    return DerivedStatus(UNRECOGNIZED not in value, key) if value.get("offers") else None


def _find_barrier(outgoing: OutgoingFacility, keys: Iterable[str]) -> DerivedStatus | None:
    for key in keys:
        if _is_barred(key, outgoing.report.readings.get(key) or {}):
            return DerivedStatus(False, key, "red")
    return None


def _is_barred(key: str, value: Value) -> bool:
    return (
        colour_of(key, value) in STOP_COLOURS
        or value.get("ok") is False
        or value.get("accepting") is False
        or value.get("capacity", 1) <= 0
        or UNRECOGNIZED in value
    )


def _is_trouble(key: str, value: Value | None) -> bool:
    if not value or key.startswith("future."):
        return False
    is_limited = colour_of(key, value) in LIMITING_COLOURS
    return is_limited or _is_barred(key, value) or bool(value.get("needs"))


def _is_working(key: str, value: Value) -> bool:
    if key.startswith("future.") or _is_barred(key, value):
        return False
    return bool(
        colour_of(key, value)
        or value.get("accepting")
        or "level" in value
        or (_count_room(key, value) or 0) > 0
    )


def _count_room(key: str, value: Value) -> float | None:
    """Return the free beds, capacity or places for casualties that a reading gives."""
    if key == "ed.triage_capacity":
        return max((value[colour] for colour in TRIAGE_COLOURS if colour in value), default=None)
    has_room = key.startswith(("beds.", "service.", "future."))
    return value.get("available", value.get("capacity")) if has_room else None
