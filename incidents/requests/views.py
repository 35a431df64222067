"""These views let a commander send status requests and watch the answers arrive."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import cast

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.models import Role, User
from facilities.access import Reach, reach_of
from facilities.reachability import find_reachable_ids
from incidents.distribution.committed import committed
from incidents.models import Asked, Incident, StatusRequest

from .asking import ask, stop_repeating
from .forms import AskForm
from .phones import list_phones
from .summary import LISTED, build_columns, load_answers, sum_answers


@require_safe
def request_list(request: HttpRequest) -> HttpResponse:
    """List the latest status requests that the user commands."""
    _require_commander_reach(request)
    requests = StatusRequest.objects.commanded_by(request.user).with_answer_counts()
    return render(request, "incidents/requests/list.html", {"requests": requests[:LISTED]})


@require_http_methods(["GET", "HEAD", "POST"])
def new_request(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """Show the form for a status request and send it, within an incident if `pk` is given.

    A post with `preview` sends nothing, and says how many facilities would be asked.
    """
    within, incident = _require_commander_reach(request).facilities().open(), None
    if pk is not None:
        incident = get_object_or_404(Incident.objects.commanded_by(request.user), pk=pk)
        if incident.closed_at:
            messages.error(request, _("This incident is closed, so nobody was asked."))
            return redirect(incident)
        within = incident.facilities()
    form = AskForm(request.POST if request.method == "POST" else None, within, incident)
    if "preview" in request.POST:
        return HttpResponse(form.describe_audience(), content_type="text/plain; charset=utf-8")
    if form.is_valid():
        data, now = form.cleaned_data, timezone.now()
        deadline = now + timedelta(minutes=data["minutes"])
        every = timedelta(days=1) if data["daily"] else None
        by = cast(User, request.user)
        return redirect(
            ask(by, data["asked"], data["keys"], deadline, now, incident=incident, every=every)
        )
    return _render_page(request, "new", incident, form=form)


@require_safe
@never_cache
def request_detail(request: HttpRequest, pk: int) -> HttpResponse:
    """Show a request's answers, its totals and the facilities that have not answered."""
    status_request = get_object_or_404(StatusRequest.objects.commanded_by(request.user), pk=pk)
    rows = list(
        status_request.asked.filter(facility__in=_require_commander_reach(request).facilities())
        .select_related("facility")
        .prefetch_related("facility__contacts")
        .order_by("facility__name")
    )
    if incident := status_request.incident:
        rows.sort(key=lambda row: incident.km_to(row.facility))
    columns, now = build_columns(status_request), timezone.now()
    unanswered = [row for row in rows if not row.heard_at]
    taken = _find_room_taken(status_request, rows, now)
    totals = [sum_answers(key, rows, taken) for key in status_request.keys]
    return _render_page(
        request,
        "watch",
        status_request.incident,
        asking=status_request,
        is_live=status_request.is_live(now),
        is_late=status_request.deadline <= now,
        may_stop=_may_stop(request, status_request),
        count=len(rows),
        in_part=sum(bool(row.heard_at and not row.answered_at) for row in rows),
        unanswered=[(row, list_phones(row.facility)) for row in unanswered],
        reachable=find_reachable_ids([row.facility for row in unanswered]),
        totals=list(zip(status_request.labels, totals, strict=True)),
        columns=columns,
        answers=load_answers(rows, columns),
    )


def _find_room_taken(
    status_request: StatusRequest, rows: list[Asked], now: datetime
) -> dict[int, dict[str, int]]:
    """Return, by facility id, the casualties that a live request's answers do not allow for.

    An answer follows the facility's reports only until the deadline, so later ones release nothing.
    """
    if not status_request.is_live(now):
        return {}
    ids_by_time = defaultdict(list)
    for row in rows:
        if row.heard_at:
            ids_by_time[min(now, max(status_request.deadline, row.heard_at))].append(
                row.facility_id
            )
    taken: dict[int, dict[str, int]] = {}
    for time, ids in ids_by_time.items():
        taken |= committed(ids, time, incident=status_request.incident)
    return taken


@require_POST
def stop_request(request: HttpRequest, pk: int) -> HttpResponse:
    """Stop a recurring status request."""
    status_request = get_object_or_404(StatusRequest.objects.commanded_by(request.user), pk=pk)
    if not _may_stop(request, status_request):
        raise PermissionDenied
    if stop_repeating(status_request, cast(User, request.user), timezone.now()):
        messages.success(request, _("This request will not be repeated."))
    else:
        messages.warning(request, _("Nothing was stopped. Look for a later round in the list."))
    return redirect(status_request)


def _require_commander_reach(request: HttpRequest) -> Reach:
    reach = reach_of(request.user, Role.COMMANDER)
    if not reach:
        raise PermissionDenied
    return reach


def _may_stop(request: HttpRequest, status_request: StatusRequest) -> bool:
    """Return whether the user sent the request or commands every facility that it asked."""
    others = status_request.asked.exclude(
        facility__in=_require_commander_reach(request).facilities()
    )
    return status_request.by == request.user or not others.exists()


def _render_page(
    request: HttpRequest, name: str, incident: Incident | None, **context: object
) -> HttpResponse:
    frame = "incidents/base.html" if incident else "incidents/requests/alone.html"
    context |= {"incident": incident, "frame": frame}
    return render(request, f"incidents/requests/{name}.html", context)
