"""These views serve the commander's plan, and the cancelling of an assignment."""

from typing import Any, cast
from uuid import uuid4

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from accounts.models import User
from facilities.models import FacilityQuerySet
from facilities.travel import Point
from incidents.distribution.planning import plan_distribution
from incidents.models import Assignment, Incident, Triage

from .assignments import cancel, mark_phoned
from .confirming import NotConfirmedError, confirm
from .forms import PlanForm, parse_key, parse_lines
from .rows import build_plan_rows


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def plan_page(request: HttpRequest, pk: int) -> HttpResponse:
    """Propose a distribution plan, and confirm it when the commander posts it."""
    incident = get_object_or_404(Incident.objects.commanded_by(request.user), pk=pk)
    form = PlanForm(incident.unassigned() | {"spread": True} | request.GET.dict())
    context: dict[str, Any] = {"incident": incident, "question": form}
    if form.is_valid() and request.method == "POST":
        try:
            created = _confirm_posted_plan(request, incident, form.cleaned_data["service"])
        except NotConfirmedError as error:
            context["faults"] = error.args
        else:
            flash_notification_result(request, _("Confirmed."), created)
            return redirect(incident)
    if form.is_valid() and not incident.closed_at:
        waiting, service = incident.unassigned(), form.cleaned_data["service"]
        context |= build_plan_context(
            incident, form, request.POST.dict(), incident.facilities(), waiting, service
        )
    status = 409 if "faults" in context else 200 if form.is_valid() else 422
    return render(request, "incidents/dispatch/plan.html", context, status=status)


def _confirm_posted_plan(
    request: HttpRequest, incident: Incident, service: str
) -> list[Assignment]:
    key = parse_key(request.POST)
    by = cast(User, request.user)
    return confirm(incident, parse_lines(request.POST), service, by, timezone.now(), key=key)


def flash_notification_result(
    request: HttpRequest, done: str, assignments: list[Assignment]
) -> None:
    """Say that it is done, and name any hospital that must be called."""
    not_notified = Assignment.objects.filter(pk__in=[row.pk for row in assignments], told=False)
    if names := sorted(set(not_notified.values_list("facility__name", flat=True))):
        text = _("%(done)s No message could reach %(names)s. Call them now.")
        messages.warning(request, text % {"done": done, "names": ", ".join(names)})
    else:
        messages.success(request, _("%(done)s The staff are being notified.") % {"done": done})


def build_plan_context(
    incident: Incident,
    form: PlanForm,
    entered: dict[str, Any],
    facilities: FacilityQuerySet,
    waiting: dict[str, int],
    service: str,
) -> dict[str, Any]:
    """Return what the plan's page shows, for placing the waiting casualties at these facilities."""
    casualties = form.casualties(waiting)
    if not any(casualties.values()):
        return {"all_assigned": not any(waiting.values())}
    origin = Point(incident.lat, incident.lon)
    requested = casualties | {"black": incident.black}
    proposed = plan_distribution(
        facilities,
        origin,
        requested,
        service,
        timezone.now(),
        incident=incident,
        spread=form.cleaned_data["spread"],
    )
    colours = [colour for colour, count in casualties.items() if count]
    rows = build_plan_rows(proposed, colours, entered)
    shown = {row.facility.id for row in rows}
    return {
        "plan": proposed,
        "used": [row for row in rows if row.is_used],
        "spare": [row for row in rows if not row.is_used],
        "passed_over": [skipped for skipped in proposed.passed_over if skipped.id not in shown],
        "key": uuid4(),
        "tallies": [(Triage(colour), waiting[colour]) for colour in colours],
    }


@require_POST
def cancel_assignment(request: HttpRequest, pk: int, assignment: int) -> HttpResponse:
    """Cancel an assignment, or record that the facility was phoned about its cancellation."""
    incident = get_object_or_404(Incident.objects.commanded_by(request.user), pk=pk)
    selected = get_object_or_404(incident.assignments, pk=assignment)
    if incident.closed_at:
        messages.error(request, _("The incident has been closed, so nothing was changed."))
    elif "phoned" in request.POST:
        mark_phoned(selected, cast(User, request.user), timezone.now())
    elif cancel(selected, cast(User, request.user), timezone.now()):
        flash_notification_result(request, _("Cancelled."), [selected])
    else:
        messages.error(request, _("They have already arrived, so this was not cancelled."))
    return redirect(incident)
