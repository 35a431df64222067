"""List a facility's incoming patients, by ambulance or from an incident, and take its replies."""

from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.contrib import messages
from django.db import transaction
from django.db.models import Q
from django.http import HttpRequest
from django.utils.translation import gettext as _

from accounts.models import User
from facilities.models import Facility
from incidents.ambulances.rows import find_need_key
from incidents.models import Assignment
from incidents.models.assignment import MAX_REASON_LENGTH, AssignmentQuerySet, State
from reports.wording import reading_subject

from .assignments import (
    ArrivalsNotRecordedError,
    acknowledge,
    decline,
    mark_arrived,
    mark_handed_over,
    record_arrivals,
    undo_handover,
)
from .forms import ArrivalsForm
from .rows import group_assignments

LISTED_FOR = timedelta(hours=24)
"""A hospital still sees a closed incident's casualties for this long after they were due."""
ENDED_LISTED_FOR = timedelta(minutes=15)
"""An ambulance stays on the list for this long after it handed over or was turned away."""
MOST_BUTTONS = 29
"""Up to this many casualties, each possible count of arrivals has a button. More are typed."""

_STATE_ORDER = {"en_route": 0, "arrived": 1, "acknowledged": 2}


class AmbulanceRow(NamedTuple):
    notice: Assignment
    state: State
    need: str
    is_overdue: bool


def build_incoming_context(facility: Facility, now: datetime) -> dict[str, Any]:
    """Return the context of `incidents/dispatch/incoming_list.html`."""
    listed = _find_listed(facility, now)
    return {
        "ambulances": _list_ambulances(listed, now),
        "convoys": group_assignments(listed, now),
        "most_buttons": MOST_BUTTONS,
        "max_reason_length": MAX_REASON_LENGTH,
    }


def _find_listed(facility: Facility, now: datetime) -> AssignmentQuerySet:
    in_open_incident = Q(incident__isnull=False, incident__closed_at=None)
    recent = Assignment.objects.real().filter(expected_at__gt=now - LISTED_FOR)
    return (Assignment.objects.filter(in_open_incident) | recent).filter(facility=facility)


def _list_ambulances(listed: AssignmentQuerySet, now: datetime) -> list[AmbulanceRow]:
    """Return new notices first, then those waiting, those on their way and those just ended."""
    rows = []
    for notice in listed.ambulances():
        state = notice.state(now)
        ended_at = notice.handed_over_at or notice.cancelled_at or notice.declined_at
        if state in _STATE_ORDER or (ended_at and now < ended_at + ENDED_LISTED_FOR):
            need = reading_subject(find_need_key(notice.service)) if notice.service else ""
            rows.append(AmbulanceRow(notice, state, need, notice.is_overdue(now)))
    return sorted(
        rows, key=lambda row: (_STATE_ORDER.get(row.state, len(_STATE_ORDER)), row.notice.arrival)
    )


def record_replies(
    request: HttpRequest, facility: Facility, by: User | None, now: datetime
) -> None:
    """Act on the posted form, in which the name of each action holds its assignments' ids."""
    listed = list(_find_listed(facility, now))

    def select(action: str) -> list[Assignment]:
        return [row for row in listed if str(row.pk) in request.POST.getlist(action)]

    acknowledge(select("acknowledge"), by, now)
    mark_arrived(select("arrived"), by, now)
    for assignment in select("arrived"):
        assignment.refresh_from_db()
        if assignment.arrived_at or assignment.handed_over_at:
            continue
        if assignment.is_ambulance:
            _warn_of_closed_notice(request, assignment)
        else:
            text = _("%(casualties)s were cancelled or declined. If any came, choose Change count.")
            messages.warning(request, text % {"casualties": assignment})
    mark_handed_over(select("handed_over"), by, now)
    for assignment in select("handed_over"):
        assignment.refresh_from_db()
        if not assignment.handed_over_at:
            _warn_of_closed_notice(request, assignment)
    undo_handover(select("still_waiting"))
    for assignment in select("counted"):
        _record_count(request, assignment, by, now)
    if "reason" in request.POST or "decline" in request.POST:
        _record_refusals(request, select("decline"), by, now)


def _warn_of_closed_notice(request: HttpRequest, assignment: Assignment) -> None:
    text = _("Nothing was recorded for %(patients)s: the notice was cancelled or has lapsed.")
    messages.warning(request, text % {"patients": assignment})


def _record_count(
    request: HttpRequest, assignment: Assignment, by: User | None, now: datetime
) -> None:
    form = ArrivalsForm(request.POST)
    if not form.is_valid():
        messages.error(request, _("Nothing was changed. Give the count as a whole number."))
        return
    count, seen = form.cleaned_data["count"], form.cleaned_data["seen"]
    try:
        record_arrivals(assignment, count, by, now, seen=seen)
    except ArrivalsNotRecordedError as error:
        messages.error(request, str(error))


@transaction.atomic  # Commanders get one alert for all that is declined together.
def _record_refusals(
    request: HttpRequest, assignments: list[Assignment], by: User | None, now: datetime
) -> None:
    if not assignments:
        messages.error(request, _("Nothing was changed. Tick the casualties that you can’t take."))
    reason = request.POST.get("reason", "")
    for assignment in assignments:
        if not decline(assignment, by, now, reason=reason):
            text = _("%(casualties)s had already arrived or been cancelled, so were not declined.")
            messages.warning(request, text % {"casualties": assignment})
        elif assignment.incident and assignment.incident.closed_at:
            messages.warning(request, _("The incident is closed, so call the commander now."))
