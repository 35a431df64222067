"""These views reassign a hospital's casualties, and record what it said on the phone."""

from typing import Any, cast

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from accounts.models import User
from facilities.models import Facility, Sequence
from incidents.dispatch.assignments import (
    ArrivalsNotRecordedError,
    acknowledge,
    decline,
    record_arrivals,
)
from incidents.dispatch.confirming import NotConfirmedError
from incidents.dispatch.forms import PlanForm, parse_key, parse_lines
from incidents.dispatch.views import build_plan_context, flash_notification_result
from incidents.models import Assignment, Incident, Triage

from .reassigning import find_movable, reassign
from .stranded import count_by_colour, describe_stranded, join_reasons
from .warnings import update_warnings


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def reassign_page(request: HttpRequest, pk: int, slug: str) -> HttpResponse:
    """Propose new places for a hospital's casualties, and move them when the commander confirms."""
    incident, facility = _get_receiver(request, pk, slug)
    now = timezone.now()
    groups = find_movable(incident, facility, now)
    service = request.GET.get("service", next(iter(groups), ""))
    context: dict[str, Any] = {"incident": incident, "facility": facility}
    if request.method == "POST":
        try:
            lines, key = parse_lines(request.POST), parse_key(request.POST)
            by = cast(User, request.user)
            created = reassign(incident, facility, lines, service, by, now, key=key)
        except NotConfirmedError as error:
            context["faults"] = error.args
        else:
            withdrawn = incident.assignments.filter(facility=facility, cancelled_at=now)
            flash_notification_result(request, _("Reassigned."), [*created, *withdrawn])
            return redirect(incident)
    if (movable := groups.get(service)) and not incident.closed_at:
        counts = count_by_colour(movable)
        waiting = {colour: counts[colour] for colour in Triage.values}
        form = PlanForm(waiting | {"spread": True})
        form.full_clean()
        alternatives = incident.facilities().exclude(pk=facility.pk)
        context |= build_plan_context(
            incident, form, request.POST.dict(), alternatives, waiting, service
        )
        context["casualties"] = describe_stranded(movable)
        context["reason"], context["needs"] = join_reasons(movable), movable[0].assignment.needs
    context["others"] = {
        need: describe_stranded(group) for need, group in groups.items() if need != service
    }
    status = 409 if "faults" in context else 200
    return render(request, "incidents/command/reassign.html", context, status=status)


@require_POST
def record_reply(request: HttpRequest, pk: int, slug: str) -> HttpResponse:
    """Record a hospital's arrivals, and that it expects the rest or cannot take them."""
    incident, facility = _get_receiver(request, pk, slug)
    if incident.closed_at:
        messages.error(request, _("The incident has been closed, so nothing was changed."))
        return redirect(incident)
    by, now, action = cast(User, request.user), timezone.now(), request.POST.get("action")
    try:
        with transaction.atomic():
            Sequence.lock()
            assignments = incident.assignments.filter(facility=facility)
            for assignment in assignments:
                if change := _parse_arrivals(request.POST, assignment):
                    record_arrivals(assignment, change[0], by, now, seen=change[1])
            reason = forms.CharField(required=False).clean(request.POST.get("reason"))
            if action == "acknowledge":
                acknowledge(assignments.en_route(), by, now)
            elif action == "decline" or reason:  # Enter, in the reason, presses the first button.
                for assignment in assignments.en_route():
                    decline(assignment, by, now, reason=reason)
            update_warnings(incident, now)
    except ArrivalsNotRecordedError as error:
        messages.error(request, _("Nothing was saved. %(why)s") % {"why": error})
    except forms.ValidationError as error:
        messages.error(request, _("Nothing was saved. %(why)s") % {"why": error.messages[0]})
    return redirect(incident)


def _parse_arrivals(data: QueryDict, assignment: Assignment) -> tuple[int, int | None] | None:
    """Return the count that was typed and the one that was shown, or `None` if it is unchanged."""
    field = forms.IntegerField(required=False)
    count, seen = (field.clean(data.get(f"{name}:{assignment.pk}")) for name in ("arrived", "seen"))
    return None if count in (None, seen) else (count, seen)


def _get_receiver(request: HttpRequest, pk: int, slug: str) -> tuple[Incident, Facility]:
    """Return the user's incident, and a facility to which it has sent casualties."""
    incident = get_object_or_404(Incident.objects.commanded_by(request.user), pk=pk)
    receivers = Facility.objects.filter(pk__in=incident.assignments.values("facility"))
    return incident, get_object_or_404(receivers, slug=slug)
