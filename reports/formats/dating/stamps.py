"""Choose a report's time from all the timestamps that the sender gave."""

import re
from collections.abc import Sequence
from datetime import MAXYEAR, UTC, datetime, tzinfo
from typing import NamedTuple

from reports.formats.report import FacilityReport
from reports.formats.sheets.dates import Dates
from reports.formats.times import is_bare_date, make_comparable
from reports.formats.translation import gettext as _

from .labels import LabelRank

MAX_STAMPS = 8
"""This limits a document's timestamps, since each is parsed again for every report."""

_CLOCK_ONLY = re.compile(r"\d\d?(?:[:.h]?\d\d(?::\d\d)?)? ?[a-z. ()]*", re.IGNORECASE)
_MIDNIGHT = re.compile(r"[T ](?:00?:00(?::00)?|12:00(?::00)? AM)$")
NO_ORDER = Dates(())


class Stamp(NamedTuple):
    """A stamp is a piece of text that may say when a report was true."""

    label: str
    """This says where the text was found, for use in a finding."""
    text: str
    rank: LabelRank
    """A time of day whose rank is `NONE` is used only to complete a date."""
    line: int | None = None
    dates: Dates = NO_ORDER
    zone: tzinfo | None = None
    """This is the time zone that the label names."""


def is_time_of_day(text: str) -> bool:
    return _CLOCK_ONLY.fullmatch(text) is not None


def date_report(
    report: FacilityReport, stamps: Sequence[Stamp], *, is_envelope: bool = False
) -> None:
    """Give the report the best of these times, if there is one.

    The time at which a document was made is no more than an envelope's: it changes at each
    export, whether or not anyone has looked at the beds.
    """
    report.reported_at, rank = choose_time(stamps)
    if report.reported_at and (is_envelope or rank == LabelRank.PRODUCED):
        report.time_basis = "envelope"


def choose_time(stamps: Sequence[Stamp]) -> tuple[datetime | None, LabelRank]:
    """Return the time of the highest rank, and of several the oldest, with that rank.

    Raises `UnreadableError` if that cannot be read: with no time, the report would look fresh.
    """
    clocks = [stamp for stamp in stamps if is_time_of_day(stamp.text)]
    dates = [stamp for stamp in stamps if not is_time_of_day(stamp.text)]
    rank = max((stamp.rank for stamp in dates or clocks), default=LabelRank.NONE)
    if not rank:
        return None, rank
    clock = max(clocks, key=lambda stamp: stamp.rank) if dates and clocks else None
    times = [
        at for stamp in dates or clocks if stamp.rank == rank and (at := _parse_stamp(stamp, clock))
    ]
    # A bare date is the start of its day, but a time on the same day is the better answer.
    oldest = min(
        times, key=lambda at: (at.date(), is_bare_date(at), make_comparable(at)), default=None
    )
    return oldest, rank


def _parse_stamp(stamp: Stamp, clock: Stamp | None) -> datetime | None:
    """Parse a stamp, completing a bare date with the time of day in `clock`."""
    at, zone = stamp.dates.time(stamp.text, stamp.label, stamp.line), stamp.zone
    if at and clock and is_bare_date(at):
        label = (
            stamp.label
            if clock.label == stamp.label
            else _("%(label)s with %(other_label)s")
            % {"label": stamp.label, "other_label": clock.label}
        )
        text = f"{_MIDNIGHT.sub('', stamp.text)} {clock.text}"
        at, zone = stamp.dates.time(text, label, stamp.line), clock.zone or zone
    if at and zone and not at.tzinfo and at.year < MAXYEAR and not is_bare_date(at):
        return at.replace(tzinfo=zone).astimezone(UTC)
    return at
