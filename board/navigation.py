"""List the pages in the masthead's navigation, and the roles that use each."""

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

# A page has one place for each role: viewer, crew, reporter, commander and admin. `None` hides
# the link from a role that has no use for it. The page itself decides who may open it.
_PAGES: list[tuple[str, str, tuple[Place | None, ...]]] = [
    ("board", _("Board"), ("bar", "bar", "bar", "bar", "bar")),
    ("nearest", _("Nearest"), ("bar", "bar", "bar", "bar", "bar")),
    ("ambulances", _("Notices"), (None, "bar", "menu", "menu", "menu")),
    ("report", _("Report"), (None, None, "bar", "bar", "bar")),
    ("incidents", _("Incidents"), (None, None, None, "wide", "wide")),
    ("alerts", _("Alerts"), ("wide", "wide", "wide", "wide", "wide")),
    ("history", _("History"), ("wide", None, "menu", "wide", "wide")),
    ("services", _("Services"), ("wide", "wide", "wide", "wide", "wide")),
    ("needs", _("Needs and offers"), ("menu", None, "menu", "menu", "menu")),
    ("sitrep", _("Situation report"), ("menu", None, None, "menu", "menu")),
    ("status-requests", _("Status requests"), (None, None, None, "menu", "menu")),
    ("suspensions", _("Suspend diversions"), (None, None, None, "menu", "menu")),
    ("overdue", _("Overdue"), (None, None, None, "menu", "menu")),
    ("all-links", _("Links and posters"), (None, None, None, "menu", "menu")),
    ("wall", _("Wall display"), ("menu", None, "menu", "menu", "menu")),
    ("upload", _("Upload a file"), (None, None, "menu", "menu", "menu")),
    ("validate", _("Check a file"), (None, None, "menu", "menu", "menu")),
    ("admin:index", _("Admin"), (None, None, None, None, "wide")),
    ("api-docs", _("API"), (None, None, "menu", None, "menu")),
]


class NavigationLink(NamedTuple):
    url: str
    label: str
    place: Place
    is_current: bool
    unread: int


def navigation_links(request: HttpRequest) -> list[NavigationLink]:
    """Return the links that the user's role uses, with the count of unread alerts."""
    column = list(Role).index(highest_role(request.user) or Role.VIEWER)
    unread = {"alerts": unread_by(request.user).count()} if isinstance(request.user, User) else {}
    pages = [
        (reverse(name), label, place, unread.get(name, 0))
        for name, label, places in _PAGES
        if (place := places[column])
    ]
    if isinstance(request.user, User) and (own := find_own_facility(request.user)):
        pages.insert(0, (reverse("hospital", args=[own.slug]), _("My hospital"), "bar", 0))
    return [
        NavigationLink(url, label, place, _is_current_page(request.path, url), count)
        for url, label, place, count in pages
    ]


def _is_current_page(path: str, url: str) -> bool:
    return path == url or (url != "/" and (path.startswith(url) or path.endswith(url)))
