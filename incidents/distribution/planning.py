"""Plan which casualties go where, and explain the choices and any that cannot be placed."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import datetime

from django.utils.translation import gettext as _
from msgspec import Struct, structs

from facilities.distance import km_between
from facilities.models import FacilityQuerySet
from facilities.travel import Point, Trip, estimate_minutes, trips
from incidents.models import Incident
from reports.status import FacilityStatus
from reports.status.patients import ADULT_ALLOWANCE

from . import reasons
from .capacity import FacilityCapacity, measure_capacity
from .flow import URGENCY, Destination, allocate
from .needs import needs_of
from .refusals import explain_refusal, find_refusals
from .spreading import allocate_with_spreading

TRAUMA_ALLOWANCE = {1: 20, 2: 15, 3: 10}
"""A red casualty may drive this many minutes longer to reach a trauma centre of each level."""
OTHER_TRAUMA_ALLOWANCE = 5
MINOR_ALLOWANCE = 15
"""When spreading, green casualties drive this many minutes past the nearest trauma centre."""
_MAX_ROUTED = 200


class PlannedAssignment(Struct):
    id: str
    name: str
    triage: str
    count: int
    minutes: int
    km: float
    lat: float
    lon: float
    estimated: bool
    why: str
    position_is_approximate: bool = False


class SkippedFacility(Struct):
    id: str
    name: str
    why: str


class Candidate(Struct):
    """A facility that can be used, with its room before this plan takes any."""

    id: str
    name: str
    minutes: int
    km: float
    lat: float
    lon: float
    estimated: bool
    room: dict[str, int]
    beds: int | None
    unreported: list[str]
    cautions: list[str]
    position_is_approximate: bool = False


class Plan(Struct):
    assignments: list[PlannedAssignment]
    unplaced: dict[str, int]
    notes: list[str]
    passed_over: list[SkippedFacility]
    candidates: list[Candidate]


def room(
    facilities: FacilityQuerySet, service: str, now: datetime, *, incident: Incident | None = None
) -> dict[str, FacilityCapacity]:
    """Return each active facility's remaining capacity by slug, without using a routing server."""
    measured = measure_capacity(facilities, needs_of(service), now, incident)
    return {status.id: capacity for status, capacity in measured}


def plan_distribution(
    facilities: FacilityQuerySet,
    origin: Point,
    casualties: Mapping[str, int],
    service: str,
    now: datetime,
    *,
    incident: Incident | None = None,
    spread: bool = False,
) -> Plan:
    """Return a proposed distribution of the casualties among the facilities.

    Assignments are ordered by urgency. Within each colour, and in the other lists, the nearest
    facility comes first. With `spread`, each further casualty at one facility costs more.
    """
    needs = needs_of(service)
    measured = sorted(
        measure_capacity(facilities, needs, now, incident),
        key=lambda pair: _measure_km(origin, pair[0]),
    )
    capacities = {status.id: capacity for status, capacity in measured}
    candidates = _build_candidates(origin, [pair for pair in measured if not pair[1].obstacle])
    refusals = find_refusals(incident, now) if incident else {}
    usable = [
        _apply_refusal(candidate, capacities[candidate.id], refusals.get(candidate.id, ()))
        for candidate in candidates
    ]
    candidates = [candidate for candidate, _capacity in usable]
    if spread:
        sent = _spread_casualties(casualties, usable)
    else:
        sent = allocate(casualties, [_build_destination(*pair) for pair in usable])

    assignments = []
    unplaced = dict(casualties)
    for colour in URGENCY:
        for index, candidate in enumerate(candidates):
            if count := sent.get((colour, index)):
                unplaced[colour] -= count
                why = reasons.explain_choice(
                    capacities[candidate.id], colour, candidate.minutes, needs
                )
                assignments.append(_build_assignment(candidate, colour, count, why))

    used = {assignment.id for assignment in assignments}
    spare = {
        candidate.id: explain_refusal(refusals[candidate.id])
        if candidate.id in refusals
        else reasons.explain_not_needed(capacities[candidate.id], casualties, candidate.minutes)
        for candidate in candidates
    }
    passed_over = [
        SkippedFacility(
            status.id,
            status.name,
            capacity.obstacle or spare.get(status.id) or _("Has no position"),
        )
        for status, capacity in measured
        if status.id not in used
    ]
    notes = reasons.explain_unplaced(unplaced) + [
        reasons.explain_pediatric(candidate.name)
        for candidate in candidates
        if candidate.id in used and capacities[candidate.id].for_children
    ]
    return Plan(assignments, unplaced, notes, passed_over, candidates)


