"""These views let a commander suspend diversions, see whom that affects, and lift it."""

from datetime import datetime
from typing import NamedTuple, cast

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from accounts.models import Role, User
from facilities.access import Reach, reach_of
from facilities.models import Facility, RegionTree, Suspension
from facilities.reachability import find_reachable_ids
from reports.status.explanations import explain_barrier

from .forms import SuspensionForm
from .hospitals import load_hospitals
from .lifecycle import SuspensionError, lift_suspension, suspend_diversions

_ENDED_SHOWN = 10


class _BarredRow(NamedTuple):
    facility: Facility
    reason: str
    is_suspended: bool
    needs_a_call: bool


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def suspensions(request: HttpRequest) -> HttpResponse:
    """List the suspensions that touch the user's regions, and handle starting one."""
    reach, now = reach_of(request.user, Role.COMMANDER), timezone.now()
    if not reach:
        raise PermissionDenied
    form = SuspensionForm(request.POST if request.method == "POST" else None, reach)
    if form.is_valid():
        region, reason = form.cleaned_data["region"], form.cleaned_data["reason"]
        try:
            suspend_diversions(region, reason, form.duration, cast(User, request.user), now)
        except SuspensionError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, _("Diversions are suspended."))
            return redirect("suspensions")
    touching = _find_touching(reach).select_related("region", "started_by").order_by("-ends_at")
    context = {
        "form": form,
        "may_suspend": reach.has_regions,
        "in_force": [
            (suspension, reach.covers_region(suspension.region_id))
            for suspension in touching.filter(ends_at__gt=now)
        ],
        "ended": touching.filter(ends_at__lte=now)[:_ENDED_SHOWN],
        "barred": _list_barred(reach, now),
    }
    return render(request, "incidents/suspensions/page.html", context)


@require_POST
def lift(request: HttpRequest, pk: int) -> HttpResponse:
    """Lift a suspension whose whole area the user commands."""
    reach = reach_of(request.user, Role.COMMANDER)
    if not reach:
        raise PermissionDenied
    commanded = Suspension.objects.all()
    if not reach.site:
        commanded = commanded.filter(region__in=reach.region_ids)
    try:
        lift_suspension(
            get_object_or_404(commanded, pk=pk), cast(User, request.user), timezone.now()
        )
    except SuspensionError as error:
        messages.info(request, str(error))
    else:
        messages.success(request, _("The suspension is lifted."))
    return redirect("suspensions")


def _find_touching(reach: Reach) -> QuerySet[Suspension]:
    """Return the suspensions inside the reach, and the wider ones that cover some of it."""
    every = Suspension.objects.all()
    if reach.site:
        return every
    tree = RegionTree()
    own = reach.region_ids.union(reach.facilities().values_list("region", flat=True))
    regions = {region.pk for pk in own for region in tree.lineage(pk)}
    return every.filter(region__in=regions) | every.filter(region=None)


def _list_barred(reach: Reach, now: datetime) -> list[_BarredRow]:
    """Return the hospitals that report an ED which takes no ambulances, suspended or not."""
    rows = []
    for facility, readings in load_hospitals(reach.facilities(), now):
        reported = readings.ignoring_suspension()
        if reported.ed().status == "closed":
            # Every barrier is given, to show why a suspension leaves this ED closed.
            barriers = [*reported.barriers(), *reported.ed_barriers()]
            reason = "; ".join(explain_barrier(reported, barrier) for barrier in barriers)
            rows.append((facility, reason, readings.ed().suspended))
    reachable = find_reachable_ids([facility for facility, _reason, suspended in rows if suspended])
    return [
        _BarredRow(facility, reason, suspended, suspended and facility.pk not in reachable)
        for facility, reason, suspended in rows
    ]
