"""Build the incident's table: a row for each hospital that was asked or sent casualties."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from facilities.models import Facility
from facilities.reachability import find_reachable_ids
from incidents.distribution.capacity import FacilityCapacity, measure_capacity
from incidents.distribution.committed import find_commitments, find_taken_by_others
from incidents.distribution.refusals import explain_refusal, find_refusals
from incidents.models import Asked, Assignment, Incident, Triage
from reports.status.commitments import NO_COMMITMENT, Commitment
from reports.status.ed_notes import EdNote, list_ed_notes
from reports.status.eligibility import Needs
from reports.status.readings import FacilityReadings
from reports.status.rules import TRIAGE_CAPACITY
from reports.status.verdicts import Verdict, ed_verdict

from .reassigning import group_by_need
from .stranded import Stranded, describe_stranded, find_stranded, join_reasons

_TONES = ("red", "yellow", "unknown", "plain", "green")
"""Rows with casualties sort in this order, and then those without."""

Counts = list[tuple[Triage, int | None]]
"""Counts are for red, yellow and green. `None` is unknown."""


class Flag(NamedTuple):
    """A flag says how things stand with a hospital."""

    tone: str
    text: str
    detail: str = ""


@dataclass
class HospitalRow:
    """A row holds what one hospital offered, was sent and has received."""

    facility: Facility
    readings: FacilityReadings
    capacity: FacilityCapacity
    now: datetime
    assignments: list[Assignment] = field(default_factory=list)
    stranded: list[Stranded] = field(default_factory=list)
    unanswered: Asked | None = None
    """This is its part in the latest request, if it may still answer and has not done so."""
    is_reachable: bool = True
    commitment: Commitment = NO_COMMITMENT
    """This has everyone who is coming to it or waiting there, from this incident or not."""
    refused: Collection[str] = ()
    """These are the colours that it declined, and has not offered again."""
    taken_by_others: str = ""
    """This names the patients of ambulances and other incidents who take some of its room."""

    @property
    def ed(self) -> Verdict | None:
        return ed_verdict(self.readings)

    @property
    def ed_reason(self) -> str:
        ed = self.ed
        return (ed.why or str(self.readings.get(ed.key).get("reason", ""))) if ed else ""

    @property
    def ed_notes(self) -> list[EdNote]:
        return list_ed_notes(self.readings.with_commitment(self.commitment))

    @property
    def ed_reported_at(self) -> datetime | None:
        age = self.readings.age(self.readings.ed().key)
        return None if age is None else self.now - age

    @property
    def phone(self) -> str:
        """Return the facility's number, or else that of its first contact who has one."""
        numbers = (contact.phone for contact in self.facility.contacts.all())
        return self.facility.phone or next(filter(None, numbers), "")

    @property
    def offered(self) -> Counts:
        """Return the places that it reported, or no counts if it never has."""
        value = self.readings.get(TRIAGE_CAPACITY)
        return _by_colour({colour: value[colour] for colour in Triage.values if colour in value})

    @property
    def is_offer_stale(self) -> bool:
        return self.readings.is_stale(TRIAGE_CAPACITY)

    @property
    def sent(self) -> Counts:
        return self._sum("placed_count")

    @property
    def arrived(self) -> Counts:
        return self._sum("arrived_count")

    @property
    def room_left(self) -> Counts:
        """Return the places that a plan would use, which are none for a declined colour."""
        room = {colour: self.capacity.colours[colour] for colour in self.readings.casualty_room()}
        return _by_colour(room | dict.fromkeys(self.refused, 0))

    @property
    def refusal(self) -> str:
        """Return which colours it declined, unless a flag already says so."""
        is_flagged = any(item.assignment.declined_at for item in self.stranded)
        return explain_refusal(self.refused) if self.refused and not is_flagged else ""

    @property
    def en_route(self) -> list[Assignment]:
        return [assignment for assignment in self.assignments if assignment.en_route_count]

    @property
    def stranded_groups(self) -> dict[str, str]:
        """Return the stranded casualties in words, by the service that they need."""
        groups = group_by_need(self.stranded)
        return {need: describe_stranded(group) for need, group in groups.items()}

    @cached_property
    def flags(self) -> list[Flag]:
        """Return how things stand, the worst first."""
        flags = []
        if self.stranded:
            words = {
                "reason": join_reasons(self.stranded),
                "who": describe_stranded(self.stranded),
            }
            detail = _("%(reason)s. Not yet arrived: %(who)s.") % words
            flags.append(Flag("red", self._name_trouble(), detail))
        is_uncontacted = self.unanswered and not (
            self.is_reachable or self.unanswered.acknowledged_at
        )
        if is_uncontacted or any(assignment.needs_a_call for assignment in self.assignments):
            flags.append(Flag("red", _("Not notified. Call them")))
        elif any(not assignment.acknowledged_at for assignment in self.en_route):
            flags.append(Flag("yellow", _("Not acknowledged")))
        if late := sum(item.en_route_count for item in self.en_route if item.is_overdue(self.now)):
            flags.append(Flag("yellow", _("%(count)d overdue") % {"count": late}))
        if self.unanswered and not is_uncontacted:
            text = _("Answered in part") if self.unanswered.heard_at else _("No answer yet")
            flags.append(Flag("unknown", text))
        if not flags and self.en_route:
            flags.append(Flag("plain", _("Acknowledged")))
        if not flags and any(assignment.arrived_count for assignment in self.assignments):
            flags.append(Flag("green", _("All arrived")))
        return flags

    @property
    def tone(self) -> str:
        return self.flags[0].tone if self.flags else "plain"

    @property
    def rank(self) -> tuple[bool, bool, int]:
        """Return the sort key: stranded casualties, then other casualties, each by trouble."""
        trouble = _TONES.index(self.tone) if self.flags else len(_TONES)
        return not self.stranded, not self.assignments, trouble

    @property
    def due_at(self) -> datetime | None:
        return min((assignment.expected_at for assignment in self.en_route), default=None)

    def _name_trouble(self) -> str:
        if all(item.assignment.declined_at for item in self.stranded):
            return _("Declined")
        barrier = self.readings.ed().barrier
        if barrier and barrier.code == "diversion":
            return _("Diverted after assignment")
        return _("Cannot take them now")

    def _sum(self, attribute: str) -> Counts:
        counts = Counter(dict.fromkeys(Triage.values, 0))
        for assignment in self.assignments:
            counts[assignment.triage] += getattr(assignment, attribute)
        return _by_colour(counts) if self.assignments else []


