"""Keep a feed's next poll from bringing back a document that someone has just undone."""

import hashlib

import msgspec
from django.utils.translation import gettext as _

from reports.formats.report import FacilityReport
from reports.models import Document, LastPoll, Source

from .receipt import Receipt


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


def _is_unchanged(document: Document, digest: str, last: LastPoll) -> bool:
    if last.digest:
        return last.digest == digest
    # The first release recorded no polls, so the bytes that it last stored stand in.
    stored = Document.objects.filter(source=document.source).order_by("pk")
    return stored.values_list("digest", flat=True).last() == document.digest
