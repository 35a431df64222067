"""Notify a hospital of incoming casualties and ambulances, and of cancellations."""

from collections.abc import Sequence
from datetime import datetime

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from facilities.models import Facility
from facilities.reachability import find_reachable_ids
from incidents.models import Assignment
from incidents.staff import notify_staff
from incidents.timeline import record_event
from reports.wording import time_text


def describe_casualties(assignments: Sequence[Assignment]) -> str:
    return ", ".join(map(str, assignments))


def notify_incoming(assignments: Sequence[Assignment], now: datetime) -> None:
    """Notify a facility of incoming casualties.

    The assignments share a confirmation and facility.
    """
    first = assignments[0]
    with timezone.override(first.facility.zone):
        words = {
            "incident": first.incident,
            "facility": first.facility,
            "casualties": describe_casualties(assignments),
            "time": time_text(first.expected_at),
            "needs": f" {first.needs}." if first.needs else "",
        }
    if first.is_ambulance:
        subject = _("Ambulance coming to %(facility)s: %(casualties)s")
        body = _(
            "Coming to %(facility)s: %(casualties)s.%(needs)s "
            "Estimated arrival: %(time)s. Please acknowledge."
        )
    else:
        subject = _("%(incident)s: casualties are coming to %(facility)s")
        body = _(
            "%(incident)s. Coming to %(facility)s: %(casualties)s.%(needs)s "
            "Estimated arrival: %(time)s. Please acknowledge, and mark when they arrive."
        )
    _notify_and_record(assignments, subject % words, body % words, now)


def notify_cancellation(assignments: Sequence[Assignment], now: datetime) -> None:
    """Notify a facility that the assignments' casualties are no longer coming."""
    words = {
        "incident": assignments[0].incident,
        "facility": assignments[0].facility,
        "who": ", ".join(assignment.describe_not_arrived() for assignment in assignments),
    }
    if assignments[0].is_ambulance:
        words["who"] = describe_casualties(assignments)
        subject = _("Ambulance cancelled for %(facility)s: %(who)s")
        body = _("No longer coming to %(facility)s: %(who)s.")
    else:
        subject = _("%(incident)s: casualties for %(facility)s are cancelled")
        body = _("%(incident)s. No longer coming to %(facility)s: %(who)s.")
    _notify_and_record(assignments, subject % words, body % words, now)


def _notify_and_record(
    assignments: Sequence[Assignment], subject: str, body: str, now: datetime
) -> None:
    """Notify the facility's staff, and record whether anyone could be reached."""
    facility = assignments[0].facility
    path = reverse("facility-incoming", args=[facility.slug])
    notify_staff(facility, subject, body, path, now)
    _record_notified(assignments, facility.pk in find_reachable_ids([facility]), now)


def revise_notified(facility: Facility, written_at: datetime, now: datetime) -> None:
    """Correct whether the facility was notified, now that a message has failed or got through."""
    is_reachable = facility.pk in find_reachable_ids([facility])
    announced = Q(cancelled_at=written_at) | Q(cancelled_at=None, confirmed_at=written_at)
    if mistaken := Assignment.objects.filter(announced, facility=facility, told=not is_reachable):
        _record_notified(list(mistaken), is_reachable, now)


def _record_notified(assignments: Sequence[Assignment], is_reachable: bool, now: datetime) -> None:
    incident, facility = assignments[0].incident, assignments[0].facility
    Assignment.objects.filter(pk__in=[assignment.pk for assignment in assignments]).update(
        told=is_reachable
    )
    if incident and not is_reachable:
        text = _("No message could reach %(facility)s.") % {"facility": facility}
        record_event(incident, text, now, at=facility)
