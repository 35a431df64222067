"""Let a facility's commanders and admins make, print and revoke its report links."""

from datetime import timedelta
from typing import Any, cast

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts import mail
from accounts.models import Role, User
from facilities.access import reach_of
from facilities.links import gives_loopback_links
from facilities.models import Facility
from facilities.selection import select_facilities
from reports.formats.spelling import one_line
from reports.models import ReportLink

from .issuing import USUAL_LIFE, issue_link, revoke_link, set_shows_incoming
from .posters import (
    Poster,
    choose_poster_links,
    find_unlinked,
    find_working_links,
    issue_missing_links,
)

_LIFETIMES = {1: _("A day"), 7: _("A week"), 30: _("30 days"), 90: _("90 days"), 365: _("A year")}
_ENDED_SHOWN = 20
_POSTERS_PER_PAGE = 200


class LinkForm(forms.Form):
    label = forms.CharField(
        label=_("Who or where it is for"),
        max_length=80,
        help_text=_("Such as “ED desk”. The history names it beside each report."),
    )
    days = forms.TypedChoiceField(
        label=_("Works for"), choices=_LIFETIMES.items(), coerce=int, initial=USUAL_LIFE.days
    )
    # The box turns the option off, so a post that does not know of it gets the default.
    form_only = forms.BooleanField(
        label=_("Report form only"),
        required=False,
        help_text=_("Hides status requests and incoming patients."),
    )

    def clean_label(self) -> str:
        return one_line(self.cleaned_data["label"])

    def get_link_options(self) -> dict[str, Any]:
        """Return the choices as keyword arguments of `issue_link`."""
        return {
            "lasts": timedelta(days=self.cleaned_data["days"]),
            "label": self.cleaned_data["label"],
            "shows_incoming": not self.cleaned_data["form_only"],
        }


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def all_links(request: HttpRequest) -> HttpResponse:
    """List many facilities' working links. A post makes those missing, and leads to the posters."""
    selection, now = select_facilities(request, Role.COMMANDER), timezone.now()
    data = request.POST if request.method == "POST" else None
    form = LinkForm(data, initial={"label": _("Poster"), "days": max(_LIFETIMES)}, label_suffix="")
    if form.is_valid():
        user = cast(User, request.user)
        issue_missing_links(selection.facilities, user, now, **form.get_link_options())
        return redirect(reverse("all-posters") + selection.query)
    links = find_working_links(selection.facilities, now)
    context = {
        "selection": selection,
        "form": form,
        "links": [(link, _build_url(request, link)) for link in links],
        "unlinked": find_unlinked(selection.facilities, now).count(),
        "is_loopback": gives_loopback_links(request),
    }
    return render(request, "links/all.html", context, status=400 if form.is_bound else 200)


@require_safe
@never_cache
def all_posters(request: HttpRequest) -> HttpResponse:
    """Render a poster for each facility that has a working link, to print on a sheet each."""
    selection, now = select_facilities(request, Role.COMMANDER), timezone.now()
    links = choose_poster_links(selection.facilities, now)
    posters = [Poster(link, _build_url(request, link)) for link in links]
    context = {
        "selection": selection,
        "page": Paginator(posters, _POSTERS_PER_PAGE).get_page(request.GET.get("page")),
        "unlinked": find_unlinked(selection.facilities, now).count(),
        "is_loopback": gives_loopback_links(request),
    }
    return render(request, "links/posters.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def links_page(request: HttpRequest, slug: str) -> HttpResponse:
    """List a facility's report links, and issue a new one on a post."""
    facility, now = _get_facility_or_404(request, slug), timezone.now()
    form = LinkForm(request.POST if request.method == "POST" else None, label_suffix="")
    if form.is_valid() and not facility.retired_at:
        link = issue_link(facility, cast(User, request.user), now, **form.get_link_options())
        return redirect("facility-link", slug, link.pk)
    links = ReportLink.objects.filter(source__facility=facility).order_by("-made_at", "-pk")
    rows = [(link, link.fault(now)) for link in links.select_related("source__facility", "made_by")]
    working, ended = [row for row in rows if not row[1]], [row for row in rows if row[1]]
    context = {
        "facility": facility,
        "form": form,
        "rows": working + ended[:_ENDED_SHOWN],
        "is_loopback": gives_loopback_links(request),
    }
    with timezone.override(facility.zone):
        return render(request, "links/list.html", context, status=400 if form.is_bound else 200)


@require_safe
@never_cache
def link_sheet(request: HttpRequest, slug: str, pk: int) -> HttpResponse:
    """Render a working link as a printable sheet with a QR code."""
    link = _get_link_or_404(request, slug, pk)
    if link.fault(timezone.now()):
        messages.warning(request, _("That link no longer works, so it cannot be printed."))
        return redirect("facility-links", slug)
    context = {
        "facility": link.facility,
        "link": link,
        "poster": Poster(link, _build_url(request, link)),
        "is_loopback": gives_loopback_links(request),
    }
    return render(request, "links/sheet.html", context)


@require_POST
def revoke(request: HttpRequest, slug: str, pk: int) -> HttpResponse:
    link = _get_link_or_404(request, slug, pk)
    revoke_link(link, cast(User, request.user), timezone.now())
    message = _("“%(link)s” is revoked. Take down any printed copies.")
    messages.success(request, message % {"link": link.label or link})
    return redirect("facility-links", slug)


@require_POST
def change(request: HttpRequest, slug: str, pk: int) -> HttpResponse:
    """Switch a link between the hospital's own page and the report form alone."""
    link = _get_link_or_404(request, slug, pk)
    shows_incoming = request.POST.get("shows_incoming") == "yes"
    set_shows_incoming(link, cast(User, request.user), shows_incoming=shows_incoming)
    return redirect("facility-links", slug)


def _build_url(request: HttpRequest, link: ReportLink) -> str:
    return mail.absolute_url(request, link.get_absolute_url())


def _get_facility_or_404(request: HttpRequest, slug: str) -> Facility:
    return get_object_or_404(reach_of(request.user, Role.COMMANDER).facilities(), slug=slug)


def _get_link_or_404(request: HttpRequest, slug: str, pk: int) -> ReportLink:
    return get_object_or_404(
        ReportLink, pk=pk, source__facility=_get_facility_or_404(request, slug)
    )
