"""Keep Status, Change and KeySet in step with the reports. Callers hold the `Sequence` lock."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

import msgspec
from django.db import transaction
from django.db.models import Count, Exists, OuterRef, QuerySet

from accounts.prepared_queries import PreparedQuery
from facilities.models import Facility, Sequence
from reports.models import Change, KeySet, Report, Status, bulk
from reports.models.fields import to_json

from .merge import FacilityState, ReadingChange, StoredReport
from .past import states_at
from .plausibility import OversizedPart, find_oversized_parts

_FACILITY_BATCH_SIZE = 2000
_REPORT_BATCH_SIZE = 20_000
_CHANGE_COLUMNS = ("facility_id", *ReadingChange._fields)
_STATUS_COLUMNS = ("facility_id", "reported_at", "row", "sequence")

_STATUSES = PreparedQuery(
    lambda: Status.objects.values_list("pk", "reported_at", "sequence", "row")
)
_STATUS_SEQUENCES = PreparedQuery(lambda: Status.objects.values_list("pk", "sequence"))
_KEY_SETS = PreparedQuery(lambda: KeySet.objects.values_list("facility", "digest"))

Changes = list[tuple[int, ReadingChange]]
"""Each change is paired with the id of its facility."""
_EncodedChange = tuple[int, str, datetime, str | None, str | None, bool]
"""This is a `ReadingChange` with its values as JSON, ready to be inserted."""
_EncodedStatus = tuple[datetime, str]
"""These are the `reported_at` and `row` of a `Status`."""


class Surprises(NamedTuple):
    """Holds what is surprising in new reports only beside the earlier ones."""

    jumps: list[ReadingChange]
    parts: dict[int, list[OversizedPart]]
    """These are by facility id."""


class Merge(NamedTuple):
    """Holds what new reports, none of them late, make of one facility's status."""

    reports: list[StoredReport]
    based_on: int | None
    """This is the sequence number of the status that they were laid over, if there was one."""
    status: _EncodedStatus
    changes: list[_EncodedChange]
    jumps: list[ReadingChange]
    parts: list[OversizedPart]

    def is_of(self, reports: list[StoredReport]) -> bool:
        """Return whether these are the reports that were merged, whatever their ids."""
        return [(r.at, r.readings) for r in self.reports] == [(r.at, r.readings) for r in reports]


@lru_cache(maxsize=1024)
def key_set_digest(keys: tuple[str, ...]) -> int:
    """Return the 64-bit digest that identifies a set of reading keys, in any order."""
    digest = hashlib.blake2b("\n".join(sorted(keys)).encode(), digest_size=8).digest()
    return int.from_bytes(digest, signed=True)


def merge_reports(
    reports: Mapping[int, list[StoredReport]],
) -> tuple[dict[int, Merge], dict[int, timedelta]]:
    """Lay new reports over the stored statuses, and write nothing. This needs no lock.

    Pass the reports by facility id, in merge order. A facility with a late report is not merged;
    the second result says how late that report is.
    """
    merges, late = {}, {}
    for batch in bulk.batches(reports, _FACILITY_BATCH_SIZE):
        statuses = {pk: status for pk, *status in _STATUSES.rows(pk=batch)}
        for pk in batch:
            reported_at, sequence, row = statuses.get(pk, (None, None, None))
            if reported_at and reported_at >= reports[pk][0].at:
                late[pk] = reported_at - reports[pk][0].at
                continue
            state = FacilityState.decode(row)
            changes = list(state.replay(reports[pk]))
            merges[pk] = Merge(
                reports[pk],
                sequence,
                _encode_status(state),
                list(map(_encode_change, changes)),
                [change for change in changes if change.jump],
                list(find_oversized_parts(state.values)),
            )
    return merges, late


def apply_reports(
    reports: Mapping[int, list[StoredReport]], sequence: int, drafted: Mapping[int, Merge]
) -> Surprises:
    """Update the derived tables for new reports, and return what is surprising in them.

    Pass the reports by facility id, in merge order. A late report replays the history after it.
    `drafted` holds merges that were made before the lock was taken. Outdated ones are made again.
    """
    surprises = Surprises([], {})
    for batch in bulk.batches(reports, _FACILITY_BATCH_SIZE):
        _add_key_sets({pk: reports[pk] for pk in batch})
        reused = _select_current(
            {pk: drafted[pk] for pk in batch if pk in drafted and drafted[pk].is_of(reports[pk])}
        )
        made, late = merge_reports({pk: reports[pk] for pk in batch if pk not in reused})
        merges = {pk: made.get(pk) or reused[pk] for pk in batch if pk not in late}
        _store_merges(merges, reports, sequence, surprises)
        for facility_ids in _group_by_lateness(late):
            since = min(reports[facility_id][0].at for facility_id in facility_ids)
            for group in _batch_by_report_count(facility_ids, since):
                changes = _replay_since(group, since, sequence)
                surprises.jumps.extend(change for _, change in changes if change.jump)
    return surprises


