"""Find the casualties who were sent to a facility that can no longer take them."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime
from operator import itemgetter
from typing import NamedTuple

from django.utils.translation import gettext as _

from facilities.models import Facility
from incidents.distribution.capacity import load_statuses
from incidents.distribution.needs import needs_of
from incidents.models import Assignment, AssignmentWarning, Incident, Triage
from reports.status.explanations import explain_barrier
from reports.status.patients import is_pediatric
from reports.status.readings import FacilityReadings


class Stranded(NamedTuple):
    """These casualties of one assignment have not arrived, and need another place."""

    assignment: Assignment
    casualties: int
    reason: str


def find_stranded(incident: Incident, now: datetime) -> list[Stranded]:
    """Return the casualties whose facility is barred to them, or has declined them."""
    if incident.closed_at:
        return []
    pending = incident.assignments.not_cancelled().filter(arrived_at=None)
    assignments = list(pending.select_related("facility").prefetch_related("warnings"))
    if not assignments:
        return []
    facilities = Facility.objects.filter(pk__in={item.facility_id for item in assignments}).open()
    readings = {
        status.id: FacilityReadings.of(status, now)
        for status in load_statuses(facilities, now, incident)
    }
    barred = [
        Stranded(assignment, assignment.en_route_count, reason)
        for assignment in assignments
        if assignment.en_route_count
        and (reason := _explain_barriers(readings.get(assignment.facility.slug), assignment))
    ]
    return barred + _find_declined(incident, assignments)


def count_by_colour(stranded: Iterable[Stranded]) -> Counter[str]:
    """Return the number of casualties of each triage colour."""
    counts: Counter[str] = Counter()
    for item in stranded:
        counts[item.assignment.triage] += item.casualties
    return counts


def describe_stranded(stranded: Iterable[Stranded]) -> str:
    """Return text such as "2 Red (immediate), 5 Green (minor)"."""
    return Triage.in_words(count_by_colour(stranded))


def join_reasons(stranded: Iterable[Stranded]) -> str:
    """Return the distinct reasons, as one text."""
    return "; ".join(dict.fromkeys(item.reason for item in stranded if item.reason))


def _explain_barriers(readings: FacilityReadings | None, assignment: Assignment) -> str:
    """Return what bars the facility, its ED or the casualties' need, or "" if nothing does.

    A count of 0 for their own beds is no barrier: the facility may be keeping them for these.
    """
    if readings is None:
        return _("Retired from the registry")
    needs = needs_of(assignment.need)
    barriers = [*readings.barriers(), *readings.ed_barriers()]
    if is_pediatric(*needs):
        barriers += readings.child_barriers()
    if needs.service and (barrier := readings.service(needs.service).barrier):
        barriers.append(barrier)
    if needs.beds:
        barriers += readings.bed_barriers(needs.beds)
    return "; ".join(dict.fromkeys(explain_barrier(readings, barrier) for barrier in barriers))


def _find_declined(incident: Incident, assignments: list[Assignment]) -> list[Stranded]:
    """Return the declined casualties, less any that an ordinary plan has placed since.

    A plan is taken to have placed those who were declined first.
    """
    unassigned, found = incident.unassigned(), []
    declined = [(row.declined_at, row) for row in assignments if row.declined_at]
    for declined_at, assignment in sorted(declined, key=itemgetter(0), reverse=True):
        # An arrival that cleared a warning has been taken back, or they would not be listed here.
        cleared = (
            warning.cleared_at
            for warning in assignment.warnings.all()
            if warning.outcome != AssignmentWarning.Outcome.ARRIVED
        )
        if any(at and at > declined_at for at in cleared):
            continue
        if count := min(assignment.count - assignment.arrived_count, unassigned[assignment.triage]):
            unassigned[assignment.triage] -= count
            why = assignment.decline_reason
            reason = _("Declined (%(reason)s)") % {"reason": why} if why else _("Declined")
            found.append(Stranded(assignment, count, reason))
    return found
