"""Serve a crew's pages: the form that notifies a hospital, and the live list of its notices."""

from datetime import datetime, timedelta
from typing import cast
from uuid import uuid4

from django.contrib import messages
from django.core.exceptions import BadRequest, PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from accounts.models import Role, User
from facilities.access import reach_of
from facilities.models import Facility
from facilities.reachability import find_reachable_ids
from incidents.dispatch.assignments import cancel, mark_arrived, mark_handed_over
from incidents.distribution.committed import find_commitments
from incidents.models.assignment import AssignmentQuerySet
from reports.formats.vocabulary import TERMS
from reports.status.commitments import NO_COMMITMENT
from reports.terms import own_terms
from reports.wording import in_terms

from .forms import NoticeForm, StateForm
from .notices import NoticeNotSentError, find_declined_notices, find_updatable_notices, send_notice
from .rows import build_row, find_need_key
from .warnings import Warnings, find_warnings

LISTED_FOR = timedelta(hours=24)
MOST_LISTED = 50
GREY_AFTER = timedelta(seconds=30)
"""The list turns grey when it has not been updated for this long."""
MAX_NEEDS = 41
"""Nearest takes 20 services, 20 types of bed and a trauma level."""
_UNIT = "ambulance_unit"
"""The unit is remembered in the session, because several ambulances may share one account."""


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def notify(request: HttpRequest, slug: str) -> HttpResponse:
    """Show a notice filled in from the query string's `need`, `age` and `minutes`, and send it."""
    facility = get_object_or_404(reach_of(request.user).facilities(), slug=slug)
    if not reach_of(request.user, Role.CREW).covers(facility):
        raise PermissionDenied
    now, needs = timezone.now(), _read_needs(request)
    initial = {
        "unit": request.session.get(_UNIT),
        "eta_minutes": request.GET.get("minutes"),
        "idempotency_key": uuid4(),
    }
    commitments = find_commitments(Facility.objects.filter(pk=facility.pk), now)
    with in_terms(TERMS | own_terms([facility.region_id])), timezone.override(facility.zone):
        data = request.POST if request.method == "POST" else None
        form = NoticeForm(data, initial=initial, needs=needs)
        commitment = commitments.get(slug, NO_COMMITMENT)
        is_child = request.GET.get("age") == "child"
        warnings = find_warnings(facility, needs, now, commitment, is_child=is_child)
    if form.is_valid() and _send(request, form, facility, warnings, now):
        request.session[_UNIT] = form.cleaned_data["unit"]
        return redirect("ambulances")
    user = cast(User, request.user)
    own = _find_own(user).filter(unit=form["unit"].initial or "")
    context = {
        "declined": [one for one in find_declined_notices(user, now) if one.facility == facility],
        "replaced": (own.awaited(now) | own.waiting(now)).first(),
        "facility": facility,
        "form": form,
        "warnings": warnings,
        "is_reachable": facility.pk in find_reachable_ids([facility]),
    }
    return render(request, "incidents/ambulances/notify.html", context)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def ambulances(request: HttpRequest) -> HttpResponse:
    """List the user's notices of the last day, and record an arrival, handover or cancellation."""
    if not reach_of(request.user, Role.CREW):
        raise PermissionDenied
    now, own = timezone.now(), _find_own(cast(User, request.user))
    if request.method == "POST":
        _record_state(request, own, now)
        return redirect("ambulances")
    recent = own.filter(confirmed_at__gt=now - LISTED_FOR).select_related("facility")
    notices = list(recent.order_by("-confirmed_at", "-pk")[:MOST_LISTED])
    with in_terms(TERMS | own_terms([notice.facility.region_id for notice in notices])):
        rows = [build_row(notice, notices, now) for notice in notices]
    unit = request.session.get(_UNIT)
    rows.sort(key=lambda row: (row.notice.unit != unit, not row.is_open))
    context = {"rows": rows, "unit": unit, "expires": now + GREY_AFTER}
    return render(request, "incidents/ambulances/list.html", context)


def _find_own(user: User) -> AssignmentQuerySet:
    return find_updatable_notices(user).filter(confirmed_by=user)


def _read_needs(request: HttpRequest) -> list[str]:
    codes = [code for code in request.GET.getlist("need") if code]
    if len(codes) > MAX_NEEDS:
        raise BadRequest(f"Give at most {MAX_NEEDS} needs.")
    try:
        return list(dict.fromkeys(map(find_need_key, codes)))
    except ValidationError as error:
        raise BadRequest(error.messages[0]) from None


def _send(
    request: HttpRequest, form: NoticeForm, facility: Facility, warnings: Warnings, now: datetime
) -> bool:
    """Send the notice and return true, or else add the reason to the form's errors."""
    user, data = cast(User, request.user), form.cleaned_data
    # The first half of a double tap may have taken the last bed, which is no news to this crew.
    is_expected = _find_own(user).awaited(now).filter(facility=facility, unit=data["unit"]).exists()
    if not is_expected and set(warnings.obstacles) - set(request.POST.getlist("seen")):
        form.add_error(None, _("Not sent yet. The hospital’s status has just changed."))
        return False
    try:
        send_notice(facility, user, now, **data)
    except NoticeNotSentError as error:
        is_shown = error.field in form.fields and not form[error.field].is_hidden
        form.add_error(error.field if is_shown else None, str(error))
        return False
    return True


def _record_state(request: HttpRequest, own: AssignmentQuerySet, now: datetime) -> None:
    form = StateForm(request.POST)
    if not form.is_valid():
        raise BadRequest("Give a notice and its new state.")
    notice = get_object_or_404(own, pk=form.cleaned_data["notice"])
    user, state = cast(User, request.user), form.cleaned_data["state"]
    if state == "arrived":
        mark_arrived([notice], user, now)
    elif state == "handed_over":
        mark_handed_over([notice], user, now)
    else:
        cancel(notice, user, now)
    notice.refresh_from_db()
    if notice.state(now) not in (state, "handed_over" if state == "arrived" else state):
        messages.warning(request, _("That was not recorded, because the notice had just changed."))