def predict_surprises(reports: Mapping[int, list[StoredReport]]) -> Surprises:
    """Return what `apply_reports` would, and write nothing.

    Late reports are compared only with each other, since replaying their history is slow.
    """
    surprises = Surprises([], {})
    for batch in bulk.batches(reports, _FACILITY_BATCH_SIZE):
        states = {facility_id: FacilityState() for facility_id in batch}
        for facility_id, reported_at, _sequence, row in _STATUSES.rows(pk=batch):
            if reported_at <= reports[facility_id][0].at:
                states[facility_id] = FacilityState.decode(row)
        surprises.jumps.extend(change for _, change in _replay(states, reports) if change.jump)
        for facility_id, state in states.items():
            if parts := list(find_oversized_parts(state.values)):
                surprises.parts[facility_id] = parts
    return surprises


def rebuild(facility_ids: Iterable[int] | None = None) -> None:
    """Rebuild the derived tables for these facilities, or for all. Correct changes are kept."""
    if facility_ids is None:
        facility_ids = Facility.objects.values_list("pk", flat=True)
    for batch in bulk.batches(facility_ids, _FACILITY_BATCH_SIZE):
        for group in _batch_by_report_count(batch, None):
            # Each group has its own transaction, so reporters need not wait for the whole rebuild.
            with transaction.atomic():
                sequence = Sequence.advance()
                reports = _load_reports(group, None)
                KeySet.objects.filter(facility__in=group).delete()
                _add_key_sets(reports)
                states = {facility_id: FacilityState() for facility_id in group}
                _reconcile_changes(_replay(states, reports), group, None)
                _store_statuses(states, sequence)


def replay_from(earliest: Mapping[int, datetime], sequence: int) -> None:
    """Update the derived tables for reports that were voided or restored.

    Pass the time of the earliest such report by facility id. The history after it is replayed.
    """
    by_day = defaultdict(list)
    for facility_id, at in earliest.items():
        by_day[at.date()].append(facility_id)
    in_use = Report.objects.filter(facility=OuterRef("facility"), key_set=OuterRef("digest"))
    for facility_ids in by_day.values():
        for batch in bulk.batches(facility_ids, _FACILITY_BATCH_SIZE):
            since = min(earliest[facility_id] for facility_id in batch)
            for group in _batch_by_report_count(batch, since):
                KeySet.objects.filter(~Exists(in_use), facility__in=group).delete()
                _add_key_sets(_load_reports(group, since))
                _replay_since(group, since, sequence)
            # A status that is gone has no row to carry the number to open boards.
            Facility.objects.filter(pk__in=batch, status=None).update(sequence=sequence)


def _select_current(merges: Mapping[int, Merge]) -> dict[int, Merge]:
    """Return the merges, by facility id, whose status has not changed since they were made."""
    sequences = dict(_STATUS_SEQUENCES.rows(pk=merges))
    return {pk: merge for pk, merge in merges.items() if merge.based_on == sequences.get(pk)}


def _store_merges(
    merges: Mapping[int, Merge],
    reports: Mapping[int, list[StoredReport]],
    sequence: int,
    surprises: Surprises,
) -> None:
    """Write the merges' changes and statuses, and add what is surprising in them to `surprises`."""
    changes = []
    for pk, merge in merges.items():
        # A drafted merge was made before its reports had their ids.
        pairs = zip(merge.reports, reports[pk], strict=True)
        ids = {drafted.report_id: stored.report_id for drafted, stored in pairs}
        changes += [(pk, ids[change[0]], *change[1:]) for change in merge.changes]
        surprises.jumps.extend(jump._replace(report_id=ids[jump.report_id]) for jump in merge.jumps)
        if merge.parts:
            surprises.parts[pk] = merge.parts
    bulk.insert(Change, _CHANGE_COLUMNS, changes, is_encoded=True)
    statuses = [(pk, *merge.status, sequence) for pk, merge in merges.items()]
    bulk.upsert(Status, _STATUS_COLUMNS, statuses)


