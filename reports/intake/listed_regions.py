"""Find the regions that a list names, and create those that its sender may."""

from collections import defaultdict
from functools import cached_property

from django.utils.text import slugify
from django.utils.translation import gettext as _

from facilities.access import Reach
from facilities.models import Region
from reports.formats.spelling import squash
from reports.models import bulk

from .registry import SlugAllocator

REGION_FIELDS = ("name", "slug", "parent_id")


class RegionError(Exception):
    """A region cannot be used. The argument says why, for the sender."""


class ListedRegions:
    """Resolves names to regions within an admin's reach. New regions wait in memory for `save`."""

    def __init__(self, reach: Reach, may_create: bool, parent_id: int | None) -> None:
        self._reach, self._may_create, self._parent_id = reach, may_create, parent_id
        self.created: list[Region] = []

    @cached_property
    def by_pk(self) -> dict[int, Region]:
        return Region.objects.in_bulk()

    def find(self, name: str) -> Region | None:
        """Return the region with this name or id, or `None` if one could be created for it.

        Raise `RegionError` if the name is ambiguous, or the region is not the sender's to use.
        """
        namesakes = self._by_key.get(_build_key(name), [])
        found = [region for region in namesakes if self._is_in_reach(region)]
        if len(found) > 1:
            found = [region for region in found if region.slug == name] or found
        if len(found) > 1:
            ids = ", ".join(region.slug for region in found)
            raise RegionError(
                _("several regions have that name; give one of the ids %(ids)s") % {"ids": ids}
            )
        if not found and (namesakes or not self._may_create):
            raise RegionError(_("it is not one of your regions; ask an admin of the whole site"))
        return found[0] if found else None

    def create(self, name: str) -> Region:
        """Add a region, under the sender's own if they have one."""
        slug = self._slugs.allocate(slugify(name)[:70].strip("-") or "region")
        region = Region(name=name, slug=slug, parent_id=self._parent_id)
        self._by_key[_build_key(name)].append(region)
        self.created.append(region)
        return region

    def save(self) -> None:
        """Insert the new regions. The caller holds the `Sequence` lock, and advances it."""
        rows = [[getattr(region, name) for name in REGION_FIELDS] for region in self.created]
        ids = bulk.insert_for_ids(Region, REGION_FIELDS, rows)
        for region, pk in zip(self.created, ids, strict=True):
            region.pk = pk

    def _is_in_reach(self, region: Region) -> bool:
        return region.pk is None or self._reach.covers_region(region.pk)

    @cached_property
    def _by_key(self) -> defaultdict[str, list[Region]]:
        found = defaultdict(list)
        for region in self.by_pk.values():
            for key in {_build_key(region.name), _build_key(region.slug)}:
                found[key].append(region)
        return found

    @cached_property
    def _slugs(self) -> SlugAllocator:
        return SlugAllocator(region.slug for region in self.by_pk.values())


def _build_key(name: str) -> str:
    """Return what the spellings of a region's name share: "Central Region" gives "central"."""
    words = [word for word in name.replace("-", " ").split() if word.casefold() != "region"]
    return squash(" ".join(words)) or name.casefold()
