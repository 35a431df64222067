"""Store pending reports, update the derived tables, and warn of surprising counts."""

from collections import defaultdict

from reports.models import Document, Report, bulk
from reports.status import derive
from reports.status.merge import StoredReport

from .pending import PendingReport
from .receipt import Receipt
from .surprises import warn_of_surprising_counts

_COLUMNS = (
    "facility_id",
    "document_id",
    "source_id",
    "reported_at",
    "stated_at",
    "undated",
    "readings",
    "key_set",
    "copied_from",
)


def store_reports(
    pending_reports: list[PendingReport], document: Document, sequence: int, receipt: Receipt
) -> None:
    """Insert `Report` rows and update each facility's status. Hold the `Sequence` lock."""
    rows = [
        (
            pending.facility_id,
            document.pk,
            document.source_id,
            pending.at,
            pending.stated_at if pending.stated_at != pending.at else None,
            pending.stated_at is None,
            pending.readings,
            derive.key_set_digest(tuple(pending.readings)),
            pending.copied_from,
        )
        for pending in pending_reports
    ]
    by_report = dict(zip(bulk.insert_for_ids(Report, _COLUMNS, rows), pending_reports, strict=True))
    drafted = {pending.facility_id: pending.merge for pending in pending_reports if pending.merge}
    surprises = derive.apply_reports(_group_by_facility(by_report), sequence, drafted)
    warn_of_surprising_counts(by_report, surprises, receipt)


def draft_merges(pending_reports: list[PendingReport]) -> None:
    """Merge the reports into their statuses in memory, so that `store_reports` need not.

    A facility is merged again if one of its readings is then dropped as a repeat.
    """
    by_facility = defaultdict(list)
    for number, pending in enumerate(pending_reports):
        # The readings are copied, since dropping a repeat may change them in place.
        report = StoredReport(number, pending.at, dict(pending.readings))
        by_facility[pending.facility_id].append(report)
    merges, _late = derive.merge_reports(by_facility)
    for pending in pending_reports:
        pending.merge = merges.pop(pending.facility_id, None)


def preview_storage(pending_reports: list[PendingReport], receipt: Receipt) -> None:
    """Add the warnings that `store_reports` would, and write nothing."""
    by_report = dict(enumerate(pending_reports))
    surprises = derive.predict_surprises(_group_by_facility(by_report))
    warn_of_surprising_counts(by_report, surprises, receipt)


def _group_by_facility(by_report: dict[int, PendingReport]) -> dict[int, list[StoredReport]]:
    by_facility = defaultdict(list)
    for pk, pending in by_report.items():
        by_facility[pending.facility_id].append(StoredReport(pk, pending.at, pending.readings))
    return by_facility
