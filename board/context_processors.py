"""Provide the context that base.html needs on every page."""

from functools import partial
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest
from django.templatetags.static import static
from django.utils import timezone
from django.utils.html import escape
from django.utils.translation import gettext as _

from accounts.models import Role
from accounts.site_settings import get_site_settings
from facilities.access import reach_of

from .navigation import navigation_links

_OSM_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'


def page_frame(request: HttpRequest) -> dict[str, Any]:
    """Return the name, navigation, clock, base map and exercise flag for a page's frame."""
    # The values are callables, so that a page without the frame pays nothing for it.
    return {
        "site_name": get_site_settings().name,
        "exercise": settings.EXERCISE,
        "navigation": partial(navigation_links, request),
        "may_administer": partial(_may_administer, request),
        "clock": _get_clock_data,
        "base_map": _get_base_map_data,
    }


def _may_administer(request: HttpRequest) -> bool:
    return bool(reach_of(request.user, Role.ADMIN))


def _get_clock_data() -> dict[str, Any]:
    return {
        "now": timezone.now(),
        "zone": timezone.get_current_timezone_name(),
        "durations": {"minutes": _("{count} min"), "hours": _("{count} h")},
        "ages": {
            "now": _("just now"),
            "minutes": _("{count} min ago"),
            "hours": _("{count} h ago"),
            "days": _("{count} days ago"),
            "years": _("{count} years ago"),
        },
    }


def _get_base_map_data() -> dict[str, str]:
    return {
        "outlines": static("map/base.json"),
        "tiles": settings.TILE_URL,
        "tileCredit": _format_tile_credit(),
        "zoomIn": _("Zoom in"),
        "zoomOut": _("Zoom out"),
    }


def _format_tile_credit() -> str:
    """Return the attribution for the map tiles as HTML, which is what Leaflet takes."""
    host = (urlsplit(settings.TILE_URL).hostname or "").removeprefix("{s}.")
    if host.endswith(".openstreetmap.org") and not settings.TILE_CREDIT:
        return _OSM_CREDIT
    return escape(settings.TILE_CREDIT or host)
