"""Read what a period's figures are made from, in a few queries and without decoding any report."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import OuterRef, Subquery

from board.series import Window
from board.sql import JSONList, Seconds
from facilities.models import Facility, RegionTree
from reports.formats.report import Value
from reports.models import Change, KeySet, Report, bulk
from reports.status.past import readings_at

_BATCH_SIZE = 50
"""This many facilities are read at once, so that a download of all does not fill the memory."""


class ReportTimes(NamedTuple):
    """These are the times at which a facility reported one set of keys, in no certain order."""

    keys: list[str]
    times: list[int]


@dataclass
class PeriodRecord:
    """This is what a facility reported in a period, and what still held at its start."""

    facility: Facility
    served: Window
    """This part of the period is after the facility joined, and before it retired."""
    stale_after: timedelta
    reports: list[ReportTimes] = field(default_factory=list)
    values: dict[str, list[tuple[float, Value | None]]] = field(default_factory=dict)
    """These are each key's values in order, each with the time from which it held."""


def read_records(
    facilities: Sequence[Facility], window: Window, keys: Collection[str]
) -> Iterator[PeriodRecord]:
    """Yield each facility's record of a period, with the values of these keys."""
    tree, (start, end) = RegionTree(), window.moments()
    for batch in bulk.batches(facilities, _BATCH_SIZE):
        ids = [facility.pk for facility in batch]
        opening, first_reports = readings_at(ids, start), _read_first_report_times(ids)
        records = {}
        for facility in batch:
            served = _clip_to_service(facility, first_reports.get(facility.pk), window)
            values = opening[facility.pk].values
            records[facility.pk] = PeriodRecord(
                facility,
                served,
                tree.stale_after(facility.region_id),
                values={key: [(served.start, values.get(key))] for key in keys},
            )
        longest = max(record.stale_after for record in records.values())
        for pk, key_set, times in _read_report_times(ids, start - longest, end):
            records[pk].reports.append(ReportTimes(key_set, times or []))
        changes = Change.objects.filter(facility__in=ids, key__in=keys, at__range=(start, end))
        rows = changes.order_by("key", "facility_id", "at")
        for pk, key, time, after in rows.values_list("facility", "key", Seconds("at"), "after"):
            records[pk].values[key].append((time, after))
        yield from records.values()


def _read_first_report_times(ids: list[int]) -> dict[int, datetime | None]:
    reports = Report.objects.filter(facility=OuterRef("pk")).order_by("reported_at")
    first = Subquery(reports.values("reported_at")[:1])
    return dict(Facility.objects.filter(pk__in=ids).order_by().values_list("pk", first))


def _clip_to_service(facility: Facility, first_report: datetime | None, window: Window) -> Window:
    """Trim a window, so that a facility is not late before it joined or after it retired."""
    joined = min(facility.created_at, first_report or facility.created_at).timestamp()
    return Window(max(window.start, joined), window.end).until(facility.retired_at)


def _read_report_times(
    ids: list[int], start: datetime, end: datetime
) -> list[tuple[int, list[str], list[int] | None]]:
    """Return a row for each set of keys: the facility's id, the keys, and any times of reports."""
    reports = Report.objects.filter(
        facility=OuterRef("facility"), key_set=OuterRef("digest"), reported_at__range=(start, end)
    )
    times = reports.values("key_set").annotate(times=JSONList(Seconds("reported_at")))
    key_sets = KeySet.objects.filter(facility__in=ids)
    return list(key_sets.values_list("facility", "keys", Subquery(times.values("times"))))
