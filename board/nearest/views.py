"""Serve the nearest-facility page, and the results fragment that its script refreshes."""

from typing import Any, cast

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe

from accounts.models import Role, User
from board.terms import terms_for_regions
from facilities.access import reach_of
from facilities.models import FacilityQuerySet
from incidents.ambulances.notices import find_declined_notices
from reports.status.patients import Patient
from reports.wording import in_terms, reading_subject

from .choices import list_need_choices
from .forms import MAX_LIMIT, PageForm
from .rows import NearestRow, build_row, describe_all_barred, describe_unplaced
from .search import NearbyFacility, find_nearest

_MINUTES = {10, 15, 20, 30, 45, 60, 90, 120}
_FAR_KM = 500
"""A position farther than this from every facility is probably a mistake."""


@require_safe
@never_cache
@gzip_page
def nearest_page(request: HttpRequest) -> HttpResponse:
    """Show the search form, its map, and the results of any search in the query string."""
    facilities = reach_of(request.user).facilities()
    form = PageForm(request.GET, facilities=facilities)
    with in_terms(terms_for_regions(facilities)):
        context = _build_results_context(request, form)
        context["choices"] = list_need_choices(facilities, form.build_patient())
    context["minutes"] = sorted(_MINUTES | {form.cleaned_data.get("minutes") or min(_MINUTES)})
    context["trauma_levels"] = sorted({1, 2, 3, 4, form.cleaned_data.get("trauma_level") or 1})
    context["has_facilities"] = facilities.open().exists()
    context["landmarks"] = _list_landmarks(facilities)
    return render(request, "board/nearest/page.html", context)


@require_safe
@never_cache
def nearest_answer(request: HttpRequest) -> HttpResponse:
    """Render only the search results, for the page's script."""
    facilities = reach_of(request.user).facilities()
    with in_terms(terms_for_regions(facilities)):
        context = _build_results_context(request, PageForm(request.GET, facilities=facilities))
    return render(request, "board/nearest/answer.html", context)


def _build_results_context(request: HttpRequest, form: PageForm) -> dict[str, Any]:
    if not form.is_valid():
        return {"form": form}
    query = form.build_query()
    if not (query.origin or query.patient.needs or query.patient.trauma_level):
        return {"form": form}
    now = timezone.now()
    result = find_nearest(form.facilities, query, now)
    closest = result.closest_barred
    apart = [*filter(None, [closest]), *(found for found in result.apart if found is not closest)]
    trips = [found.trip for found in (*result.recommended, *result.apart) if found.trip]
    shown = [found.status.id for found in (*result.recommended, *apart)]
    notifiable = reach_of(request.user, Role.CREW).facilities().filter(slug__in=shown)
    slugs = set(notifiable.values_list("slug", flat=True))
    declined = find_declined_notices(cast(User, request.user), now)

    def build_rows(candidates: list[NearbyFacility]) -> list[NearestRow]:
        return [
            build_row(found, query.patient, declined, may_notify=found.status.id in slugs)
            for found in candidates
        ]

    return {
        "form": form,
        "question": query,
        "needed": _describe_patient(query.patient),
        "recommended": build_rows(result.recommended),
        "apart": build_rows(apart),
        "all_barred": describe_all_barred(closest, query),
        "more": min(query.limit * 3, MAX_LIMIT) if result.has_more else 0,
        "estimated": any(trip.estimated for trip in trips),
        "by_road": not all(trip.estimated for trip in trips),
        "unplaced": describe_unplaced(result.unplaced),
        "km_astray": result.nearest_km if result.nearest_km > _FAR_KM else None,
    }


def _describe_patient(patient: Patient) -> list[str]:
    words = [reading_subject(key) for key in patient.needs]
    if patient.trauma_level:
        level = {"need": reading_subject(patient.trauma_key), "level": patient.trauma_level}
        words.append(_("%(need)s, level %(level)d or better") % level)
    return words


def _list_landmarks(facilities: FacilityQuerySet) -> list[tuple[str, float | None, float | None]]:
    """Return facility names and positions to orient the user, as the outline map has no names."""
    return list(facilities.open().exclude(lat=None).order_by().values_list("name", "lat", "lon"))
