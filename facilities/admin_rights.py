"""Check an admin's permission to change the registry, for the admin pages and the API alike.

Each function takes `reach_of(user, Role.ADMIN)`. Those named `check_…` raise a `ValidationError`
that is keyed by field.
"""

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from .access import Reach
from .models import Facility, FacilityQuerySet, Region


def assignable_regions(reach: Reach) -> QuerySet[Region]:
    """Return the regions that the admin may choose in a form or an API request."""
    return Region.objects.all() if reach.site else Region.objects.filter(pk__in=reach.region_ids)


def assignable_facilities(reach: Reach) -> FacilityQuerySet:
    """Return the facilities that the admin may choose in a form or an API request."""
    return reach.facilities()


def may_add(reach: Reach) -> bool:
    """Return whether the admin manages any place in which to add a facility or a region."""
    return reach.has_regions


def may_remove_facility(reach: Reach, facility: Facility) -> bool:
    """Return whether the admin may move, merge or delete the facility.

    Each of these takes the facility out of its region, so it needs that region's admin.
    """
    return reach.covers_region(facility.region_id)


def may_remove_region(reach: Reach, region: Region) -> bool:
    """Return whether the admin may move or delete the region, which needs its parent's admin."""
    return reach.covers_region(region.parent_id)


def check_scope(reach: Reach, region: Region | None, facility: Facility | None) -> None:
    """Check that the admin manages the scope of a role, a feed or the like.

    The scope is a facility, a region or, with neither, the whole site.
    """
    if facility and not reach.covers(facility):
        raise ValidationError({"facility": _("Choose a facility that you manage.")})
    if (region or not facility) and not reach.covers_region(region.pk if region else None):
        raise ValidationError({"region": _("Choose a region or a facility that you manage.")})


def check_facility(reach: Reach, facility: Facility) -> None:
    """Check, before a facility is saved, that the admin may give it its region and parent."""
    stored = Facility.objects.filter(pk=facility.pk).first()
    if stored is None or stored.region_id != facility.region_id:
        if stored and not may_remove_facility(reach, stored):
            raise ValidationError({"region": _("Only its region's admin can move a facility.")})
        if not reach.covers_region(facility.region_id):
            raise ValidationError({"region": _("Choose a region that you manage.")})
    has_new_parent = stored is None or stored.parent_id != facility.parent_id
    if has_new_parent and facility.parent and not reach.covers(facility.parent):
        raise ValidationError({"parent": _("Choose a facility that you manage.")})


def check_region(reach: Reach, region: Region) -> None:
    """Check, before a region is saved, that the admin may give it its parent."""
    stored = Region.objects.filter(pk=region.pk).first()
    if stored and stored.parent_id == region.parent_id:
        return
    if stored and not may_remove_region(reach, stored):
        raise ValidationError({"parent": _("Only an admin above this region can move it.")})
    if not reach.covers_region(region.parent_id):
        raise ValidationError({"parent": _("Choose a region that you manage.")})
