"""Customise Django's admin site, and open it to users with the admin role."""

from typing import Any, NamedTuple

from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, URLResolver, reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _

from accounts.models import Role
from facilities.access import reach_of

from .admin_config import register_admin_pages

# This maps each model to the name and purpose of its pages, in the order of the menu.
_SECTIONS = {
    "facilities.Facility": (
        _("Facilities"),
        _("The hospitals and clinics on the board. Add them one by one, or upload a spreadsheet."),
    ),
    "facilities.Region": (
        _("Regions"),
        _(
            "Groups of facilities, for filters, roles and feeds. To fill one, tick them under "
            "Facilities and choose “Move to a region”."
        ),
    ),
    "accounts.User": (_("People"), _("Who may sign in, and their roles.")),
    "reports.Feed": (
        _("Feeds"),
        _("Web addresses where other systems publish their status, which the board polls."),
    ),
    "reports.HeldReport": (
        _("Held reports"),
        _("Reports that are off the board until you say which facility they are from."),
    ),
    "reports.Document": (
        _("Documents"),
        _("Every file, form and poll that brought something new, and what came of it."),
    ),
    "reports.SavedLayout": (
        _("Saved layouts"),
        _("How people’s spreadsheets are read. Each was saved by importing a file."),
    ),
    "reports.OwnTerm": (
        _("Bed types and services"),
        _("Your own additions to the report form, such as ECMO beds."),
    ),
    "board.PublishedService": (
        _("Published services"),
        _("What anyone may see on the public map, without signing in."),
    ),
    "board.MapLayer": (
        _("Map layers"),
        _("Secret addresses from which another map, such as ArcGIS, reads a region’s status."),
    ),
    "facilities.AuditEntry": (_("Audit log"), _("Who signed in, and who changed what.")),
}
_SETTINGS_SECTION = (
    _("Settings"),
    _("The site’s name, time zone, units, email and text messages."),
)


class AdminSection(NamedTuple):
    url: str
    name: Any
    purpose: Any


class AdminSite(admin.AdminSite):
    index_title = _("Admin")
    enable_nav_sidebar = False
    empty_value_display = "–"

    def has_permission(self, request: HttpRequest) -> bool:
        return bool(reach_of(request.user, Role.ADMIN))

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        context = super().each_context(request)
        models = (model for app in context["available_apps"] for model in app["models"])
        urls = {model["model"]._meta.label: model["admin_url"] for model in models}
        sections = [
            AdminSection(urls[name], *_SECTIONS[name]) for name in _SECTIONS if name in urls
        ]
        if reach_of(request.user, Role.ADMIN).site:
            sections.append(AdminSection(reverse("site-settings"), *_SETTINGS_SECTION))
        section = next((item for item in sections if request.path.startswith(item.url)), None)
        return context | {"sections": sections, "section": section}

    def app_index(self, request: HttpRequest, app_label: str, extra_context: Any = None) -> Any:
        return self.index(request)

    def password_change(self, request: HttpRequest, extra_context: Any = None) -> Any:
        """Redirect to the site's page, since Django's bypasses the audit log and rate limit."""
        return redirect("account_change_password")

    def get_urls(self) -> list[URLPattern | URLResolver]:
        """Drop Django's "view on site" redirect, which would reveal any URL to any admin."""
        register_admin_pages()
        return [url for url in super().get_urls() if getattr(url, "name", "") != "view_on_site"]

    @method_decorator(login_not_required)
    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        """Redirect to the site's sign-in page, which is the only one."""
        if request.user.is_authenticated and not self.has_permission(request):
            raise PermissionDenied
        return redirect_to_login(request.GET.get("next") or reverse("admin:index"))
