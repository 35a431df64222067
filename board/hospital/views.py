"""Serve a hospital's own page, and take its actions, for signed-in staff and for report links."""

from typing import cast

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from accounts.models import User
from incidents.models import Asked
from incidents.requests.reply_views import render_answer_form
from reports.entry.views import get_reportable_facility, report_form
from reports.links.form_view import needs_working_link
from reports.models import ReportLink
from reports.terms import terms_of
from reports.wording import in_terms

from .actions import perform_actions
from .page import build_page_context
from .visitors import Visitor


@never_cache
def hospital(request: HttpRequest, slug: str) -> HttpResponse:
    """Show a facility's own page to a user who may report for it."""
    return _serve_page(request, _get_staff_visitor(request, slug))


def hospital_action(request: HttpRequest, slug: str) -> HttpResponse:
    return _serve_action(request, _get_staff_visitor(request, slug))


@needs_working_link
def open_link(request: HttpRequest, link: ReportLink) -> HttpResponse:
    """Show the facility's own page, or only its report form if that is all that the link opens."""
    if not link.shows_incoming:
        return report_form(request, link.facility, link.source, standalone=True)
    return _serve_page(request, Visitor.of_link(link))


@needs_working_link
def link_action(request: HttpRequest, link: ReportLink) -> HttpResponse:
    if not link.shows_incoming:
        raise PermissionDenied
    return _serve_action(request, Visitor.of_link(link))


@needs_working_link
def link_answer(request: HttpRequest, link: ReportLink, pk: int) -> HttpResponse:
    """Serve the form that answers one of the facility's status requests."""
    if not link.shows_incoming:
        raise PermissionDenied
    asked = get_object_or_404(Asked, pk=pk, facility=link.facility)
    return render_answer_form(request, asked, link.source)


def _get_staff_visitor(request: HttpRequest, slug: str) -> Visitor:
    facility = get_reportable_facility(request, slug)
    return Visitor.of_user(cast(User, request.user), facility)


@require_http_methods(["GET", "HEAD", "POST"])
def _serve_page(request: HttpRequest, visitor: Visitor) -> HttpResponse:
    """Render the page. A post is a report, such as "No change", which the report form takes."""
    facility = visitor.facility
    if request.method == "POST":
        return report_form(request, facility, visitor.source, standalone=bool(visitor.link))
    with timezone.override(facility.zone), in_terms(terms_of(facility)):
        return render(request, "hospital/page.html", build_page_context(visitor, timezone.now()))


@require_POST
def _serve_action(request: HttpRequest, visitor: Visitor) -> HttpResponse:
    with timezone.override(visitor.facility.zone):
        perform_actions(request, visitor, timezone.now())
    return redirect(visitor.page_url)
