"""Void and restore documents and reports, and bring the board in line, in one transaction."""

from collections.abc import Collection
from datetime import datetime

import msgspec
from django.db import transaction
from django.db.models import Min, Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from msgspec import Struct

from accounts.models import User
from facilities import audit
from facilities.models import Facility, Sequence
from reports.formats.times import format_time
from reports.intake import receive
from reports.intake.duplicates import find_copies
from reports.intake.hidden_restrictions import reinstate_restrictions
from reports.intake.repeated_restrictions import apply_repeats
from reports.intake.restrictions import has_restriction
from reports.intake.undone_polls import mark_undone
from reports.models import Document, Report, Retraction, Source, bulk
from reports.status import derive, status_now
from reports.status.merge import Readings

from . import held, regions, registry, removal


class UndoError(Exception):
    """Nothing was changed. The argument says why, for the user."""


class Outcome(Struct):
    """Says whether a document is now void, and what voiding or restoring it changed."""

    document: int
    void: bool
    reports: int = 0
    """This many reports were voided or restored."""
    facilities: int = 0
    """This many facilities left the registry or came back."""

    def __str__(self) -> str:
        reports = ngettext("%(count)s report", "%(count)s reports", self.reports)
        facilities = ngettext("%(count)s facility", "%(count)s facilities", self.facilities)
        if self.void:
            text = _("Document %(id)s is undone: %(reports)s taken back, %(facilities)s removed.")
        else:
            text = _("Document %(id)s counts: %(reports)s restored, %(facilities)s brought back.")
        return text % {
            "id": self.document,
            "reports": reports % {"count": self.reports},
            "facilities": facilities % {"count": self.facilities},
        }


@transaction.atomic
def void_document(document: Document, actor: audit.Actor, now: datetime) -> Outcome:
    """Void a document's reports and revert its changes to the registry, unless it is void."""
    Sequence.lock()
    document.refresh_from_db(fields=["voided_at", "facility_ids"])
    if document.is_void:
        return Outcome(document.pk, void=True)
    sequence, facility_ids = Sequence.advance(), document.list_facility_ids()
    document.voided_at = now
    document.save(update_fields=["voided_at"])
    count = _void_reports(document.reports.all(), Report.Void.WITH_DOCUMENT, sequence, now)
    apply_repeats(document, facility_ids, sequence)
    registry.revert_changes(document)
    _mark_changed(facility_ids, sequence)
    removed = removal.remove_unused(facility_ids, now)
    regions.remove_unused(document)
    mark_undone(document.source)
    audit.record(actor, "voided", document, after={"reports": count, "facilities": removed})
    return Outcome(document.pk, True, count, removed)


@transaction.atomic
def restore_document(document: Document, actor: audit.Actor) -> Outcome:
    """Make a void document count again. Reports that were voided singly stay void.

    Raises `UndoError` if the same file has been imported since.
    """
    Sequence.lock()
    document.refresh_from_db(fields=["voided_at", "facility_ids"])
    if document.voided_at is None:
        return Outcome(document.pk, void=False)
    since = document.voided_at.replace(microsecond=0)
    copies = find_copies(document).filter(pk__gt=document.pk, received_at__gte=since)
    if copy := copies.only("pk").first():
        message = _("The same file was imported again, as document %(id)s. Undo that one first.")
        raise UndoError(message % {"id": copy.pk})
    sequence, facility_ids = Sequence.advance(), document.list_facility_ids()
    document.voided_at = None
    document.save(update_fields=["voided_at"])
    regions.bring_back(document)
    returned = removal.bring_back(facility_ids)
    registry.reapply_changes(document)
    _mark_changed(facility_ids, sequence)
    reports = Report.with_void.filter(document=document, void=Report.Void.WITH_DOCUMENT)
    count = _restore_reports(reports, sequence)
    held.reconcile_held_reports(document, sequence)
    removal.merge_into_successors(returned, since, actor)
    audit.record(actor, "restored", document, after={"reports": count, "facilities": len(returned)})
    return Outcome(document.pk, False, count, len(returned))


