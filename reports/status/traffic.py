"""Decide when a diversion or an advisory expires. It is then unconfirmed, never open.

A specialty diversion is a service that is down with an end time, and expires in the same way.
"""

from datetime import datetime

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from reports import wording
from reports.formats.report import Value
from reports.formats.vocabulary.barriers import STOP_COLOURS

TRAFFIC = "ed.traffic"
RESTRICTED = ("advisory", "closed")

_EXPIRED = {
    "closed": gettext_noop("Diversion expired, unconfirmed"),
    "advisory": gettext_noop("Advisory expired, unconfirmed"),
}


def expiry_time(value: Value) -> datetime | None:
    """Return the reported end of a diversion, an advisory or a service that is down, if any."""
    if not value.get("until"):
        return None
    if "status" in value:
        is_restricted = value["status"] in RESTRICTED
    else:
        is_restricted = value.get("ok") is False or value.get("colour") in STOP_COLOURS
    return datetime.fromisoformat(value["until"]) if is_restricted else None


def has_expired(value: Value, now: datetime) -> bool:
    """Return whether a reading has an `expiry_time` that has passed."""
    return (end := expiry_time(value)) is not None and end <= now


def traffic_word(status: str, *, expired: bool, suspended: bool = False) -> str:
    """Return the label of an ED traffic status, which is marked unconfirmed once expired."""
    if suspended:
        return _("Diversion suspended")
    if expired:
        return _(_EXPIRED[status])
    return wording.headline_of(TRAFFIC, {"status": status}).text
