"""Serve the buttons that void and restore, and the page that corrects a past report."""

from typing import cast

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from accounts.models import User
from facilities.access import reach_of
from reports.models import Report
from reports.terms import terms_of
from reports.wording import in_terms

from . import voiding
from .access import get_undoable_document, may_undo_report
from .forms import CorrectionForms


@require_POST
def change_document(request: HttpRequest, pk: int, *, void: bool) -> HttpResponse:
    """Void or restore a document, and go to its page."""
    now = timezone.now()
    document = get_undoable_document(request.user, pk, now)
    try:
        if void:
            outcome = voiding.void_document(document, request.user, now)
        else:
            outcome = voiding.restore_document(document, request.user)
        messages.success(request, str(outcome))
    except voiding.UndoError as error:
        messages.error(request, str(error))
    return redirect("document", pk)


@require_POST
def change_report(request: HttpRequest, slug: str, pk: int, *, void: bool) -> HttpResponse:
    """Void or restore one report, and go to its page."""
    report = _get_undoable_report(request, slug, pk)
    try:
        if void:
            voiding.void_report(report, request.user, timezone.now())
        else:
            voiding.restore_report(report, request.user)
            messages.success(request, _("The report counts again."))
    except voiding.UndoError as error:
        messages.error(request, str(error))
    return redirect("facility-report-detail", slug, pk)


@require_http_methods(["GET", "HEAD", "POST"])
def correct_report(request: HttpRequest, slug: str, pk: int) -> HttpResponse:
    """Let the user change a past report's values, and store the result in its place."""
    report = _get_undoable_report(request, slug, pk)
    if report.is_void:
        messages.error(request, _("This report was undone, so it cannot be corrected."))
        return redirect("facility-report-detail", slug, pk)
    facility, is_posted = report.facility, request.method == "POST"
    with timezone.override(facility.zone), in_terms(terms_of(facility)):
        correction, problem = CorrectionForms(report, request.POST), ""
        if is_posted and not (problem := correction.find_problem()):
            user = cast(User, request.user)
            try:
                voiding.correct_report(report, correction.readings(), user, timezone.now())
            except voiding.UndoError as error:
                problem = str(error)
            else:
                messages.success(
                    request, _("The report was corrected. The original is kept, marked undone.")
                )
                return redirect(facility)
        context = {"report": report, "correction": correction, "problem": problem}
        return render(request, "undo/correct.html", context, status=400 if is_posted else 200)


def _get_undoable_report(request: HttpRequest, slug: str, pk: int) -> Report:
    facility = get_object_or_404(reach_of(request.user).facilities(), slug=slug)
    report = get_object_or_404(Report.with_void, facility=facility, pk=pk)
    if not may_undo_report(request.user, report, timezone.now()):
        raise PermissionDenied
    return report
