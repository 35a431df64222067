"""Decide which pages a device may keep a copy of, for whom, and for how long.

The service worker asks for a copy with the header `Offline-Copy`, which holds the device's time.
The page then leaves out what must not be shown twice, such as messages and banners.
"""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.contrib.sessions.models import Session
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin

from reports.models import ReportLink

USER_ROUTES = ("hospital", "facility-report")
LINK_ROUTES = ("report-link", "report-link-form")


@dataclass(frozen=True)
class OfflinePage:
    """This is a page that opens without a connection: a hospital's own, or its report form."""

    paths: list[str]
    """These are the pages that are kept together, since each leads to the other."""
    manifest: str
    saved_at: int | None
    """In a copy, this is the time on the device's clock, in milliseconds since 1970."""


def find_offline_page(request: HttpRequest) -> OfflinePage | None:
    """Return what the requested page needs to work offline, or `None` if it never does."""
    match = request.resolver_match
    routes: tuple[str, ...]
    if match and match.view_name in USER_ROUTES:
        routes, manifest = USER_ROUTES, "hospital-manifest"
    elif match and match.view_name in LINK_ROUTES:
        routes, manifest = LINK_ROUTES, "report-link-manifest"
    else:
        return None
    return OfflinePage(
        paths=[reverse(route, kwargs=match.kwargs) for route in routes],
        manifest=reverse(manifest, kwargs=match.kwargs),
        saved_at=_read_device_time(request),
    )


def offline_page(request: HttpRequest) -> dict[str, Any]:
    """Return the context for the templates in `offline/`."""
    page = find_offline_page(request)
    if page and page.saved_at:
        # A copy is fetched unseen, so it must not use up a message that waits for the user.
        return {"offline": page, "messages": ()}
    return {"offline": page}


class OfflineCopyMiddleware(MiddlewareMixin):
    """Say whose a copy is, and when it expires. The worker keeps no page without these headers."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        saved_at = _read_device_time(request)
        if saved_at is None or response.status_code != 200 or not find_offline_page(request):
            return response
        assert request.resolver_match
        token = request.resolver_match.kwargs.get("token")
        if ends_at := _find_link_end(token) if token else _find_session_end(request):
            lasts = round((ends_at - timezone.now()).total_seconds() * 1000)
            response["Offline-User"] = "" if token else str(request.user.pk)
            response["Offline-Saved"] = saved_at
            response["Offline-Expires"] = saved_at + lasts  # By the device's clock, too.
        return response


def _read_device_time(request: HttpRequest) -> int | None:
    text = request.headers.get("Offline-Copy", "")
    return int(text) if text.isdecimal() and len(text) <= 15 else None


def _find_link_end(token: str) -> datetime | None:
    link = ReportLink.by_token(token)
    return link.expires_at if link else None


def _find_session_end(request: HttpRequest) -> datetime | None:
    # `request.session.get_expiry_date()` counts from now, not from the sign-in.
    session = Session.objects.filter(pk=request.session.session_key).first()
    return session.expire_date if session else None