@transaction.atomic
def void_report(report: Report, actor: audit.Actor, now: datetime) -> None:
    """Void one report, unless it is void. The rest of its document still counts."""
    Sequence.lock()
    reports = _with_copies(report).filter(void=None)
    if _void_reports(reports, Report.Void.SINGLY, Sequence.advance(), now):
        mark_undone(report.source)
        audit.record(actor, "voided", report)


@transaction.atomic
def restore_report(report: Report, actor: audit.Actor) -> None:
    """Make a void report count again. Raises `UndoError` if its whole document is void."""
    Sequence.lock()
    if Document.objects.filter(pk=report.document_id).exclude(voided_at=None).exists():
        raise UndoError(_("The whole import was undone. Restore the import first."))
    if _restore_reports(_with_copies(report).exclude(void=None), Sequence.advance()):
        audit.record(actor, "restored", report)


@transaction.atomic
def correct_report(report: Report, readings: Readings, user: User, now: datetime) -> None:
    """Void a report, and store these readings for its time as the user's own report.

    Raises `UndoError` if the report is void, or if intake does not take the readings.
    """
    Sequence.lock()
    if not Report.objects.filter(pk=report.pk).exists():
        raise UndoError(_("This report was undone, so it cannot be corrected."))
    void_report(report, user, now)
    facility, time = report.facility, format_time(report.reported_at)
    content = {"id": facility.slug, "reported_at": time, "readings": readings}
    receipt = receive(
        msgspec.json.encode({"facilities": [content]}),
        Source.of(user),
        now,
        name=_("Correction of a report"),
        facility=facility,
        from_form=True,
    )
    if receipt.held or receipt.rejected:
        raise UndoError(" ".join(finding.message for finding in receipt.findings))
    audit.record(user, "corrected", report, after={"document": receipt.document})


def _with_copies(report: Report) -> QuerySet[Report]:
    """Return the report, and the copies of its bad news that intake stored at later times."""
    siblings = Report.with_void.filter(document=report.document_id, facility=report.facility_id)
    return siblings.filter(Q(pk=report.pk) | Q(copied_from=report.reported_at))


def _void_reports(reports: QuerySet[Report], how: Report.Void, sequence: int, now: datetime) -> int:
    earliest = _find_earliest_times(reports)
    _queue_retractions(earliest, now)
    count = reports.update(void=how)
    derive.replay_from(earliest, sequence)
    return count


def _restore_reports(reports: QuerySet[Report], sequence: int) -> int:
    earliest = _find_earliest_times(reports)
    restricted = {
        facility_id
        for facility_id, readings in reports.values_list("facility", "readings").iterator()
        if has_restriction(readings)
    }
    count = reports.update(void=None)
    derive.replay_from(earliest, sequence)
    # While the bad news was void, nothing kept a feed's restamps from covering it.
    for batch in bulk.batches(restricted):
        reinstate_restrictions(Facility.objects.filter(pk__in=batch), sequence)
    return count


def _find_earliest_times(reports: QuerySet[Report]) -> dict[int, datetime]:
    return dict(reports.values_list("facility").annotate(Min("reported_at")))


def _queue_retractions(facility_ids: Collection[int], now: datetime) -> None:
    """Keep the statuses that are about to change, so that alerts can tell what they raised."""
    for batch in bulk.batches(facility_ids):
        facilities = Facility.objects.filter(pk__in=batch)
        pks = dict(facilities.values_list("slug", "pk"))
        statuses = status_now(facilities, now).facilities
        rows = [(pks[status.id], msgspec.json.encode(status).decode()) for status in statuses]
        bulk.insert(Retraction, ("facility_id", "status"), rows)


def _mark_changed(facility_ids: Collection[int], sequence: int) -> None:
    for batch in bulk.batches(facility_ids):
        Facility.objects.filter(pk__in=batch).update(sequence=sequence)
