"""Show a hospital's staff banners for status requests and incoming patients on every page."""

from datetime import datetime
from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import Resolver404, resolve, reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts.models import Role, User
from facilities.access import reach_of
from incidents.dispatch.rows import group_assignments
from incidents.models import Asked, Assignment, StatusRequest
from reports.links.form_view import needs_working_link
from reports.models import ReportLink

_REQUESTS_SHOWN = 3


@require_safe
@never_cache
def banners(request: HttpRequest) -> HttpResponse:
    """Render the banners alone, so that an open page can refresh them."""
    context = build_banners(request.user, request.GET.get("at", ""), timezone.now())
    return render(request, "incidents/banners.html", context)


@needs_working_link
@require_safe
def link_banner(request: HttpRequest, link: ReportLink) -> HttpResponse:
    """Render a report link's banner alone, so that its open form can refresh it."""
    if not link.shows_incoming:
        raise PermissionDenied
    context = _build_link_banner(link, request.GET.get("at", ""), timezone.now())
    return render(request, "incidents/link_banner.html", context)


def build_page_banners(request: HttpRequest, now: datetime) -> dict[str, Any]:
    """Return the banners of the link whose form is open, or else those of the signed-in user."""
    match = request.resolver_match
    if match and match.url_name in ("report-link-form", "report-link-answer"):
        link = ReportLink.by_token(match.kwargs["token"])
        if link and link.shows_incoming and not link.fault(now):
            return _build_link_banner(link, str(match.kwargs.get("pk", "")), now)
    return build_banners(request.user, request.path, now)


def _build_link_banner(link: ReportLink, open_request: str, now: datetime) -> dict[str, Any]:
    """Count what the facility has yet to acknowledge, apart from the request being answered."""
    unseen = {"facility": link.facility, "acknowledged_at": None}
    live = StatusRequest.objects.live(now)
    asked = Asked.objects.filter(request__in=live, answered_at=None, **unseen)
    requests = sum(str(one.pk) != open_request for one in asked)
    return {
        "listens": True,
        "url": reverse("report-link-banner", args=[link.token]),
        "page": open_request,
        "link": link,
        "unacknowledged": requests + Assignment.objects.awaited(now).filter(**unseen).count(),
    }


def build_banners(user: User | AnonymousUser, page: str, now: datetime) -> dict[str, Any]:
    """Return the context of the user's banners, or an empty one if the user never gets any.

    A region's commanders send requests, so they are not alerted to them. `page` is the path that is
    open, where a banner that leads to it would only mislead.
    """
    reporter_reach = reach_of(user, Role.REPORTER)
    if not reporter_reach:
        return {}
    own_ids, commander_reach = reporter_reach.facility_ids, reach_of(user, Role.COMMANDER)
    if reporter_reach == commander_reach and not own_ids:
        return {}
    waiting = Asked.objects.filter(
        Q(facility__in=own_ids) | ~Q(facility__in=commander_reach.facilities()),
        facility__in=reporter_reach.facilities().open(),
        request__in=StatusRequest.objects.live(now),
        answered_at=None,
    ).select_related("facility", "request__incident")
    # A hospital's own page shows all of its calls itself.
    shown_there = Q(facility__slug=_find_hospital_slug(page))
    asked = list(waiting.exclude(shown_there).order_by("-pk"))
    # Only a hospital's own staff see these, not all who may report on its behalf.
    awaited = Assignment.objects.awaited(now).filter(facility__in=own_ids).exclude(shown_there)
    convoys = [
        convoy
        for convoy in group_assignments(awaited, now)
        if page != reverse("facility-incoming", args=[convoy.facility.slug])
    ]
    asked = [one for one in asked if page != reverse("status-request-answer", args=[one.pk])]
    notices = list(awaited.ambulances().filter(acknowledged_at=None).select_related("facility"))
    return {
        "listens": True,
        "url": reverse("status-request-banner"),
        "page": page,
        "convoys": convoys,
        "notices": notices,
        "waiting": asked[:_REQUESTS_SHOWN],
        "more": len(asked[_REQUESTS_SHOWN:]),
        "count": len(convoys) + len(notices) + len(asked),
        "has_patients": bool(convoys or notices),
    }


def _find_hospital_slug(page: str) -> str:
    """Return the id of the facility whose own page has this path, or else ""."""
    try:
        match = resolve(page)
    except Resolver404:
        return ""
    return str(match.kwargs["slug"]) if match.url_name == "hospital" else ""
