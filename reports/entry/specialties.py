"""Decide what a service's status becomes when its diversion is ended."""

from facilities.models import Facility
from reports.formats.report import Value
from reports.models import Change, Entry
from reports.status.traffic import expiry_time

from .answers import apply_edits

_AVAILABLE: Value = {"ok": True}
_CLEARED: Value = dict.fromkeys(("ok", "colour", "description", "until"))


def build_ending_edits(facility: Facility, key: str, diverted: Value) -> Value:
    """Return the edits that end a service's diversion.

    The form offers every specialty to every hospital, so a diversion that was entered there does
    not show that the hospital has the service. Its earlier status returns, or it is withdrawn.
    """
    earlier = _find_undiverted_value(facility, key)
    if earlier.get("ok"):
        return _CLEARED | _AVAILABLE
    if earlier.keys() & {"ok", "colour"}:
        return _CLEARED | {name: earlier.get(name) for name in ("ok", "colour", "description")}
    # Other facts, such as its hours or its level, show that the hospital has the service.
    return _CLEARED | _AVAILABLE if apply_edits(key, diverted, _CLEARED) else _CLEARED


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
            is_from_form = any("ok" in entry.typed.get(key, ()) for entry in entries)
            return before if is_from_form else _AVAILABLE
    return {}