def _build_assignment(to: Candidate, colour: str, count: int, why: str) -> PlannedAssignment:
    return PlannedAssignment(
        id=to.id,
        name=to.name,
        triage=colour,
        count=count,
        minutes=to.minutes,
        km=to.km,
        lat=to.lat,
        lon=to.lon,
        estimated=to.estimated,
        why=why,
        position_is_approximate=to.position_is_approximate,
    )


def _apply_refusal(
    candidate: Candidate, capacity: FacilityCapacity, refused: Collection[str]
) -> tuple[Candidate, FacilityCapacity]:
    """Propose none of the refused colours. The candidate keeps its room, for choosing by hand."""
    if not refused:
        return candidate, capacity
    cautions = [*candidate.cautions, explain_refusal(refused)]
    colours = capacity.colours | dict.fromkeys(refused, 0)
    return structs.replace(candidate, cautions=cautions), replace(capacity, colours=colours)


def _measure_km(origin: Point, status: FacilityStatus) -> float:
    if status.lat is None or status.lon is None:
        return float("inf")
    return km_between(*origin, status.lat, status.lon)


def _build_candidates(
    origin: Point, usable: list[tuple[FacilityStatus, FacilityCapacity]]
) -> list[Candidate]:
    """Return the usable facilities that have a position, ordered by travel time.

    `usable` must be nearest first, since only the first `_MAX_ROUTED` are timed by road.
    """
    placed = [
        (status, capacity, Point(status.lat, status.lon))
        for status, capacity in usable
        if status.lat is not None and status.lon is not None
    ]
    points = [point for *_facility, point in placed]
    far = (km_between(*origin, *point) for point in points[_MAX_ROUTED:])
    routes = trips(origin, points[:_MAX_ROUTED]) + [
        Trip(km, estimate_minutes(km), True) for km in far
    ]
    candidates = [
        Candidate(
            id=status.id,
            name=status.name,
            minutes=trip.minutes,
            km=round(trip.km, 2),
            lat=point.lat,
            lon=point.lon,
            estimated=trip.estimated,
            room=capacity.colours,
            beds=capacity.beds,
            unreported=[colour for colour in URGENCY if colour not in capacity.reported],
            cautions=list(capacity.cautions),
            position_is_approximate=status.position_is_approximate,
        )
        for (status, capacity, point), trip in zip(placed, routes, strict=True)
    ]
    return sorted(candidates, key=lambda candidate: candidate.minutes)


def _spread_casualties(
    casualties: Mapping[str, int], usable: list[tuple[Candidate, FacilityCapacity]]
) -> dict[tuple[str, int], int]:
    reserved = _find_nearest_trauma_center(usable)
    destinations = [_build_destination(*pair, is_reserved=pair[0] is reserved) for pair in usable]
    already_sent = {
        (colour, index): capacity.taken.get(colour, 0)
        for index, (_candidate, capacity) in enumerate(usable)
        for colour in URGENCY
    }
    return allocate_with_spreading(casualties, destinations, already_sent)


def _find_nearest_trauma_center(
    usable: list[tuple[Candidate, FacilityCapacity]],
) -> Candidate | None:
    """Return the first trauma center that suits these casualties, of a list by travel time."""
    centers = (
        candidate
        for candidate, capacity in usable
        if capacity.trauma_level is not None and not capacity.for_children
    )
    return next(centers, None)


def _build_destination(
    candidate: Candidate, capacity: FacilityCapacity, *, is_reserved: bool = False
) -> Destination:
    """Return the candidate as a destination, with preferences applied to its travel times."""
    minutes = dict.fromkeys(
        URGENCY, candidate.minutes + (ADULT_ALLOWANCE if capacity.for_children else 0)
    )
    if capacity.trauma_level is not None:
        minutes["red"] -= TRAUMA_ALLOWANCE.get(capacity.trauma_level, OTHER_TRAUMA_ALLOWANCE)
    if is_reserved:
        minutes["green"] += MINOR_ALLOWANCE
    return Destination(capacity.colours, minutes, capacity.beds)
