"""Serve the report form, and the page that chooses the facility to report for."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, cast

from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from accounts.models import Role, User
from facilities.access import reach_of
from facilities.models import Facility, RegionTree
from reports.formats.spelling import clean
from reports.models import Entry, ReportLink, Source
from reports.status.crowding import find_lifetime
from reports.status.merge import FacilityState
from reports.terms import terms_of
from reports.wording import in_terms

from .answers import Answer
from .confirmation import build_confirmation
from .forms import EntryForm
from .layout import keys_to_show
from .sending import DoubtError, NotSentError, is_on_behalf, send, state_of

FACILITIES_PER_PAGE = 50

Deliver = Callable[[Answer, Facility, Source, datetime], Entry]


@dataclass(frozen=True)
class RefusedPost:
    """A post that stored nothing, with the errors to fix or the doubts to confirm."""

    form: EntryForm | None
    """This is `None` if the post could not be read, so that a new form must be shown."""
    errors: Sequence[str] = ()
    doubts: Sequence[str] = ()


@require_safe
def choose_facility(request: HttpRequest) -> HttpResponse:
    """List the facilities that the user may report for, or redirect to the only one."""
    reach = reach_of(request.user, Role.REPORTER)
    if not reach:
        raise PermissionDenied
    facilities = reach.facilities().open()
    if len(first := facilities[:2]) == 1:
        return redirect("facility-report", first[0].slug)
    query = clean(request.GET.get("q", ""))[:200]
    for word in query.split():
        facilities = facilities.filter(Q(name__icontains=word) | Q(city__icontains=word))
    page = Paginator(facilities, FACILITIES_PER_PAGE).get_page(request.GET.get("page"))
    context = {"page": page, "query": query, "is_admin": bool(reach_of(request.user, Role.ADMIN))}
    return render(request, "entry/choose.html", context)


def get_reportable_facility(request: HttpRequest, slug: str) -> Facility:
    """Return an open facility for which the user may report, or else answer 404 or 403."""
    facility = get_object_or_404(reach_of(request.user).facilities().open(), slug=slug)
    if not reach_of(request.user, Role.REPORTER).covers(facility):
        raise PermissionDenied
    return facility


def facility_report(request: HttpRequest, slug: str) -> HttpResponse:
    """Serve a facility's report form to a signed-in user with permission to report for it."""
    facility = get_reportable_facility(request, slug)
    return report_form(request, facility, Source.of(cast(User, request.user)))


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def report_form(
    request: HttpRequest,
    facility: Facility,
    source: Source,
    *,
    standalone: bool = False,
    keys: Collection[str] = (),
    deliver: Deliver = send,
    heading: str = "",
    drill: FacilityState | None = None,
) -> HttpResponse:
    """Serve the form, and take its answer, for a caller who is already authorised.

    With `keys`, it shows and takes those readings alone. A `drill` stands in for the board's state.
    """
    now = timezone.now().replace(microsecond=0)
    terms = terms_of(facility)
    with timezone.override(facility.zone), in_terms(terms):
        result = None
        if request.method == "POST":
            result = _process_post(request, facility, source, now, keys, deliver)
        state = drill or state_of(facility)
        stale_after = RegionTree().stale_after(facility.region_id)
        stale_times = _find_stale_times(state, stale_after, now)
        on_behalf = is_on_behalf(source, facility)
        context = _build_due_context(state, stale_after, now) | {
            "facility": facility,
            "source": source,
            "on_behalf": on_behalf,
            "hospital_url": "" if on_behalf else _find_hospital_url(facility, source),
            "standalone": standalone,
            "heading": heading,
            "keys": keys,
            "drill": drill is not None,
            "can_confirm": all(map(state.values.get, keys)) if keys else bool(state.reported_at),
            "oldest_stale": min(stale_times.values(), default=None),
        }
        if isinstance(result, Entry):
            confirmation = build_confirmation(result, state.values, keys)
            context |= {"entry": result, "confirmation": confirmation}
            return render(request, "entry/sent.html", context)

        if isinstance(result, RefusedPost):
            form, status = result.form, 422
            context |= {"errors": result.errors, "doubts": result.doubts}
        else:
            form, status = result, 200
        if form is None:
            shown = keys or keys_to_show(state.values, terms)
            form = EntryForm.for_readings(facility, shown, state.values, now)
            form.unfolded.update(request.GET.getlist("unfold"))
        if keys:
            form.unfold()
            form.drop_specialties()
        form.mark_stale(stale_times)
        return render(request, "entry/form.html", context | {"form": form}, status=status)


def _find_hospital_url(facility: Facility, source: Source) -> str:
    """Return the address of the hospital's own page, or "" if this source cannot open it."""
    if source.user:
        return reverse("hospital", args=[facility.slug])
    link: ReportLink | None = getattr(source, "link", None)
    return link.get_absolute_url() if link and link.shows_incoming else ""


def _process_post(
    request: HttpRequest,
    facility: Facility,
    source: Source,
    now: datetime,
    keys: Collection[str],
    deliver: Deliver,
) -> Entry | EntryForm | RefusedPost:
    """Return the stored entry, the form with a reading added to it, or why the post is refused."""
    form = EntryForm.from_post(facility, request.POST, now)
    if form is None or (keys and ("add" in request.POST or form.loaded.keys() - set(keys))):
        message = _("That form could not be read, so nothing was sent. Please enter it again.")
        return RefusedPost(form=None, errors=[message])
    if keys:
        form.drop_specialties()
    if "add" in request.POST:
        if form.add(request.POST.get("add", ""), state_of(facility).values):
            return form
        return RefusedPost(form, errors=[_("Choose what to add, or give it a short name.")])
    # A resend is answered as the first was, even if its end time has passed since.
    if entry := Entry.objects.filter(source=source, key=form.key).first():
        return entry
    if not form.is_valid():
        return RefusedPost(form, errors=[_("Fix what is marked below, then send it again.")])
    try:
        return deliver(form.build_answer(), facility, source, now)
    except DoubtError as doubt:
        return RefusedPost(form, doubts=doubt.args)
    except NotSentError as error:
        return RefusedPost(form, errors=error.args)


def _find_stale_times(
    state: FacilityState, stale_after: timedelta, now: datetime
) -> dict[str, datetime]:
    """Return when each stale reading was reported, by its key."""
    if state.reported_at is None:
        return {}
    times = {key: datetime.fromisoformat(at) for key, at in state.times.items()}
    return {
        key: at
        for key, at in times.items()
        if state.values[key] and at + find_lifetime(key, stale_after) <= now
    }


def _build_due_context(
    state: FacilityState, stale_after: timedelta, now: datetime
) -> dict[str, Any]:
    """Return the context that says when the facility last reported, and when it is next due."""
    if state.reported_at is None:
        return {}
    last_reported = datetime.fromisoformat(state.reported_at)
    due = last_reported + stale_after
    return {"last_reported": last_reported, "due": due, "overdue": due <= now}
