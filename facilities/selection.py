"""Select the facilities that a page acts on in bulk: one region's, or all that the user manages."""

from dataclasses import dataclass

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.http import urlencode

from accounts.models import Role

from .access import reach_of
from .admin_rights import assignable_regions
from .models import FacilityQuerySet, Region


@dataclass(frozen=True)
class Selection:
    """A selection is some open facilities, with the region that was chosen and those on offer."""

    facilities: FacilityQuerySet
    region: Region | None
    regions: QuerySet[Region]

    @property
    def query(self) -> str:
        """Return the query string that makes the same selection on another page."""
        return "?" + urlencode({"region": self.region.slug}) if self.region else ""


def select_facilities(request: HttpRequest, role: Role) -> Selection:
    """Return the facilities where the user has the role, narrowed by the query's `region`.

    Raise 403 if the user has the role nowhere, and 404 for a region out of their reach.
    """
    reach = reach_of(request.user, role)
    if not reach:
        raise PermissionDenied
    facilities, regions, region = reach.facilities().open(), assignable_regions(reach), None
    if slug := request.GET.get("region"):
        region = get_object_or_404(regions, slug=slug)
        facilities = facilities.in_region(region.pk)
    return Selection(facilities, region, regions)
