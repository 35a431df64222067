"""Define restrictions, the readings that a repeat may not erase, and how long they last."""

from datetime import datetime, timedelta

from reports.formats.beds import get_parent_bed_type
from reports.formats.report import Value
from reports.formats.vocabulary import term_for
from reports.status.merge import Readings
from reports.status.rules import containing_keys, is_bad_news, is_good_news, is_service
from reports.status.traffic import RESTRICTED, TRAFFIC

_DECIDING_FIELDS = (
    *("status", "ok", "colour", "until", "unrecognized"),
    *("accepting", "available", "capacity"),
)
_STATUS_FIELDS = frozenset(_DECIDING_FIELDS) - {"until"}


def is_restriction(key: str, value: Value | None) -> bool:
    """Return whether a reading is bad news, an advisory, or a status that could not be read."""
    if not value:
        return False
    if is_bad_news(key, value) or (key == TRAFFIC and value.get("status") in RESTRICTED):
        return True
    return "unrecognized" in value and not ((term := term_for(key)) and term.field("available"))


def has_restriction(readings: Readings) -> bool:
    return any(is_restriction(key, value) for key, value in readings.items())


def is_in_force(key: str, value: Value | None, moment: datetime) -> bool:
    """Return whether a reading is a restriction whose end time, if it has one, is yet to come."""
    if not (value and is_restriction(key, value)):
        return False
    return "until" not in value or datetime.fromisoformat(value["until"]) > moment


def is_fresh(reported_at: str, stale_after: timedelta, moment: datetime) -> bool:
    """Return whether a reading of this time is not yet stale at the moment."""
    return datetime.fromisoformat(reported_at) + stale_after > moment


def is_same_status(one: Value | None, other: Value | None) -> bool:
    """Return whether two values agree in what decides where a patient goes, comments aside."""
    if one is None or other is None:
        return one is other
    return all(one.get(name) == other.get(name) for name in _DECIDING_FIELDS)


def can_outrank(key: str, other: str) -> bool:
    """Return whether a newer reading of `key` overrules `other`.

    It does if `other` is the same key, a service that contains it, or the bed type it is part of.
    """
    return key in (other, get_parent_bed_type(other)) or (
        is_service(key) and other in containing_keys(key)
    )


def lacks_status(key: str, value: Value | None) -> bool:
    """Return whether a reading has only a comment, an end time or the like."""
    if not value or not value.keys().isdisjoint(_STATUS_FIELDS):
        return False
    return not (is_service(key) and is_good_news(key, value))
