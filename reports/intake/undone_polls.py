"""Keep a feed's next poll, or a file that is sent again, from bringing back what was voided."""

import hashlib

import msgspec
from django.utils.translation import gettext as _

from reports.formats.report import FacilityReport
from reports.models import Document, LastPoll, Report, Source

from .pending import PendingReport
from .receipt import Receipt
from .restrictions import is_restriction


def mark_undone(source: Source) -> None:
    """Skip this source's polls, if it is a feed, until it serves something else."""
    if source.kind == Source.Kind.FEED:
        LastPoll.objects.update_or_create(source=source, defaults={"is_undone": True})


def digest_poll(reports: list[FacilityReport], source: Source) -> str:
    """Return a digest of what a feed says. A new layout or zone changes it; a restamp does not."""
    digest = hashlib.sha256(source.time_zone.encode())
    for report in reports:
        time = None if report.time_basis == "envelope" else report.reported_at
        digest.update(msgspec.json.encode((report.facility, time, report.readings), order="sorted"))
    return digest.hexdigest()


def skip_if_undone(document: Document, digest: str, count: int, receipt: Receipt) -> bool:
    """Record a poll of `count` reports, and return whether it only repeats what was undone."""
    last = LastPoll.objects.filter(source=document.source).first()
    is_undone = last is not None and last.is_undone and _is_unchanged(document, digest, last)
    if last is None or last.digest != digest:
        LastPoll(source=document.source, digest=digest, is_undone=is_undone).save()
    if is_undone:
        receipt.unchanged += count
        message = _("The feed has not changed since an undo, so it was not imported again.")
        receipt.add_finding("warning", "undone", message)
    return is_undone


def drop_voided(
    pending_reports: list[PendingReport], document: Document, receipt: Receipt
) -> list[PendingReport]:
    """Return the reports, less the readings that were voided singly for the same source and time.

    Bad news that a person sends with only a date is kept, since it may have come true that day.
    """
    voided = Report.with_void.filter(source=document.source, void=Report.Void.SINGLY)
    by_time = {(pending.facility_id, pending.stated_at): pending for pending in pending_reports}
    skipped: dict[PendingReport, None] = {}
    for report in voided if any(pending.stated_at for pending in pending_reports) else ():
        if pending := by_time.get((report.facility_id, report.stated_at or report.reported_at)):
            may_be_news = not document.is_polled and pending.time_basis == "date"
            for key, value in report.readings.items():
                is_repeat = key in pending.readings and pending.readings[key] == value
                if is_repeat and not (may_be_news and is_restriction(key, value)):
                    del pending.readings[key]
                    pending.sent.pop(key, None)
                    skipped[pending] = None
            if not pending.readings:
                skipped[pending] = None
    if not document.is_polled:
        message = _(
            "its report for this time was corrected or undone, so the same values were skipped. "
            "If they are true now, give them the current date and time."
        )
        for pending in skipped:
            receipt.note(pending.reports[-1], "warning", "undone", message)
    return [pending for pending in pending_reports if pending.readings or pending not in skipped]


def _is_unchanged(document: Document, digest: str, last: LastPoll) -> bool:
    if last.digest:
        return last.digest == digest
    # The first release recorded no polls, so the bytes that it last stored stand in.
    stored = Document.objects.filter(source=document.source).order_by("pk")
    return stored.values_list("digest", flat=True).last() == document.digest
