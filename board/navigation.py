"""List the pages in the masthead's navigation, and the role that each requires."""

from typing import Literal, NamedTuple

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_noop as _

from accounts.models import Role, User
from alerts.outbox import unread_by
from facilities.access import highest_role

from .hospital.visitors import find_own_facility

Place = Literal["bar", "wide", "menu"]
"""A link goes in the bar, in the bar only if the window is wide, or in the menu."""

_PAGES: list[tuple[str, str, Role, Place]] = [
    ("board", _("Board"), Role.VIEWER, "bar"),
    ("nearest", _("Nearest"), Role.VIEWER, "bar"),
    ("ambulances", _("Ambulances"), Role.CREW, "wide"),
    ("report", _("Report"), Role.REPORTER, "bar"),
    ("incidents", _("Incidents"), Role.COMMANDER, "wide"),
    ("alerts", _("Alerts"), Role.VIEWER, "wide"),
    ("history", _("History"), Role.VIEWER, "wide"),
    ("services", _("Services"), Role.VIEWER, "wide"),
    ("needs", _("Needs and offers"), Role.VIEWER, "menu"),
    ("sitrep", _("Situation report"), Role.VIEWER, "menu"),
    ("status-requests", _("Status requests"), Role.COMMANDER, "menu"),
    ("suspensions", _("Suspend diversions"), Role.COMMANDER, "menu"),
    ("overdue", _("Overdue"), Role.COMMANDER, "menu"),
    ("all-links", _("Links and posters"), Role.COMMANDER, "menu"),
    ("wall", _("Wall display"), Role.VIEWER, "menu"),
    ("upload", _("Upload a file"), Role.REPORTER, "menu"),
    ("validate", _("Check a file"), Role.VIEWER, "menu"),
    ("admin:index", _("Admin"), Role.ADMIN, "wide"),
    ("api-docs", _("API"), Role.VIEWER, "menu"),
]


class NavigationLink(NamedTuple):
    url: str
    label: str
    place: Place
    is_current: bool
    unread: int


def navigation_links(request: HttpRequest) -> list[NavigationLink]:
    """Return the links that the user's role permits, with the count of unread alerts."""
    user_role = highest_role(request.user) or Role.VIEWER
    unread = {"alerts": unread_by(request.user).count()} if isinstance(request.user, User) else {}
    pages = [
        (reverse(name), label, place, unread.get(name, 0))
        for name, label, role, place in _PAGES
        if user_role in role.and_above()
    ]
    if isinstance(request.user, User) and (own := find_own_facility(request.user)):
        pages.insert(0, (reverse("hospital", args=[own.slug]), _("My hospital"), "bar", 0))
    return [
        NavigationLink(url, label, place, _is_current_page(request.path, url), count)
        for url, label, place, count in pages
    ]


def _is_current_page(path: str, url: str) -> bool:
    return path == url or (url != "/" and (path.startswith(url) or path.endswith(url)))
