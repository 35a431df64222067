"""These views let a facility acknowledge a status request and answer just its questions."""

from functools import partial
from typing import cast

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.models import Role, User
from facilities.access import reach_of
from incidents.models import Asked
from reports.entry.views import report_form
from reports.links.form_view import opened_by_link
from reports.models import Source
from reports.wording import time_text

from .answers import acknowledge, build_drill_state, deliver_answer


@require_POST
def acknowledge_request(request: HttpRequest, pk: int) -> HttpResponse:
    """Record that a reporter has seen the status request, if it is still live."""
    asked, now = _get_own_asked(request, pk), timezone.now()
    if asked.request.is_live(now):
        acknowledge(asked, cast(User, request.user), now)
    return HttpResponse(status=204)


def answer(request: HttpRequest, pk: int) -> HttpResponse:
    """Serve the answer form to a signed-in reporter of the facility."""
    return render_answer_form(
        request, _get_own_asked(request, pk), Source.of(cast(User, request.user))
    )


@opened_by_link
def open_link(request: HttpRequest, token: str) -> HttpResponse:
    """Serve the answer form without sign-in, unless the link is invalid or revoked."""
    asked = Asked.by_token(token)
    if asked is None:
        return render(request, "links/closed.html", status=404)
    if not asked.admits(token):
        return render(request, "links/closed.html", {"fault": "revoked"}, status=410)
    return render_answer_form(request, asked, asked.source)


def _get_own_asked(request: HttpRequest, pk: int) -> Asked:
    facilities = reach_of(request.user, Role.REPORTER).facilities()
    return get_object_or_404(Asked, pk=pk, facility__in=facilities)


def render_answer_form(request: HttpRequest, asked: Asked, source: Source) -> HttpResponse:
    """Serve the request's questions, and take the answer of a source that is already authorised."""
    status_request, facility = asked.request, asked.facility
    if facility.retired_at or not status_request.is_live(timezone.now()):
        return render(
            request, "incidents/requests/ended.html", {"drill": status_request.drill}, status=410
        )
    with timezone.override(facility.zone):
        words = {
            "request": status_request,
            "deadline": time_text(status_request.deadline, year=False),
        }
    return report_form(
        request,
        facility,
        source,
        standalone=source.user is None,
        keys=status_request.keys,
        deliver=partial(deliver_answer, asked),
        heading=_("%(request)s. Please answer by %(deadline)s.") % words,
        drill=build_drill_state(asked) if status_request.drill else None,
    )
