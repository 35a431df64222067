"""Look up the regions of a set of facilities, and those regions' vocabulary."""

from facilities.models import FacilityQuerySet, Region, RegionTree
from reports.formats.vocabulary import TERMS, Term
from reports.terms import own_terms


def terms_for_regions(facilities: FacilityQuerySet) -> dict[str, Term]:
    """Return the built-in terms and those that these facilities' regions have added."""
    return TERMS | own_terms(list_region_ids(facilities))


def regions_containing(facilities: FacilityQuerySet, tree: RegionTree) -> set[Region]:
    """Return the regions that contain one of the facilities, at any depth."""
    return {region for pk in list_region_ids(facilities) for region in tree.lineage(pk)}


def list_region_ids(facilities: FacilityQuerySet) -> list[int | None]:
    """Return the id of each region that has one of the facilities, without repeats."""
    return list(facilities.order_by().values_list("region", flat=True).distinct())
