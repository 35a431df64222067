"""Receive one document: match its reports, save it, and store what is new, in one transaction."""

import hashlib
import zlib
from collections import Counter
from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial

from django.db import transaction

from facilities import audit
from facilities.models import Facility, Sequence
from reports.formats.limits import MAX_BYTES
from reports.models import Document, HeldReport, RegistryChange, Source, bulk

from . import holding, undone_polls
from .decisions import remember_matches
from .drafts import Draft, Matches, draft_ahead
from .duplicates import find_copies, record_relayed
from .empty_feeds import warn_if_feed_is_empty
from .parsing import Hints, parse_document
from .pending import PendingReport
from .receipt import Receipt
from .registry import RegistryEdit, record_edits
from .repeated_restrictions import confirms_another_file, find_repeats, record_repeats
from .repeats import without_repeats
from .row_filter import select_rows
from .storage import store_reports
from .surprises import warn_of_long_diversions, warn_of_positions_abroad
from .undone_reports import drop_voided

_LARGE_DOCUMENT = 50
"""This many reports are drafted before the lock is taken. For fewer, the checks cost more."""


def receive(
    data: bytes,
    source: Source,
    now: datetime,
    *,
    name: str = "",
    facility: Facility | None = None,
    hints: Hints | None = None,
    tell: Callable[[str], None] = lambda stage: None,
    from_form: bool = False,
) -> Receipt:
    """Import a document, and return its receipt once everything is committed.

    `facility` takes a report that matches no other facility. `tell` is called with a progress
    message at each stage. `from_form` marks a document that the report form made.
    """
    tell(f"reading {len(data) / 2**20:.1f} MB")
    hints = hints or Hints()
    contents, receipt = parse_document(source, data, hints, now)
    contents.reports = select_rows(contents.reports, hints.only, receipt)
    if len(data) > MAX_BYTES:
        return receipt
    document = Document(
        source=source,
        received_at=now.astimezone(UTC).replace(microsecond=0),
        name=clean_file_name(name),
        format=contents.format,
        from_form=from_form,
        digest=hashlib.sha256(data).hexdigest(),
        size=len(data),
        compressed=zlib.compress(data, 3),
    )
    tell(f"matching {len(contents.reports):,} reports to facilities")
    poll_digest = undone_polls.digest_poll(contents.reports, source) if document.is_polled else ""
    make_draft = partial(Draft, contents.reports, document, facility, hints, receipt)
    draft = draft_ahead(make_draft, source) if len(contents.reports) >= _LARGE_DOCUMENT else None
    # The slow work is done by now, so the lock is held for no longer than it must be.
    with transaction.atomic():
        sequence = Sequence.lock() + 1
        count = len(contents.reports)
        # An unreadable poll says nothing, so it is no sign that the feed has moved on.
        if (
            poll_digest
            and count
            and undone_polls.skip_if_undone(document, poll_digest, count, receipt)
        ):
            return receipt
        if not (draft and draft.is_current()):
            draft = make_draft()
        _process_reports(draft, document, sequence, tell)
        return draft.receipt


def clean_file_name(name: str) -> str:
    """Return as much of the end of a file's name as can be stored and shown."""
    return "".join(filter(str.isprintable, name))[-200:]


def _process_reports(
    draft: Draft, document: Document, sequence: int, report_progress: Callable[[str], None]
) -> None:
    """Save the draft's matches, then hold and store its reports. Hold the `Sequence` lock."""
    receipt, matches = draft.receipt, draft.matches
    draft.save_matches(sequence)
    released = _release_held(matches, document.source, sequence)
    warn_if_feed_is_empty(document.source, matches.pairs, receipt)
    warn_of_positions_abroad(matches.pairs, receipt)
    sent = draft.take_pending_reports()
    if not document.from_form:
        sent = drop_voided(sent, document, receipt)
    pending_reports = without_repeats(sent, document, receipt)
    if not document.from_form:  # The form applies the limit itself.
        warn_of_long_diversions(pending_reports, document.received_at, receipt)
    accepted = _count_accepted(matches, pending_reports, released)
    receipt.accepted += accepted
    receipt.unchanged += len(matches.matched) - accepted
    if accepted or released or matches.edits_registry:
        Sequence.advance(only_reports=not matches.edits_registry)
    newly_held = holding.exclude_already_held(matches.doubts, document.source)
    is_news = accepted or newly_held or matches.decided
    repeats = find_repeats(sent, document)
    if (
        is_news
        or (_has_unapplied(receipt) and not find_copies(document).exists())
        or confirms_another_file(repeats, document)
    ):
        report_progress(f"storing {accepted:,} new reports")
        _save_document(document, matches, receipt)
        holding.hold_reports(newly_held, document)
        remember_matches(matches.decided, document)
        store_reports(pending_reports, document, sequence, receipt)
        record_repeats(repeats, document)
        if receipt.findings != document.findings:
            Document.objects.filter(pk=document.pk).update(findings=receipt.findings)
        if draft.is_import:
            _audit_import(document, matches.registry_edits)
    record_relayed(sent, document)


def _release_held(matches: Matches, source: Source, sequence: int) -> list[HeldReport]:
    """Apply and return the source's held reports whose descriptions have matched this time."""
    released = holding.find_held_reports(matches.by_identity, source)
    holding.release_reports(released, sequence)
    for batch in bulk.batches(held.pk for held in released):
        HeldReport.objects.filter(pk__in=batch).delete()
    return released


def _count_accepted(
    matches: Matches, pending_reports: list[PendingReport], released: list[HeldReport]
) -> int:
    """Count the reports that have new readings, change the registry or release a held copy."""
    with_new_readings = {id(report) for pending in pending_reports for report in pending.reports}
    digests = {held.digest for held in released}
    return sum(
        id(report) in with_new_readings
        or registered.changed
        or (bool(digests) and holding.description_digest(report) in digests)
        for registered, report in matches.matched
    )


def _has_unapplied(receipt: Receipt) -> bool:
    return bool(receipt.rejected) or receipt.has("exercise") or receipt.has("skipped-row")


def _save_document(document: Document, matches: Matches, receipt: Receipt) -> None:
    if not (receipt.held or _has_unapplied(receipt)):
        document.facility_ids = sorted({facility.pk for facility, _ in matches.pairs})
    document.accepted, document.unchanged = receipt.accepted, receipt.unchanged
    document.held, document.rejected = receipt.held, receipt.rejected
    document.findings = list(receipt.findings)
    document.save()
    receipt.document = document.pk
    record_edits(matches.registry_edits, document.pk)


def _audit_import(document: Document, edits: list[RegistryEdit]) -> None:
    """Log what a person's list or update changed. Reports have a history of their own."""
    source, kind = document.source, RegistryChange.Kind
    if document.from_form or source.kind not in (Source.Kind.USER, Source.Kind.COMMAND):
        return
    labels: dict[str, str] = {
        kind.FACILITY: "facilities added",
        kind.FACTS: "facilities changed",
        kind.REGION: "regions added",
        kind.CONTACT: "contacts added or changed",
        kind.IDENTIFIER: "identifiers added",
    }
    if counts := Counter(labels[edit.kind] for edit in edits if edit.kind in labels):
        audit.record(source.user, "imported", document, after=counts)
