"""Count the capacity that casualties and ambulances take, and that reports do not show yet."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta

from django.db.models import Q

from facilities.models import Facility, FacilityQuerySet
from incidents.models import Assignment, Incident
from incidents.models.assignment import NOTICE_LAPSES_AFTER, WAIT_LAPSES_AFTER
from reports.formats.times import format_time
from reports.status.commitments import NO_COMMITMENT, Commitment, include_related_beds
from reports.status.rules import TRIAGE_CAPACITY

from .recounts import Recounts

AWAITED_FOR = timedelta(hours=2)
"""Casualties may still be on the road for this long after their estimated arrival."""
HELD_AFTER_HANDOVER = timedelta(hours=1)
"""An ambulance's patient takes room for at most this long after the handover.

Ambulances come all day, and would otherwise use up every count that is seldom typed anew.
"""
HELD_AFTER_CLOSING = timedelta(days=7)
"""Casualties take room for at most this long after their incident is closed."""


def committed(
    facility_ids: Iterable[int], now: datetime, *, incident: Incident | None = None
) -> dict[int, dict[str, int]]:
    """Return, by facility id, the casualties that count against each colour and bed key.

    They count while they are on the way, whatever the facility reports, and then until it has given
    that number again since their arrival, because an older number does not allow for them. A
    drill's casualties count only when `incident` is that drill, and no real report releases them.
    """
    assignments = _load_assignments(list(facility_ids), now, incident)
    return _count_taken(assignments, now)


def find_taken_by_others(
    facilities: FacilityQuerySet, now: datetime, incident: Incident
) -> dict[int, dict[str, int]]:
    """Return what `committed` does, but only for ambulances and other incidents."""
    assignments = _load_assignments(facilities, now)
    return _count_taken((row for row in assignments if row.incident_id != incident.pk), now)


def find_commitments(facilities: FacilityQuerySet, now: datetime) -> dict[str, Commitment]:
    """Return, by slug, the room taken and the patients who are on their way or waiting.

    Drills do not count, and facilities with nothing to show are left out. Pass a commitment to
    `FacilityReadings` or `assess`.
    """
    assignments = _load_assignments(facilities, now)
    taken = _count_taken(assignments, now)
    by_facility: dict[Facility, list[Assignment]] = defaultdict(list)
    for assignment in assignments:
        by_facility[assignment.facility].append(assignment)
    commitments = {
        facility.slug: _build_commitment(own, taken.get(facility.pk, {}), now)
        for facility, own in by_facility.items()
    }
    return {slug: found for slug, found in commitments.items() if found != NO_COMMITMENT}


def _build_commitment(
    assignments: list[Assignment], taken: dict[str, int], now: datetime
) -> Commitment:
    waiting = [assignment for assignment in assignments if assignment.is_waiting(now)]
    return Commitment(
        taken=include_related_beds(taken),
        on_their_way=sum(row.en_route_count for row in assignments if _is_awaited(row, now)),
        waiting=sum(row.count for row in waiting),
        waiting_since=format_time(min(row.arrival for row in waiting)) if waiting else None,
    )


def _load_assignments(
    facilities: FacilityQuerySet | list[int], now: datetime, incident: Incident | None = None
) -> list[Assignment]:
    """Return the assignments that may still take room: the real ones, and those of `incident`."""
    recent = Q(closed_at=None) | Q(closed_at__gt=now - HELD_AFTER_CLOSING)
    counted = Q(drill=False) | Q(pk=incident.pk if incident else None)
    casualties = Q(incident__in=Incident.objects.filter(recent, counted))
    # No notice that was due before this can still be open, or just handed over.
    earliest = now - NOTICE_LAPSES_AFTER - WAIT_LAPSES_AFTER - HELD_AFTER_HANDOVER
    ambulances = Q(incident=None, cancelled_at=None, expected_at__gt=earliest) & (
        Q(handed_over_at=None) | Q(handed_over_at__gt=now - HELD_AFTER_HANDOVER)
    )
    rows = (
        Assignment.objects.placed()
        .filter(casualties | ambulances, facility__in=facilities)
        .select_related("incident", "facility")
        .prefetch_related("partial_arrivals")
    )
    return [row for row in rows if not (row.is_ambulance and row.has_lapsed(now))]


def _count_taken(assignments: Iterable[Assignment], now: datetime) -> dict[int, dict[str, int]]:
    claims: dict[tuple[int, str, str], list[Assignment]] = defaultdict(list)
    for assignment in assignments:
        claims[assignment.facility_id, TRIAGE_CAPACITY, assignment.triage].append(assignment)
        if assignment.bed_key:
            claims[assignment.facility_id, assignment.bed_key, "available"].append(assignment)
    if not claims:
        return {}

    recounts = Recounts({facility_id for facility_id, _key, _field in claims}, now)
    taken: dict[int, dict[str, int]] = {}
    for (facility_id, key, field), claimants in claims.items():
        since = min(assignment.earliest_arrival for assignment in claimants)
        last = recounts.find_last(facility_id, key, field, since) or since
        if count := sum(_count_still_committed(assignment, last, now) for assignment in claimants):
            taken.setdefault(facility_id, {})[field if key == TRIAGE_CAPACITY else key] = count
    return taken


def _is_awaited(assignment: Assignment, now: datetime) -> bool:
    return now < assignment.expected_at + AWAITED_FOR


def _count_still_committed(assignment: Assignment, last_counted: datetime, now: datetime) -> int:
    """Return how many of the casualties the facility's last count does not allow for."""
    if assignment.is_drill:
        return assignment.placed_count
    released = assignment.count_arrived_before(last_counted)
    if not _is_awaited(assignment, now) and assignment.expected_at < last_counted:
        released += assignment.en_route_count
    return assignment.placed_count - released
