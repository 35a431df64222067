"""Download the facilities that the board shows."""

from django import forms
from django.conf import settings
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST

from board.forms import MomentField
from facilities.access import reach_of
from reports.exports import FORMATS, download, export
from reports.formats.emptiness import describe_emptiness
from reports.status import status_as_of, status_now


class ExportForm(forms.Form):
    format = forms.ChoiceField(choices=[(name, name) for name in FORMATS])
    ids = forms.CharField(required=False)
    as_of = MomentField(required=False)
    warn_if_empty = forms.BooleanField(required=False)
    """A browser shows no header of a download, so the board asks for a page instead."""


@require_POST  # Thousands of ids do not fit in a URL.
def export_shown(request: HttpRequest) -> HttpResponse:
    """Export the facilities with the posted ids, in that order, if the user may see them."""
    form = ExportForm(request.POST)
    if not form.is_valid():
        raise BadRequest(form.errors.as_text())
    format, as_of, now = form.cleaned_data["format"], form.cleaned_data["as_of"], timezone.now()
    facilities = reach_of(request.user).facilities()
    snapshot = status_as_of(facilities, as_of) if as_of else status_now(facilities, now)
    by_id = {status.id: status for status in snapshot.facilities}
    snapshot.facilities = [by_id.pop(id) for id in form.cleaned_data["ids"].split() if id in by_id]
    written = export(snapshot, format, now)
    if form.cleaned_data["warn_if_empty"] and (reason := describe_emptiness(written)):
        context = {"form": form, "reason": reason, "has_file": bool(written.data)}
        return render(request, "board/empty_export.html", context)
    name = f"status-{timezone.localtime(as_of or now):%Y-%m-%d-%H%M}.{FORMATS[format].suffix}"
    if settings.EXERCISE:
        name = f"exercise-{name}"
    response = download(written, format)
    response["Content-Disposition"] = content_disposition_header(True, name) or ""
    return response
