"""Serve the wall display, which shows the board's data to be read across a room."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from facilities.access import Reach, reach_of
from facilities.models import RegionTree

from .board import page_data


@require_safe
@never_cache
def wall(request: HttpRequest) -> HttpResponse:
    """Show the wall display, optionally for one region, and keep its session from expiring."""
    # Saving the session renews it, and an open wall asks again every hour.
    request.session.modified = True
    reach = reach_of(request.user)
    context = page_data(reach)
    if slug := request.GET.get("region"):
        context |= _build_region_context(reach, slug)
    return render(request, "board/wall.html", context)


def _build_region_context(reach: Reach, slug: str) -> dict[str, object]:
    """Return a region with its own and its subregions' ids, or raise 404 if out of reach."""
    tree = RegionTree()
    region = next((region for region in tree.regions.values() if region.slug == slug), None)
    if region is None or not reach.covers_region(region.pk):
        raise Http404
    return {"region": region, "regions": [tree.regions[pk].slug for pk in tree.within([region.pk])]}
