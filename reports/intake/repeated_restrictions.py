"""Keep the restrictions that were dropped as repeats, and apply them if the original is voided.

Otherwise, undoing one file would end a diversion that the sender's next file confirmed.
"""

from collections import defaultdict
from collections.abc import Collection
from itertools import groupby
from typing import cast

from reports.formats.report import Description, FacilityReport, TimeBasis
from reports.models import Document, RepeatedRestrictions, Report, bulk
from reports.status.merge import Readings

from .duplicates import find_copies
from .pending import PendingReport, index_last_values
from .receipt import Receipt
from .repeats import without_repeats
from .restrictions import is_restriction
from .storage import store_reports

Repeats = dict[PendingReport, Readings]


def find_repeats(sent: list[PendingReport], document: Document) -> Repeats:
    """Return the document's last restrictions that `without_repeats` dropped from its reports."""
    repeats: Repeats = defaultdict(dict)
    if document.from_form or all(len(one.readings) == len(one.sent) for one in sent):
        return repeats
    for (_facility_id, key), pending in index_last_values(sent).items():
        if key not in pending.readings and is_restriction(key, pending.sent[key]):
            repeats[pending][key] = pending.sent[key]
    return repeats


def confirms_another_file(repeats: Repeats, document: Document) -> bool:
    """Return whether a posted document with nothing new must be stored for its repeats.

    A resend of the same file need not be, since undoing a file undoes its resends too.
    """
    if not repeats or document.is_polled:
        return False
    last_copy = find_copies(document).order_by("pk").values_list("pk", flat=True).last() or 0
    since = Report.objects.filter(
        source=document.source, document__gt=last_copy, document__from_form=False
    )
    batches = bulk.batches({pending.facility_id for pending in repeats})
    return any(since.filter(facility__in=batch).exists() for batch in batches)


def record_repeats(repeats: Repeats, document: Document) -> None:
    """Save a stored document's repeats. A poll's replace those of the feed's earlier polls."""
    if document.is_polled:
        for batch in bulk.batches({pending.facility_id for pending in repeats}):
            RepeatedRestrictions.objects.filter(
                facility__in=batch, document__source=document.source_id
            ).delete()
    rows = [
        (document.pk, pending.facility_id, pending.stated_at, pending.time_basis, readings)
        for pending, readings in repeats.items()
    ]
    columns = ("document_id", "facility_id", "stated_at", "time_basis", "readings")
    bulk.insert(RepeatedRestrictions, columns, rows)


def apply_repeats(voided: Document, facility_ids: Collection[int], sequence: int) -> None:
    """Store the repeats that are news, now that a document about these facilities is void.

    Only the same source's later files count. Each is judged again as of its receipt.
    """
    later = RepeatedRestrictions.objects.filter(
        document__source=voided.source_id, document__gt=voided.pk, document__voided_at=None
    ).exclude(document__digest=voided.digest)
    documents = Document.objects.defer("compressed").select_related("source")
    for batch in bulk.batches(facility_ids):
        rows = later.filter(facility__in=batch).select_related("facility").order_by("document")
        for document_id, group in groupby(rows, key=lambda row: row.document_id):
            document = documents.get(pk=document_id)
            row_ids = {_build_pending_report(row, document): row.pk for row in group}
            in_order = sorted(row_ids, key=lambda pending: pending.at)
            if news := without_repeats(in_order, document, Receipt()):
                store_reports(news, document, sequence, Receipt())
                applied = [pk for pending, pk in row_ids.items() if pending.readings]
                RepeatedRestrictions.objects.filter(pk__in=applied).delete()


def _build_pending_report(row: RepeatedRestrictions, document: Document) -> PendingReport:
    return PendingReport(
        row.facility_id,
        row.stated_at,
        at=min(row.stated_at or document.received_at, document.received_at),
        readings=dict(row.readings),
        reports=[FacilityReport(facility=Description(name=row.facility.name))],
        sent=dict(row.readings),
        region_id=row.facility.region_id,
        time_basis=cast(TimeBasis, row.time_basis),
    )
