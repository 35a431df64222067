"""Carry out what was tapped on a hospital's own page."""

from datetime import datetime

from django import forms
from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext as _

from incidents.dispatch.incoming import record_replies
from incidents.models import Asked, StatusRequest
from incidents.requests.answers import acknowledge
from reports.entry.diversions import end_diversion, extend_diversion
from reports.entry.end_times import HOUR
from reports.entry.sending import NotSentError

from .visitors import Visitor


class DiversionActionForm(forms.Form):
    diversion = forms.CharField(max_length=200)
    idempotency_key = forms.UUIDField()
    change = forms.ChoiceField(choices=[("extend", "extend"), ("end", "end")])
    seen_until = forms.DateTimeField(required=False)


def perform_actions(request: HttpRequest, visitor: Visitor, now: datetime) -> None:
    """Act on the posted form. Whatever cannot be done is explained in a message."""
    if "diversion" in request.POST:
        _change_diversion(request, visitor, now)
    elif "seen_request" in request.POST:
        _acknowledge_request(request.POST["seen_request"], visitor, now)
    else:
        record_replies(request, visitor.facility, visitor.source.user, now)


def _acknowledge_request(asked_id: object, visitor: Visitor, now: datetime) -> None:
    live = StatusRequest.objects.live(now)
    for asked in Asked.objects.filter(facility=visitor.facility, request__in=live):
        if str(asked.pk) == asked_id:
            acknowledge(asked, visitor.source.user or visitor.source, now)


def _change_diversion(request: HttpRequest, visitor: Visitor, now: datetime) -> None:
    form = DiversionActionForm(request.POST)
    if not form.is_valid():
        messages.error(request, _("That could not be read, so nothing was changed. Try again."))
        return
    facility, source, posted = visitor.facility, visitor.source, form.cleaned_data
    key, idempotency_key = posted["diversion"], posted["idempotency_key"]
    try:
        if posted["change"] == "end":
            receipt = end_diversion(facility, source, key, now, idempotency_key=idempotency_key)
        else:
            receipt = extend_diversion(
                facility,
                source,
                key,
                HOUR,
                now,
                idempotency_key=idempotency_key,
                seen_until=posted["seen_until"],
            )
    except NotSentError as error:
        messages.error(request, " ".join(error.args))
    else:
        messages.success(request, receipt.message)