def build_rows(incident: Incident, now: datetime) -> list[HospitalRow]:
    """Return the table's rows, trouble first, and otherwise nearest first."""
    assignments, stranded = defaultdict(list), defaultdict(list)
    for assignment in incident.assignments.select_related("facility"):
        assignments[assignment.facility_id].append(assignment)
    for item in find_stranded(incident, now):
        stranded[item.assignment.facility_id].append(item)
    asked = Asked.objects.filter(request__incident=incident).select_related("request__incident")
    latest = {row.facility_id: row for row in asked.order_by("asked_at", "pk")}
    unanswered = {
        pk: row for pk, row in latest.items() if not row.answered_at and row.request.is_live(now)
    }
    facilities = Facility.objects.filter(pk__in={*assignments, *latest})
    # One that has since moved to another region keeps its row, but its status is out of reach.
    in_region = incident.facilities().filter(pk__in=facilities)
    measured = {
        status.id: (FacilityReadings.of(status, now), capacity)
        for status, capacity in measure_capacity(in_region, Needs(), now, incident)
    }
    unknown = FacilityReadings({}, (), now), FacilityCapacity()
    listed = list(facilities.prefetch_related("contacts"))
    reachable = find_reachable_ids([facility for facility in listed if facility.pk in unanswered])
    commitments = find_commitments(in_region, now)
    refusals = find_refusals(incident, now)
    taken = find_taken_by_others(in_region, now, incident)
    rows = [
        HospitalRow(
            facility,
            *measured.get(facility.slug, unknown),
            now,
            assignments[facility.pk],
            stranded[facility.pk],
            unanswered.get(facility.pk),
            facility.pk in reachable,
            commitments.get(facility.slug, NO_COMMITMENT),
            refusals.get(facility.slug, ()),
            Triage.in_words(taken.get(facility.pk, {})),
        )
        for facility in listed
    ]
    return sorted(rows, key=lambda row: (row.rank, incident.km_to(row.facility)))


def _by_colour(counts: Mapping[str, int]) -> Counts:
    return [(colour, counts.get(colour)) for colour in Triage] if counts else []
