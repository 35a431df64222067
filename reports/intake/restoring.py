"""Put bad news on the board where the merge rule alone would leave good news over it."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import Q

from facilities.models import RegionTree
from reports.formats.report import Value
from reports.models import Change, Document, Report, Source, bulk
from reports.status.rules import is_bad_news

from .lookups import CurrentReadings
from .pending import PendingReport, index_last_values
from .restrictions import is_in_force, lacks_status


class _HiddenValue(NamedTuple):
    """Holds a document's last value of a key, where the board would show another."""

    pending: PendingReport
    key: str
    value: Value | None
    shown: Value | None
    shown_at: datetime


def restore_bad_news(
    pending_reports: list[PendingReport],
    document: Document,
    board: CurrentReadings,
    regions: RegionTree,
) -> list[PendingReport]:
    """Return extra pending reports that put the document's hidden restrictions on the board.

    Each is timed so that it just wins over what the board shows.
    """
    restored, late = [], []
    for hidden in _find_hidden_values(pending_reports, board):
        pending = hidden.pending
        if document.from_form and hidden.shown_at == pending.at:
            # The form drops its own resends, so this is a deliberate correction.
            restored.append(hidden)
        elif not _is_worse(hidden, document.received_at):
            continue
        elif not document.is_polled and _may_be_later(pending, hidden.shown_at):
            restored.append(hidden)
        elif hidden.key in pending.readings and (
            pending.at + regions.stale_after(pending.region_id) > document.received_at
        ):
            late.append(hidden)
    return _build_restoring_reports([*restored, *_find_hidden_by_restamps(late, document)])


def _find_hidden_values(
    pending_reports: list[PendingReport], board: CurrentReadings
) -> Iterator[_HiddenValue]:
    for (facility_id, key), pending in index_last_values(pending_reports).items():
        shown = board[facility_id]
        if key in shown.values and shown.values[key] != pending.sent[key]:
            shown_at = datetime.fromisoformat(shown.times[key])
            yield _HiddenValue(pending, key, pending.sent[key], shown.values[key], shown_at)


def _is_worse(hidden: _HiddenValue, now: datetime) -> bool:
    """Return whether the value is a restriction in force that is worse than the board's."""
    key, value, shown = hidden.key, hidden.value or {}, hidden.shown or {}
    if not is_in_force(key, value, now):
        return False
    if not is_in_force(key, shown, now):
        return True
    is_like_shown = is_bad_news(key, shown) and value.get("status") == shown.get("status")
    return is_bad_news(key, value) and not is_like_shown


def _may_be_later(pending: PendingReport, shown_at: datetime) -> bool:
    """Return whether the report has no time of day, and no date that is before the board's."""
    is_same_day = pending.time_basis == "date" and shown_at < pending.at + timedelta(days=1)
    return pending.stated_at is None or is_same_day


def _find_hidden_by_restamps(
    late: list[_HiddenValue], document: Document
) -> Iterator[_HiddenValue]:
    """Yield the late values that are followed only by comments or other feeds' restamps.

    A restamp is an unchanged value with a new time. A feed that restamps each minute would
    otherwise outrank every report that took a minute to arrive.
    """
    for batch in bulk.batches(late, 500):
        facility_ids = {hidden.pending.facility_id for hidden in batch}
        since = min(hidden.pending.at for hidden in batch)
        changes = Change.objects.filter(facility__in=facility_ids, at__gt=since)
        reports = Report.objects.filter(
            ~Q(source__kind=Source.Kind.FEED) | Q(source=document.source_id),
            facility__in=facility_ids,
            reported_at__gt=since,
        )
        updates = [*changes.values_list("at", "facility", "key", "after")]
        for at, facility_id, readings in reports.values_list("reported_at", "facility", "readings"):
            updates += [(at, facility_id, key, value) for key, value in readings.items()]
        last_updates = {
            (facility_id, key): at
            for at, facility_id, key, value in sorted(updates, key=lambda row: row[0])
            if not lacks_status(key, value)
        }
        for hidden in batch:
            pending = hidden.pending
            if last_updates.get((pending.facility_id, hidden.key), since) <= pending.at:
                yield hidden


def _build_restoring_reports(restored: list[_HiddenValue]) -> list[PendingReport]:
    pending_reports: dict[tuple[PendingReport, datetime], PendingReport] = {}
    for origin, key, value, _shown, shown_at in restored:
        at = max(origin.at, shown_at)
        stated_at = origin.stated_at if at == origin.at else at
        blank = replace(origin, at=at, stated_at=stated_at, readings={}, copied_from=origin.at)
        pending_reports.setdefault((origin, at), blank).readings[key] = value
    return list(pending_reports.values())
