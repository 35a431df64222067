"""Serve the service worker, and the manifests that let a phone install a hospital's page."""

import json
import re

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.templatetags.static import static
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts.site_settings import get_site_settings
from facilities.models import Facility
from reports.entry.views import get_reportable_facility
from reports.links.form_view import needs_working_link
from reports.models import ReportLink

from .assets import find_assets
from .copies import LINK_ROUTES, USER_ROUTES

_MASTHEAD_COLOUR, _PAGE_COLOUR = "#0f2137", "#f3f5f8"  # As in tokens.css.


@login_not_required
@require_safe
@never_cache
def service_worker(request: HttpRequest) -> HttpResponse:
    """Serve the worker's settings from the root, since it controls only the pages below it."""
    assets = find_assets()
    site = {
        "assets": assets.urls,
        "version": assets.version,
        "userPages": _build_pattern(USER_ROUTES),
        "linkPages": _build_pattern(LINK_ROUTES),
        "signOut": reverse("account_logout"),
    }
    worker = static("js/offline/worker.js")
    script = f"self.site = {json.dumps(site)};\nimportScripts({json.dumps(worker)});\n"
    return HttpResponse(script, content_type="text/javascript")


@require_safe
@never_cache
def hospital_manifest(request: HttpRequest, slug: str) -> HttpResponse:
    """Describe a hospital's own page as an app, for a user who may report for it."""
    facility = get_reportable_facility(request, slug)
    # The scope takes in the sign-in page, so that an installed app can sign in again.
    return _build_manifest(facility, start=reverse("hospital", args=[slug]), scope="/")


@needs_working_link
@require_safe
def link_manifest(request: HttpRequest, link: ReportLink) -> HttpResponse:
    """Describe a working report link as an app."""
    address = link.get_absolute_url()
    return _build_manifest(link.facility, start=address, scope=address)


def _build_manifest(facility: Facility, start: str, scope: str) -> HttpResponse:
    manifest = {
        "id": start,
        "name": f"{facility.name} · {get_site_settings().name}",
        "short_name": facility.name,
        "start_url": start,
        "scope": scope,
        "display": "standalone",
        "theme_color": _MASTHEAD_COLOUR,
        "background_color": _PAGE_COLOUR,
        "icons": [
            {
                "src": static(f"icons/app-{size}.png"),
                "sizes": f"{size}x{size}",
                "type": "image/png",
                "purpose": "any maskable",
            }
            for size in (192, 512)
        ],
    }
    return JsonResponse(manifest, content_type="application/manifest+json")


def _build_pattern(routes: tuple[str, ...]) -> str:
    """Return a regular expression for the paths of routes that each take one argument."""
    paths = (re.escape(reverse(route, args=["ARGUMENT"])) for route in routes)
    return f"^({'|'.join(paths)})$".replace("ARGUMENT", "[^/]+")
