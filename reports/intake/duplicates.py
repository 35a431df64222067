"""Drop duplicates: readings already stored for that time, from a resend or another board's copy."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from django.db import connection
from django.db.models import QuerySet
from django.utils.translation import ngettext

from accounts.prepared_queries import PreparedQuery
from reports.formats.have.echoes import is_echo
from reports.models import Document, RelayedReading, Report, bulk
from reports.status.merge import Readings

from .pending import PendingReport
from .receipt import Receipt
from .restrictions import is_restriction

_LOSSY_FORMATS = frozenset({"have1", "have2", "nhsn", "jsonld", "fhir", "safr"})
"""These standard formats have no place for some fields of a reading."""

Origin = tuple[int, str]
"""An origin is a source's id and a document format."""
StoredByTime = dict[tuple[int, datetime | None], list[tuple[Origin, Readings]]]

_ORIGIN_AND_READINGS = ("source", "document__format", "readings")
_FROM_THE_FUTURE = PreparedQuery(
    lambda: Report.objects.filter(stated_at__isnull=False).values_list(
        "facility", "stated_at", *_ORIGIN_AND_READINGS
    )
)


def find_copies(document: Document) -> QuerySet[Document]:
    """Return the documents with this one's source and bytes that have not been undone."""
    return Document.objects.filter(source=document.source, digest=document.digest, voided_at=None)


def drop_duplicates(
    pending_reports: list[PendingReport],
    document: Document,
    latest: Mapping[int, datetime],
    receipt: Receipt,
) -> None:
    """Remove from each pending report the readings that are already stored for its time.

    `latest` holds the time of each facility's last report.
    """
    stored = _load_stored_at_same_time(
        [pending for pending in pending_reports if pending.stated_at], latest
    )
    own_origin = (document.source_id, document.format)
    # A feed in any format may relay what its own board read in a lossy format.
    may_echo = document.format in _LOSSY_FORMATS or document.is_polled
    echoes = 0
    for pending in pending_reports:
        for origin, readings in stored.get((pending.facility_id, pending.stated_at), ()):
            pending.is_duplicate = True
            # A field that the same sender omits in the same format is a correction, not an echo.
            before = pending.readings
            echoes += _drop_stored(pending, readings, may_echo and origin != own_origin)
            if document.is_polled and origin[0] != document.source_id:
                dropped = before.keys() - pending.readings.keys()
                pending.relayed |= {k: before[k] for k in dropped if is_restriction(k, before[k])}
        for _origin, readings in stored.get((pending.facility_id, pending.other_time), ()):
            if pending.sent.items() <= readings.items():
                pending.readings, pending.is_duplicate = {}, True
    if echoes:
        message = ngettext(
            "%(count)s reading was skipped as a duplicate of a fuller one with the same time. "
            "To replace it, give it a later time.",
            "%(count)s readings were skipped as duplicates of fuller ones with the same time. "
            "To replace one, give it a later time.",
            echoes,
        ) % {"count": echoes}
        receipt.add_finding("note", "echo", message)


def record_relayed(pending_reports: list[PendingReport], document: Document) -> None:
    """Record the restrictions that a feed relayed, which as duplicates get no `Report`."""
    rows = {
        (pending.facility_id, key): RelayedReading(
            source=document.source,
            document_id=document.pk,
            facility_id=pending.facility_id,
            key=key,
            value=value,
            reported_at=pending.at,
        )
        for pending in pending_reports
        for key, value in pending.relayed.items()
    }
    if rows and document.pk is None:
        # A poll that was not stored leaves a row that it only repeats with the document that was.
        recorded = RelayedReading.objects.filter(source=document.source, document__voided_at=None)
        for old in recorded:
            new = rows.get((old.facility_id, old.key))
            if new and (new.value, new.reported_at) == (old.value, old.reported_at):
                del rows[old.facility_id, old.key]
    RelayedReading.objects.bulk_create(
        rows.values(),
        update_conflicts=True,
        unique_fields=["source", "facility", "key"],
        update_fields=["value", "reported_at", "document"],
    )


def _drop_stored(pending: PendingReport, stored: Readings, drop_echoes: bool) -> int:
    """Remove the stored readings from a report, and return how many were only echoes.

    An echo is a copy of a stored reading that lost detail in a narrower format.
    """
    differing = {k: v for k, v in pending.readings.items() if k not in stored or v != stored[k]}
    pending.readings = {
        key: value
        for key, value in differing.items()
        if not (drop_echoes and is_echo(key, value, stored.get(key)))
    }
    return len(differing) - len(pending.readings)


def _load_stored_at_same_time(
    pending_reports: list[PendingReport], latest: Mapping[int, datetime]
) -> StoredByTime:
    stored: StoredByTime = defaultdict(list)
    stated = [
        (pending.facility_id, time)
        for pending in pending_reports
        for time in (pending.stated_at, pending.other_time)
        if time
    ]
    old = ((pk, time) for pk, time in stated if pk in latest and time <= latest[pk])
    # Batches are small, since the database tries every pair of facility and time.
    for batch in bulk.batches(old, 500):
        reports = Report.objects.filter(
            facility__in={facility_id for facility_id, _time in batch},
            reported_at__in={time for _facility_id, time in batch},
        )
        _index_reports(
            stored, reports.values_list("facility", "reported_at", *_ORIGIN_AND_READINGS)
        )
    times = {time for _facility_id, time in stated}
    as_stored = [str(connection.ops.adapt_datetimefield_value(time)) for time in times]
    _index_reports(stored, _FROM_THE_FUTURE.rows(stated_at=as_stored))
    return stored


def _index_reports(stored: StoredByTime, rows: Iterable[tuple[Any, ...]]) -> None:
    for pk, at, source_id, format, readings in rows:
        stored[pk, at].append(((source_id, format), readings))
