"""These views list incidents, on the commander's page and in the board's strip."""

from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from accounts.models import Role, User
from facilities.access import reach_of
from incidents.lifecycle import open_incident
from incidents.models import Incident

from .forms import OpeningForm
from .mapping import list_landmarks

_CLOSED_PER_PAGE = 20


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def incidents(request: HttpRequest) -> HttpResponse:
    """List the incidents that the user commands, and handle opening a new one."""
    reach = reach_of(request.user, Role.COMMANDER)
    if not reach or not isinstance(request.user, User):
        raise PermissionDenied
    form = OpeningForm(request.POST or None, reach)
    if form.is_valid():
        return redirect(open_incident(form.build_incident(), request.user, timezone.now()))
    commanded = Incident.objects.commanded_by(request.user).select_related("region")
    closed = Paginator(commanded.exclude(closed_at=None).order_by("-closed_at"), _CLOSED_PER_PAGE)
    context = {
        "form": form,
        "may_open": reach.has_regions,
        "open": commanded.open().order_by("-opened_at"),
        "closed": closed.get_page(request.GET.get("page")),
        "landmarks": list_landmarks(reach.facilities().open()),
    }
    return render(request, "incidents/list.html", context)


@never_cache
@require_safe
def strip(request: HttpRequest) -> HttpResponse:
    """Render the board's strip of open incidents alone, so that the page can refresh it."""
    return render(request, "incidents/strip.html")
