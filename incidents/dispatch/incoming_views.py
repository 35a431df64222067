"""This view serves a hospital's list of incoming patients, and takes its replies."""

from typing import cast

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from accounts.models import Role, User
from facilities.access import reach_of

from .incoming import build_incoming_context, record_replies


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def incoming(request: HttpRequest, slug: str) -> HttpResponse:
    """List a facility's incoming patients, and let its staff accept, count or decline them."""
    facility = get_object_or_404(reach_of(request.user).facilities(), slug=slug)
    if not reach_of(request.user, Role.REPORTER).covers(facility):
        raise PermissionDenied
    now = timezone.now()
    if request.method == "POST":
        record_replies(request, facility, cast(User, request.user), now)
        return redirect("facility-incoming", slug)
    context = build_incoming_context(facility, now) | {
        "facility": facility,
        "action_url": request.path,
        "form_url": reverse("facility-report", args=[slug]),
    }
    with timezone.override(facility.zone):
        return render(request, "incidents/dispatch/incoming.html", context)
