"""Parse and format report times, which are in whole seconds, and UTC or naive."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo

from msgspec.structs import replace

from .findings import UnreadableError, quote
from .report import FacilityReport, TimeBasis, Value
from .translation import gettext as _
from .vocabulary import TIME_FIELDS

# Stricter than `fromisoformat`, which takes any character between date and time, and so reads
# the date "2026-03-01-05:00" as five in the morning.
_TIME = re.compile(
    r"(?P<date>\d{4}-?\d\d-?\d\d)"
    r"(?:(?:T| +)(?P<hour>\d\d)(?P<rest>:?\d\d(?::?\d\d)?)(?:[.,]\d+)?"
    r" *(?P<zone>Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?",
    re.ASCII,
)
_EARLIEST_YEAR = 1900  # Some systems send the year 1 for "never".


def parse_time(text: str) -> datetime:
    """Parse ISO 8601, and raise `ValueError` for anything else: 01/02/2026 has two meanings."""
    if match := _TIME.fullmatch(text.strip().upper()):
        hour, rest, zone = match["hour"] or "00", match["rest"] or "00", match["zone"] or ""
        end_of_day = hour == "24" and not rest.strip(":0")
        clock = ("00" if end_of_day else hour) + rest + ("Z" if zone.isalpha() else zone)
        with suppress(ValueError, OverflowError):
            time = datetime.fromisoformat(f"{match['date']}T{clock}") + timedelta(days=end_of_day)
            if time.year >= _EARLIEST_YEAR:
                return time.astimezone(UTC) if zone else time
    raise ValueError(
        _('"%(text)s" is not a time; use the form 2026-03-01T14:05:00Z.') % {"text": text[:40]}
    )


def format_time(time: datetime) -> str:
    """Return a time as ISO 8601, in UTC with `Z`, or without a zone if it is naive."""
    if time.tzinfo is None:
        return time.isoformat(timespec="seconds")
    return time.astimezone(UTC).isoformat(timespec="seconds").replace("+00:00", "Z")


def make_comparable(time: datetime) -> datetime:
    """Return a time that can be compared with any other, by treating a naive one as UTC."""
    return time if time.tzinfo else time.replace(tzinfo=UTC)


def is_bare_date(at: datetime) -> bool:
    """Return whether this is a date with no time of day."""
    return at.tzinfo is None and at.time() == datetime.min.time()


def format_date_or_time(at: datetime) -> str:
    """Return a time as `format_time` does, or only its date if it has no time of day."""
    return at.date().isoformat() if is_bare_date(at) else format_time(at)


def choose_single_time(
    report: FacilityReport,
) -> tuple[datetime | None, dict[str, Value], list[str]]:
    """Return a single time for a report, the readings under it and the stale keys left out.

    No reading may look fresher than it is, so the time is the oldest of those written. Stale
    readings would make fresh ones look old, so they are written only where none is fresh.
    Withdrawals are never among the readings. The time is `None` where any of them has none.
    """
    reported = {key: value for key, value in report.readings.items() if value is not None}
    readings = {
        key: value for key, value in reported.items() if key not in report.stale
    } or reported
    left_out = sorted(reported.keys() - readings.keys())
    times = [report.time_of(key) for key in readings] or [report.reported_at]
    dated = [time for time in times if time is not None]
    oldest = min(dated, key=make_comparable) if len(dated) == len(times) else None
    return oldest, readings, left_out


def in_zone(report: FacilityReport, zone: tzinfo) -> FacilityReport:
    """Return the report with naive times placed in `zone`, or the same object if it has none."""
    readings = {
        key: value | localised
        for key, value in report.readings.items()
        if value
        and not TIME_FIELDS.isdisjoint(value)
        and (localised := _localise_fields(value, zone))
    }
    times = {key: _localise(time, zone) for key, time in report.times.items() if not time.tzinfo}
    reported_at = report.reported_at and _localise(report.reported_at, zone)
    if not readings and not times and reported_at is report.reported_at:
        return report
    return replace(
        report,
        reported_at=reported_at,
        readings=report.readings | readings,
        times=report.times | times,
        time_basis=_find_time_basis(report, zone),
    )


def load_zone(name: str) -> ZoneInfo:
    """Return the time zone that a layout names, or refuse the document."""
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        message = _("the layout's zone is %(name)s; use a zone such as America/New_York.") % {
            "name": quote(name)
        }
        raise UnreadableError("bad-layout", message) from None


def _find_time_basis(report: FacilityReport, zone: tzinfo) -> TimeBasis:
    """Return whether a naive time is exact, a date or ambiguous, which UTC no longer shows."""
    time = report.reported_at
    if time is None or time.tzinfo or report.time_basis != "exact":
        return report.time_basis
    # A workbook cannot tell a date from its midnight, so no format is asked to.
    if is_bare_date(time):
        return "date"
    first, second = (time.replace(tzinfo=zone, fold=fold).utcoffset() for fold in (0, 1))
    return "ambiguous" if (first or timedelta()) > (second or timedelta()) else "exact"


def _localise_fields(value: Value, zone: tzinfo) -> Value:
    return {
        name: format_time(_localise(parse_time(text), zone))
        for name in TIME_FIELDS
        if isinstance(text := value.get(name), str) and not text.endswith("Z")
    }


def _localise(time: datetime, zone: tzinfo) -> datetime:
    if time.tzinfo:
        return time
    try:
        return time.replace(tzinfo=zone).astimezone(UTC)
    except OverflowError:  # The last hours of the year 9999, which some send for "for ever".
        return time.replace(tzinfo=UTC)
