"""Lay out a plan for the commander to adjust, and assignments for the hospital to expect."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from itertools import chain, groupby, zip_longest
from operator import attrgetter
from typing import NamedTuple

from django.db.models import QuerySet

from facilities.models import Facility
from incidents.distribution.planning import Candidate, Plan
from incidents.models import Assignment, Incident, Triage

from .forms import field_name

SPARE_SHOWN = 20
"""This many of the nearest unused facilities are offered for choosing by hand."""


class PlanCell(NamedTuple):
    name: str
    triage: Triage
    value: object
    room: int


class PlanRow(NamedTuple):
    number: int
    """This is the number of the facility's pin on the map."""
    facility: Candidate
    why: list[str]
    cells: list[PlanCell]

    @property
    def is_used(self) -> bool:
        return any(cell.value not in (0, "0", "") for cell in self.cells)


class IncomingGroup(NamedTuple):
    """A group holds the assignments of one incident to one facility."""

    incident: Incident
    facility: Facility
    assignments: list[Assignment]
    now: datetime

    @property
    def en_route(self) -> list[Assignment]:
        return [item for item in self.assignments if item.en_route_count]

    def describe_en_route(self) -> str:
        return ", ".join(item.describe_not_arrived() for item in self.en_route)

    @property
    def overdue(self) -> list[Assignment]:
        return [item for item in self.assignments if item.is_overdue(self.now)]

    @property
    def waiting(self) -> list[Assignment]:
        return [item for item in self.assignments if item.is_waiting(self.now)]

    @property
    def takes_room(self) -> bool:
        """Return whether any real casualty has arrived or is on the way."""
        return not self.incident.drill and any(item.placed_count for item in self.assignments)

    @property
    def km(self) -> float | None:
        """Return the distance from the incident, or `None` if the facility has no position."""
        return None if self.facility.lat is None else self.incident.km_to(self.facility)

    @property
    def unacknowledged(self) -> list[Assignment]:
        return [
            item for item in self.assignments if not (item.acknowledged_at or item.cancelled_at)
        ]


def group_assignments(assignments: QuerySet[Assignment], now: datetime) -> list[IncomingGroup]:
    """Group casualties by incident and facility, latest incident first. Omit ambulance notices."""
    rows = assignments.exclude(incident=None).select_related("incident", "facility")
    groups = groupby(
        rows.order_by("-incident", "facility", "pk"), attrgetter("incident", "facility")
    )
    return [
        IncomingGroup(incident, facility, list(group), now)
        for (incident, facility), group in groups
    ]


def build_plan_rows(plan: Plan, colours: list[str], entered: Mapping[str, object]) -> list[PlanRow]:
    """Return a row for each chosen facility, and then for the spare ones.

    Counts that the commander `entered` replace those that the plan proposes.
    """
    counts = {field_name(item.id, item.triage): item.count for item in plan.assignments}
    values = {**counts, **entered}
    why: defaultdict[str, list[str]] = defaultdict(list)
    for item in plan.assignments:
        why[item.id].append(item.why)
    chosen = [candidate for candidate in plan.candidates if candidate.id in why]
    spare = [candidate for candidate in plan.candidates if candidate.id not in why][:SPARE_SHOWN]
    why |= {item.id: [item.why] for item in plan.passed_over}

    def list_reasons(facility: Candidate) -> list[str]:
        """Return the distinct reasons, without the cautions, which are shown separately."""
        lines = why[facility.id]
        for caution in facility.cautions:
            lines = [line.replace(f". {caution}", "") for line in lines]
        # Each colour's line has the drive, then its room, then details. Keep like with like.
        in_order = chain.from_iterable(zip_longest(*(line.split(". ") for line in lines)))
        return list(dict.fromkeys(filter(None, in_order)))

    def build_cell(facility: Candidate, colour: str) -> PlanCell:
        name = field_name(facility.id, colour)
        return PlanCell(name, Triage(colour), values.get(name, 0), facility.room[colour])

    return [
        PlanRow(
            number,
            candidate,
            list_reasons(candidate),
            [build_cell(candidate, colour) for colour in colours],
        )
        for number, candidate in enumerate((*chosen, *spare), start=1)
    ]