def _group_by_lateness(late: Mapping[int, timedelta]) -> Iterable[list[int]]:
    """Return the ids of facilities that are about as late as each other, to replay together.

    So one report from last year does not cost a year's replay for all.
    """
    groups = defaultdict(list)
    for facility_id, lateness in late.items():
        groups[(lateness // timedelta(hours=1)).bit_length()].append(facility_id)
    return groups.values()


def _replay_since(facility_ids: list[int], since: datetime, sequence: int) -> Changes:
    before = states_at(facility_ids, since - timedelta(microseconds=1))
    states = {facility_id: before[facility_id] for facility_id in facility_ids}
    changes = _replay(states, _load_reports(facility_ids, since))
    _store_statuses(states, sequence)
    return _reconcile_changes(changes, facility_ids, since)


def _batch_by_report_count(facility_ids: list[int], since: datetime | None) -> Iterator[list[int]]:
    """Yield groups of facility ids whose reports fit in memory together."""
    counts = dict(_find_reports(facility_ids, since).values_list("facility").annotate(Count("pk")))
    group: list[int] = []
    total = 0
    for facility_id in facility_ids:
        group.append(facility_id)
        total += counts.get(facility_id, 0)
        if total >= _REPORT_BATCH_SIZE:
            yield group
            group, total = [], 0
    if group:
        yield group


def _find_reports(facility_ids: list[int], since: datetime | None) -> QuerySet[Report]:
    reports = Report.objects.filter(facility__in=facility_ids)
    return reports.filter(reported_at__gte=since) if since else reports


def _load_reports(
    facility_ids: list[int], since: datetime | None
) -> defaultdict[int, list[StoredReport]]:
    reports = _find_reports(facility_ids, since).order_by(*Report.MERGE_ORDER)
    found: defaultdict[int, list[StoredReport]] = defaultdict(list)
    rows = reports.values_list("facility", "pk", "reported_at", "readings")
    for facility_id, pk, at, readings in rows:
        found[facility_id].append(StoredReport(pk, at, readings))
    return found


def _replay(
    states: Mapping[int, FacilityState], reports: Mapping[int, list[StoredReport]]
) -> Changes:
    return [(pk, change) for pk, state in states.items() for change in state.replay(reports[pk])]


def _reconcile_changes(
    changes: Changes, facility_ids: Collection[int], since: datetime | None
) -> Changes:
    """Make the stored changes equal these, and return those that were missing."""
    stored = Change.objects.filter(facility__in=facility_ids)
    if since:
        stored = stored.filter(at__gte=since)
    missing = {(pk, change.key, change.at): change for pk, change in changes}
    wrong = []
    for pk, facility_id, *fields in stored.values_list("pk", "facility", *ReadingChange._fields):
        change = ReadingChange._make(fields)
        if missing.get(row_key := (facility_id, change.key, change.at)) == change:
            del missing[row_key]
        else:
            wrong.append(pk)
    for batch in bulk.batches(wrong):
        Change.objects.filter(pk__in=batch).delete()
    added = [(facility_id, change) for (facility_id, _, _), change in missing.items()]
    bulk.insert(Change, _CHANGE_COLUMNS, [(pk, *change) for pk, change in added])
    return added


def _store_statuses(states: Mapping[int, FacilityState], sequence: int) -> None:
    rows = [
        (pk, *_encode_status(state), sequence) for pk, state in states.items() if state.reported_at
    ]
    bulk.upsert(Status, _STATUS_COLUMNS, rows)
    if emptied := [pk for pk, state in states.items() if not state.reported_at]:
        Status.objects.filter(pk__in=emptied).delete()


def _encode_change(change: ReadingChange) -> _EncodedChange:
    report_id, key, at, before, after, jump = change
    return report_id, key, at, to_json(before), to_json(after), jump


def _encode_status(state: FacilityState) -> _EncodedStatus:
    assert state.reported_at
    return datetime.fromisoformat(state.reported_at), msgspec.json.encode(state.to_row()).decode()


def _add_key_sets(reports: Mapping[int, list[StoredReport]]) -> None:
    key_sets = {
        (facility_id, key_set_digest(keys := tuple(report.readings))): keys
        for facility_id, facility_reports in reports.items()
        for report in facility_reports
    }
    existing = set(_KEY_SETS.rows(facility=reports))
    rows = [
        (*row_key, sorted(keys)) for row_key, keys in key_sets.items() if row_key not in existing
    ]
    bulk.insert(KeySet, ("facility_id", "digest", "keys"), rows)
