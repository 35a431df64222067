"""Move casualties who have not arrived from one facility to others, in one step."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import partial
from uuid import UUID

from django.utils.translation import gettext as _

from accounts.models import User
from facilities.models import Facility
from incidents.dispatch.confirming import Line, Loads, NotConfirmedError, confirm
from incidents.dispatch.notifications import notify_cancellation
from incidents.models import Assignment, Incident, Triage
from incidents.timeline import record_event

from .stranded import Stranded, count_by_colour, describe_stranded, find_stranded
from .warnings import update_warnings


def find_movable(
    incident: Incident, facility: Facility, now: datetime
) -> dict[str, list[Stranded]]:
    """Return a facility's casualties that Reassign would move, grouped by the service they need.

    These are the stranded ones. If none is, as after the last was moved, they are all who are on
    their way there.
    """
    stranded = [
        item for item in find_stranded(incident, now) if item.assignment.facility == facility
    ]
    en_route = incident.assignments.en_route().filter(facility=facility)
    return group_by_need(stranded or (Stranded(row, row.en_route_count, "") for row in en_route))


def group_by_need(casualties: Iterable[Stranded]) -> dict[str, list[Stranded]]:
    """Group casualties by the service that they need, since one plan serves one need."""
    groups: dict[str, list[Stranded]] = {}
    for item in casualties:
        groups.setdefault(item.assignment.need, []).append(item)
    return groups


def reassign(
    incident: Incident,
    facility: Facility,
    lines: Sequence[Line],
    service: str,
    by: User,
    now: datetime,
    *,
    key: UUID | None = None,
) -> list[Assignment]:
    """Move casualties as the lines say and notify each facility, or raise `NotConfirmedError`.

    Either all of it happens or none does. Those whom the lines do not place stay where they were.
    """
    if any(line.facility == facility.slug and line.casualties for line in lines):
        raise NotConfirmedError(_("Choose a hospital other than %(name)s.") % {"name": facility})
    if service not in {row.need for row in incident.assignments.filter(facility=facility)}:
        raise NotConfirmedError(_("No casualties with that need were sent there."))
    withdraw = partial(_withdraw, incident, facility, service, by, now)
    return confirm(incident, lines, service, by, now, key=key, withdraw=withdraw)


def _withdraw(
    incident: Incident, facility: Facility, service: str, by: User, now: datetime, loads: Loads
) -> None:
    """Take back as many casualties as the loads send elsewhere. The caller holds the lock."""
    movable = find_movable(incident, facility, now).get(service, [])
    wanted = sum(loads.values(), Counter[str]())
    if not wanted:
        raise NotConfirmedError(_("The plan moves nobody. Enter at least one casualty."))
    if wanted - count_by_colour(movable):
        text = _("The plan moves %(wanted)s, but left to move from %(facility)s: %(left)s.")
        left = describe_stranded(movable) or _("nobody")
        raise NotConfirmedError(
            text % {"wanted": Triage.in_words(wanted), "facility": facility, "left": left}
        )
    # A warning that the job has yet to raise belongs in the record too.
    update_warnings(incident, now)
    names = incident.facilities().filter(slug__in=loads).values_list("name", flat=True)
    words = {"casualties": Triage.in_words(wanted), "facility": facility, "to": ", ".join(names)}
    text = _("Reassigned %(casualties)s from %(facility)s to %(to)s.") % words
    record_event(incident, text, now, by=by, at=facility)
    withdrawn = []
    for assignment, count, _reason in movable:
        if moved := min(count, wanted[assignment.triage]):
            wanted[assignment.triage] -= moved
            withdrawn.append(_mark_reassigned(assignment, moved, now))
    notify_cancellation(withdrawn, now)
    update_warnings(incident, now)


def _mark_reassigned(assignment: Assignment, count: int, now: datetime) -> Assignment:
    """Return the cancelled assignment of those who move. If some stay, they keep the original."""
    moved = Assignment.objects.get(pk=assignment.pk)
    if count < assignment.count - assignment.arrived_count:
        assignment.count -= count
        assignment.save()
        moved.pk, moved.count, moved.arrived_count = None, count, 0
    moved.cancelled_at, moved.is_reassigned = now, True
    moved.save()
    return moved
