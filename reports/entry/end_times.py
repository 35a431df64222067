"""Work out when a diversion ends, and check an entered end against the region's limit."""

from datetime import datetime, timedelta

from django.utils.translation import gettext as _

from reports.formats.report import Value
from reports.status.rules import find_bad_news, is_bad_news, is_service
from reports.status.traffic import RESTRICTED, TRAFFIC, expiry_time
from reports.wording import reading_subject, time_text

HOUR = timedelta(hours=1)


def takes_end_time(key: str, value: Value) -> bool:
    """Return whether a reading is an ED diversion or advisory, or a service that is down."""
    if key == TRAFFIC:
        return value["status"] in RESTRICTED if "status" in value else is_bad_news(key, value)
    return is_service(key) and find_bad_news(key, value) == "service_down"


def is_diversion(key: str, value: Value) -> bool:
    """Return whether a reading is a diversion, rather than an advisory or an endless outage."""
    return is_bad_news(key, value) if key == TRAFFIC else expiry_time(value) is not None


def extend_end(
    end: datetime, length: timedelta, now: datetime, longest: timedelta | None
) -> datetime:
    """Return a later end, counted from now if `end` has passed, that stops at the region's limit.

    An end that is already at or past the limit is returned as it is.
    """
    try:
        later = max(end, now) + length
    except OverflowError:  # Some send the end of the year 9999 for "for ever".
        return end
    return later if longest is None else max(end, min(later, now + longest))


def exceeds_limit(key: str, value: Value, now: datetime, longest: timedelta | None) -> bool:
    """Return whether a diversion ends further ahead than the region allows, or never."""
    if longest is None or not is_diversion(key, value):
        return False
    end = expiry_time(value)
    return end is None or end > now + longest


def describe_limit(longest: timedelta) -> str:
    """Return the region's limit as a sentence."""
    return _("In this region a diversion may end at most %(hours)s h ahead.") % {
        "hours": longest // HOUR
    }


def find_end_error(
    key: str, value: Value, edits: Value, now: datetime, longest: timedelta | None
) -> str:
    """Return why an edited reading cannot be sent with its end time, or an empty string."""
    end = expiry_time(value)
    if is_service(key) and edits.get("until") and end is None:
        error = _("Only a service that is not available has an end time.")
    elif edits.get("until") and end and end <= now:
        error = _("That time has passed. Choose a later one.")
    elif longest and edits.keys() & {"status", "until"} and exceeds_limit(key, value, now, longest):
        latest = time_text(now + longest, year=False)
        advice = _("Choose an end no later than %(time)s.") % {"time": latest}
        error = f"{describe_limit(longest)} {advice}"
    else:
        return ""
    return f"{reading_subject(key, value)}: {error}"
