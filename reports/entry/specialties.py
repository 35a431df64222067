"""Decide what a service's status becomes when its diversion is ended."""

from facilities.models import Facility
from reports.formats.report import Value
from reports.models import Change, Entry
from reports.status.rules import SYNONYMS, is_good_news, is_limited
from reports.status.traffic import expiry_time

from .answers import apply_edits
from .sending import state_of

_AVAILABLE: Value = {"ok": True}
_CLEARED: Value = dict.fromkeys(("ok", "colour", "description", "until"))


def build_ending_edits(facility: Facility, key: str, diverted: Value) -> Value:
    """Return the edits that end a service's diversion.

    The form offers every specialty to every hospital, so a diversion that was entered there does
    not show that the hospital has the service. Its earlier status returns, or it is withdrawn.
    """
    earlier = _find_undiverted_value(facility, key)
    if earlier.get("ok") and not is_limited(key, earlier):
        return _CLEARED | _AVAILABLE
    if earlier.keys() & {"ok", "colour"}:
        return _CLEARED | {name: earlier.get(name) for name in ("ok", "colour", "description")}
    # Other facts, such as its hours or its level, show that the hospital has the service.
    has_service = apply_edits(key, diverted, _CLEARED) or _is_shown_by_others(facility, key)
    return _CLEARED | _AVAILABLE if has_service else _CLEARED


def _is_shown_by_others(facility: Facility, key: str) -> bool:
    """Return whether a synonym or a part of the service is reported as working."""
    return any(
        value and is_good_news(other, value)
        for other, value in state_of(facility).values.items()
        if other in SYNONYMS.get(key, ()) or other.startswith(f"{key}.")
    )


def _find_undiverted_value(facility: Facility, key: str) -> Value:
    """Return the service's latest reading that is no diversion.

    A feed or a file diverts only a service that the hospital has, so that one counts as available.
    """
    for change in Change.objects.filter(facility=facility, key=key).order_by("-at", "-pk"):
        before, after = change.before or {}, change.after or {}
        if not expiry_time(after):  # Someone else has ended it meanwhile.
            return after
        if not expiry_time(before):
            entries = Entry.objects.filter(facility=facility, at=change.at)
            # After an undo, the entry that is left may only have extended or confirmed it.
            is_from_form = any(key in entry.edited or key in entry.confirmed for entry in entries)
            return before if is_from_form else _AVAILABLE
    return {}
