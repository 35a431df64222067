"""Keep a source's repeat from bringing back a single report that was undone or corrected."""

from collections import defaultdict

from django.utils.translation import gettext as _

from accounts.prepared_queries import PreparedQuery
from reports.models import Document, Report

from .pending import PendingReport
from .receipt import Receipt
from .restrictions import is_restriction

_VOIDED = PreparedQuery(lambda: Report.with_void.filter(void=Report.Void.SINGLY))


def drop_voided(
    pending_reports: list[PendingReport], document: Document, receipt: Receipt
) -> list[PendingReport]:
    """Return the reports, less the readings that repeat a singly voided report of their source."""
    voided = defaultdict(list)
    for report in _VOIDED.objects(source_id=document.source_id):
        voided[report.facility_id].append(report)
    kept = []
    for pending in pending_reports:
        originals = [row for row in voided.get(pending.facility_id, ()) if _repeats(pending, row)]
        keys = {key for row in originals for key in _list_voided_keys(pending, row, document)}
        for key in keys:
            del pending.readings[key]
            pending.sent.pop(key, None)
        if keys and not document.is_polled:
            message = _(
                "the same report was corrected or undone, so its values were skipped. "
                "If they are true now, give them the current date and time."
            )
            receipt.note(pending.reports[-1], "warning", "undone", message)
        if pending.readings or not originals:
            kept.append(pending)
    return kept


def _repeats(pending: PendingReport, voided: Report) -> bool:
    """Return whether a pending report is the voided one, sent again.

    With no time to go by, it must say nothing new, and be the last that its source said.
    """
    if pending.stated_at:
        return pending.stated_at == (voided.stated_at or voided.reported_at)
    if not (voided.undated and pending.readings.items() <= voided.readings.items()):
        return False
    later = Report.objects.filter(
        facility=voided.facility_id,
        source=voided.source_id,
        reported_at__gt=voided.reported_at,
        document__from_form=False,
    )
    return not later.exists()


def _list_voided_keys(pending: PendingReport, voided: Report, document: Document) -> list[str]:
    """Return the keys whose values are those of the voided report.

    Bad news that a person sends with no time of day is not listed, since it may have come true.
    """
    may_be_news = not document.is_polled and (not pending.stated_at or pending.time_basis == "date")
    return [
        key
        for key, value in pending.readings.items()
        if (key, value) in voided.readings.items()
        and not (may_be_news and is_restriction(key, value))
    ]
