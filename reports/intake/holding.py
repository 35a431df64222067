"""Keep reports whose facility is unknown or in doubt, and apply them once it is known."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping
from datetime import UTC, datetime
from itertools import groupby
from typing import NamedTuple

import msgspec
from django.db import transaction
from django.db.models import F

from accounts.prepared_queries import PreparedQuery
from facilities.models import Facility, Sequence
from reports.formats.report import FacilityReport
from reports.formats.times import in_zone
from reports.models import Document, HeldReport, Source, bulk

from .hidden_restrictions import reinstate_restrictions
from .pending import build_pending_reports
from .receipt import Receipt
from .registry import Registry, record_edits
from .repeats import without_repeats
from .restrictions import has_restriction
from .roster import Roster
from .storage import store_reports

_WAITING = PreparedQuery(lambda: HeldReport.objects.filter(facility=None))


class ReportToHold(NamedTuple):
    """Pairs a report that must be held with its identity and the reason."""

    report: FacilityReport
    identity: str
    reason: str


def exclude_already_held(doubts: list[ReportToHold], source: Source) -> dict[str, ReportToHold]:
    """Return, by digest, the reports to hold that are not already waiting.

    A report with no time of day waits again once a later one has contradicted it, so that
    Diversion, Open, Diversion is applied in that order when it is matched.
    """
    if not doubts:
        return {}
    found = {description_digest(doubt.report): doubt for doubt in doubts}
    waiting = HeldReport.objects.filter(source=source, facility=None).order_by("pk")
    positions: dict[str, int] = {}  # The id of the last waiting copy of each digest.
    untimed: defaultdict[str, set[str]] = defaultdict(set)  # Digests, by identity.
    followers: dict[int, set[str]] = {}  # The digests that each other row may contradict.
    for batch in bulk.batches({doubt.identity for doubt in doubts}):
        rows = waiting.filter(identity__in=batch).values_list("pk", "identity", "digest")
        for pk, identity_key, digest in rows:
            if digest in found:
                positions[digest] = pk
                if _lacks_time_of_day(found[digest].report):
                    untimed[identity_key].add(digest)
            elif untimed[identity_key]:
                followers[pk] = untimed[identity_key]
    for pks in bulk.batches(followers):
        for later in waiting.filter(pk__in=pks):
            for digest in followers[later.pk] & positions.keys():
                is_after = later.pk > positions[digest]
                if is_after and _contradicts(later.report(), found[digest].report):
                    del positions[digest]
    return {digest: doubt for digest, doubt in found.items() if digest not in positions}


def _lacks_time_of_day(report: FacilityReport) -> bool:
    return report.reported_at is None or in_zone(report, UTC).time_basis == "date"


def _contradicts(later: FacilityReport, earlier: FacilityReport) -> bool:
    return later.reported_at == earlier.reported_at and any(
        earlier.readings.get(key, value) != value for key, value in later.readings.items()
    )


def hold_reports(doubts: Mapping[str, ReportToHold], document: Document) -> None:
    """Store reports, given by digest, as held until an admin matches them to a facility."""
    shared_columns = (document.pk, document.source_id, False)
    bulk.insert(
        HeldReport,
        (
            "document_id",
            "source_id",
            "dismissed",
            "name",
            "reason",
            "identity",
            "digest",
            "content",
        ),
        [
            (*shared_columns, report.facility.label, reason, identity_key, digest, report)
            for digest, (report, identity_key, reason) in doubts.items()
        ],
    )


def find_held_reports(matches: Mapping[str, Facility], source: Source) -> list[HeldReport]:
    """Return the source's held reports with these identities, oldest first.

    Each has its `facility` set, but is not saved.
    """
    found = _WAITING.objects(source_id=source.pk, identity=matches.keys())
    for held in found:
        held.facility = matches[held.identity]
    return sorted(found, key=lambda held: held.pk)


def release_reports(held_reports: list[HeldReport], sequence: int) -> None:
    """Apply held reports to their facilities, as of when each was received."""
    if not held_reports:
        return
    documents = Document.objects.defer("compressed").select_related("source")
    restricted: set[Facility] = set()
    for document_id, group in groupby(held_reports, key=lambda held: held.document_id):
        document = documents.get(pk=document_id)
        matched = [(held.facility, held.report()) for held in group if held.facility]
        unused_receipt = Receipt()
        pending_reports = build_pending_reports(
            matched, document.source, document.received_at, unused_receipt
        )
        pending_reports = without_repeats(pending_reports, document, unused_receipt)
        store_reports(pending_reports, document, sequence, unused_receipt)
        documents.filter(pk=document_id).update(
            held=F("held") - len(matched), accepted=F("accepted") + len(matched)
        )
        for facility, report in matched:
            if has_restriction(report.readings):
                restricted.add(facility)
    reinstate_restrictions(restricted, sequence)


@transaction.atomic
def match_held(held: HeldReport, facility: Facility) -> int:
    """Match a held report to the facility that an admin chose, and apply it.

    The other waiting reports with its source and identity are applied too. Returns the total.
    """
    sequence = Sequence.advance()
    description = held.report().facility
    registry = Registry(held.source, [description], [facility.pk])
    registered = registry.by_pk[facility.pk]
    registry.learn_ids(registered, description)
    registry.fill_gaps(registered, description)
    registry.save(sequence)
    held_reports = find_held_reports({held.identity: registered.facility}, held.source)
    _apply_roster_rows(held_reports, facility.pk, sequence)
    release_reports(held_reports, sequence)
    bulk.update(held_reports, ["facility_id"])
    return len(held_reports)


def _apply_roster_rows(held_reports: list[HeldReport], facility_id: int, sequence: int) -> None:
    """Give a facility the region and contacts in its held rows, as their import would have.

    The changes are recorded with each row's document, so that undoing it takes them back.
    """
    for document_id, group in groupby(held_reports, key=lambda held: held.document_id):
        rows = list(group)
        reports = [held.report() for held in rows]
        if not any(report.facility.contacts or report.facility.region_name for report in reports):
            continue
        registry = Registry(rows[0].source, [], [facility_id])
        registered = registry.by_pk[facility_id]
        roster = Roster(registry, reports, update=False)
        roster.apply([registered] * len(reports), Receipt())
        record_edits(roster.save(sequence), document_id)
        for held in held_reports:
            held.facility = registered.facility  # Its reports are stored under its new region.


@transaction.atomic
def register_held(held: HeldReport, region_id: int | None, now: datetime) -> Facility:
    """Create the facility that a held report describes. Call `match_held` to apply the report."""
    sequence = Sequence.advance()
    description = held.report().facility
    registry = Registry(held.source, [description], [])
    registered = registry.create(description, region_id, now)
    registry.fill_gaps(registered, description)
    registry.save(sequence)
    return Facility.objects.get(pk=registered.facility.pk)


def description_digest(report: FacilityReport) -> str:
    """Return a digest of a report's content, ignoring its line number and time basis."""
    plain = msgspec.structs.replace(report, line=None, time_basis="exact")
    content = msgspec.json.encode(plain, order="sorted")
    return hashlib.sha256(content).hexdigest()
