"""Decide who may see or do what. Pages, the API, exports and intake all call `reach_of`."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet

from accounts.models import Role, User
from accounts.prepared_queries import PreparedQuery

from .models import Facility, FacilityQuerySet, Grant, RegionTree

_GRANTS = PreparedQuery(lambda: Grant.objects.values_list("user", "role", "region", "facility"))


@dataclass(frozen=True)
class Reach:
    """A reach is the scope of a permission: the whole site, or some regions and facilities."""

    site: bool = False
    region_ids: frozenset[int] = frozenset()
    facility_ids: frozenset[int] = frozenset()

    @classmethod
    def over(cls, scopes: Iterable[tuple[int | None, int | None]]) -> "Reach":
        """Build a reach from pairs of a region id and a facility id.

        A pair with neither id means the whole site. A region includes its subregions.
        """
        scopes = list(scopes)
        if (None, None) in scopes:
            return cls(site=True)
        regions = [region for region, _ in scopes if region]
        return cls(
            region_ids=RegionTree().within(regions) if regions else frozenset(),
            facility_ids=frozenset(facility for _, facility in scopes if facility),
        )

    def __bool__(self) -> bool:
        return bool(self.site or self.region_ids or self.facility_ids)

    @property
    def only_facility_id(self) -> int | None:
        """Return the id of the facility, if the reach is that one facility and nothing else."""
        if self.site or self.region_ids or len(self.facility_ids) != 1:
            return None
        return next(iter(self.facility_ids))

    def covers(self, facility: Facility) -> bool:
        """Return whether the facility is inside this reach."""
        return (
            self.site or facility.region_id in self.region_ids or facility.pk in self.facility_ids
        )

    @property
    def has_regions(self) -> bool:
        """Return whether the reach holds a region or the whole site, and not just facilities."""
        return self.site or bool(self.region_ids)

    def covers_region(self, region_id: int | None) -> bool:
        """Return whether the region is inside this reach. Only the whole site covers `None`."""
        return self.site or region_id in self.region_ids

    def overlaps(self, other: "Reach") -> bool:
        """Return whether the two share a region. The whole site overlaps any reach at all."""
        if self.site or other.site:
            return bool(self and other)
        return not self.region_ids.isdisjoint(other.region_ids)

    def facilities(self, *, include_removed: bool = False) -> FacilityQuerySet:
        """Return the facilities in this reach, including retired ones."""
        facilities = Facility.with_removed.all() if include_removed else Facility.objects.all()
        if self.site:
            return facilities
        return facilities.filter(Q(region__in=self.region_ids) | Q(pk__in=self.facility_ids))

    def grants(self) -> QuerySet[Grant]:
        """Return the grants whose scope lies entirely inside this reach."""
        inside = Q(region__in=self.region_ids) | Q(facility__in=self.facilities())
        return Grant.objects.all() if self.site else Grant.objects.filter(inside)


def reach_of(user: User | AnonymousUser, role: Role = Role.VIEWER) -> Reach:
    """Return the part of the registry where the user has this role or a higher one.

    Every permission check starts here. An anonymous or deactivated user gets an empty reach.
    """
    if not isinstance(user, User) or not user.is_active:
        return Reach()
    if user.is_superuser:
        return Reach(site=True)
    roles, grants = role.and_above(), _GRANTS.rows(user=user.pk)
    return Reach.over((region, facility) for _, held, region, facility in grants if held in roles)


def require_site_admin(user: User | AnonymousUser) -> None:
    """Raise 403 unless the user administers the whole site."""
    if not reach_of(user, Role.ADMIN).site:
        raise PermissionDenied


def highest_role(user: User | AnonymousUser) -> Role | None:
    """Return the highest role that the user has on any part of the site.

    Use it to choose what to offer in menus, never to check a permission.
    """
    if not isinstance(user, User):
        return None
    held = set(user.grants.values_list("role", flat=True))
    return next((role for role in reversed(Role) if role in held or user.is_superuser), None)
