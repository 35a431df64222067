"""Show the holder of a report link the facility's form, or why the link no longer works."""

from collections.abc import Callable
from functools import wraps

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt

from reports.entry.views import report_form
from reports.models import ReportLink


def opened_by_link(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Decorate a view whose URL is its password, keeping it from caches, indexes and referrers."""

    @login_not_required
    @csrf_exempt  # No cookie gives authority here: whoever could forge a request holds the link.
    @never_cache
    @wraps(view)
    def wrapper(request: HttpRequest, token: str, **arguments: object) -> HttpResponse:
        response = view(request, token, **arguments)
        response["Referrer-Policy"] = "strict-origin"
        response["X-Robots-Tag"] = "noindex, nofollow"
        return response

    return wrapper


def needs_working_link(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Give a view the token's report link, or answer 404 if it is unknown and 410 if it ended."""

    @opened_by_link
    @wraps(view)
    def wrapper(request: HttpRequest, token: str, **arguments: object) -> HttpResponse:
        link, now = ReportLink.by_token(token), timezone.now()
        if link is None:
            return render(request, "links/closed.html", status=404)
        if fault := link.fault(now):
            return render(request, "links/closed.html", {"fault": fault}, status=410)
        response = view(request, link, **arguments)
        # Mail scanners open links, so only sending counts as use.
        if request.method == "POST" and response.status_code < 400:
            ReportLink.objects.filter(pk=link.pk).update(last_used_at=now)
        return response

    return wrapper


@needs_working_link
def link_form(request: HttpRequest, link: ReportLink) -> HttpResponse:
    """Serve the report form of a link's facility."""
    return report_form(request, link.facility, link.source, standalone=True)
