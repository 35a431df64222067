"""These tags show incidents on the pages of other packages."""

from typing import Any

from django import template
from django.contrib.auth.models import AnonymousUser
from django.utils import timezone

from accounts.models import User
from facilities.models import Facility
from incidents.distribution.committed import committed
from incidents.models import Incident, Triage
from incidents.views.banners import build_page_banners

register = template.Library()


@register.simple_tag
def open_incidents(user: User | AnonymousUser) -> list[tuple[Incident, bool]]:
    """Return each visible open incident and whether the user commands it, with drills last."""
    visible = list(Incident.objects.open().seen_by(user).order_by("drill", "-opened_at"))
    commanded = set(Incident.objects.open().commanded_by(user)) if visible else set()
    return [(incident, incident in commanded) for incident in visible]


@register.inclusion_tag("incidents/live_banners.html", takes_context=True)
def staff_banners(context: template.Context) -> dict[str, Any]:
    """Render the banners that call a hospital's staff to status requests and incoming patients."""
    request = context.get("request")
    if request is None or not hasattr(request, "user"):
        return {}
    return build_page_banners(request, timezone.now())


@register.inclusion_tag("incidents/dispatch/counted.html")
def casualties_counted(facility: Facility) -> dict[str, Any]:
    """Render the casualties sent to a facility that its reported capacity does not include yet."""
    taken = committed([facility.pk], timezone.now()).get(facility.pk, {})
    return {"casualties": Triage.in_words(taken)}
