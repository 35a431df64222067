"""Turn matched reports into rows of one facility and time."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _
from msgspec.structs import replace

from facilities.models import Facility
from reports.formats.beds import strip_sums
from reports.formats.report import FacilityReport, TimeBasis
from reports.formats.times import format_time, in_zone
from reports.models import Source
from reports.status.derive import Merge
from reports.status.merge import Readings
from reports.status.moments import CLOCK_TOLERANCE, CLOCKS_GO_BACK, means_second

from .receipt import Receipt


@dataclass(eq=False)
class PendingReport:
    """Holds one facility's readings of one time, until they are stored as a `Report`."""

    facility_id: int
    stated_at: datetime | None
    at: datetime
    readings: Readings = field(default_factory=dict)
    """These readings will be stored."""
    reports: list[FacilityReport] = field(default_factory=list)
    sent: Readings = field(default_factory=dict)
    """These are all the readings that the document gave, repeats included."""
    region_id: int | None = None
    time_basis: TimeBasis = "exact"
    other_time: datetime | None = None
    """An ambiguous time may also mean this moment."""
    is_duplicate: bool = False
    """This is true if a report of the same facility and time is already stored."""
    relayed: Readings = field(default_factory=dict)
    """These restrictions were dropped as duplicates of another source's."""
    copied_from: datetime | None = None
    """If this puts hidden bad news back, this is the time of the original."""
    merge: Merge | None = None
    """A facility's first pending report may carry the merge that was drafted for all of them."""

    @property
    def has_own_time(self) -> bool:
        return self.stated_at is not None and self.time_basis != "envelope"


def build_pending_reports(
    matched: Iterable[tuple[Facility, FacilityReport]],
    source: Source,
    received_at: datetime,
    receipt: Receipt,
) -> list[PendingReport]:
    """Return one pending report for each facility and time, in merge order.

    A time in the future is replaced by the time of receipt.
    """
    pending_reports: dict[tuple[int, datetime | None], PendingReport] = {}
    for facility, report in matched:
        zone = ZoneInfo(source.time_zone) if source.time_zone else facility.zone
        placed, other_time = _resolve_ambiguous(in_zone(strip_sums(report), zone), received_at)
        by_time = _group_by_time(placed)
        for stated_at, readings in by_time.items():
            pending = pending_reports.get((facility.pk, stated_at))
            if pending is None:
                at = min(stated_at or received_at, received_at)
                pending = pending_reports[facility.pk, stated_at] = PendingReport(
                    facility.pk, stated_at, at
                )
                pending.region_id = facility.region_id
                if stated_at == _to_utc(placed.reported_at):
                    pending.time_basis, pending.other_time = placed.time_basis, other_time
            elif any(pending.readings.get(key, value) != value for key, value in readings.items()):
                message = _("it is reported twice for one time; the later stands.")
                receipt.note(report, "warning", "reported-twice", message)
            pending.readings.update(readings)
            pending.sent.update(readings)
            pending.reports.append(report)
        latest = max(filter(None, by_time), default=received_at)
        if latest > received_at + CLOCK_TOLERANCE:
            message = _(
                "its time, %(latest)s, is in the future, so the time of receipt is used. "
                "Check the sender's clock and time zone."
            ) % {"latest": format_time(latest)}
            receipt.note(report, "warning", "future-time", message)
    return sorted(pending_reports.values(), key=lambda pending: pending.stated_at or received_at)


def index_last_values(pending_reports: list[PendingReport]) -> dict[tuple[int, str], PendingReport]:
    """Return, by facility id and key, the pending report with the document's last value."""
    return {
        (pending.facility_id, key): pending for pending in pending_reports for key in pending.sent
    }


def _resolve_ambiguous(
    report: FacilityReport, received_at: datetime
) -> tuple[FacilityReport, datetime | None]:
    """Return the report at the moment that its time means, and the other that it might mean.

    When the clocks go back, a time comes twice. It is the second if that has only just passed.
    """
    if report.time_basis != "ambiguous" or report.reported_at is None:
        return report, None
    second = report.reported_at + CLOCKS_GO_BACK
    if means_second(second, received_at):
        return replace(report, reported_at=second), report.reported_at
    return report, second


def _group_by_time(report: FacilityReport) -> dict[datetime | None, Readings]:
    groups: dict[datetime | None, Readings] = {}
    if report.times:
        for key, value in report.readings.items():
            groups.setdefault(_to_utc(report.times.get(key, report.reported_at)), {})[key] = value
    elif report.readings or report.reported_at:
        groups[_to_utc(report.reported_at)] = report.readings
    return groups


def _to_utc(time: datetime | None) -> datetime | None:
    # Times in one zone compare by the wall clock, which is wrong for an hour each autumn.
    return time.astimezone(UTC) if time else None
