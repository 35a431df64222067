"""Remove the facilities that void documents created, and bring them back.

A removed facility keeps its row, because its void reports refer to it. It gives up its id and
identifiers, so that a better import can create it anew.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import datetime
from typing import Any

from django.db.models import QuerySet

from facilities import audit, former_ids
from facilities.models import AuditEntry, Facility, Identifier, Region
from facilities.places.approximation import clear_approximation
from reports.formats.report import Description
from reports.intake.facility_merge import list_relations_to, merge_facilities
from reports.intake.registry import SlugAllocator
from reports.intake.similarity import compare_places
from reports.models import (
    Document,
    RegistryChange,
    RelayedReading,
    RepeatedRestrictions,
    Retraction,
    bulk,
)

from .registry import ROW_MODELS, Kind, may_be_part_of

Taken = dict[str, Any]
"""A removed facility gave up these fields and rows."""

_NOT_REFERENCES = {
    *ROW_MODELS.values(),
    RelayedReading,
    RepeatedRestrictions,
    Retraction,
    # Only some rows of these count, and they are checked one by one.
    AuditEntry,
    Facility,
    RegistryChange,
}
_TAKEN_FIELDS = ["slug", "parent_id", "region_id", "removed_at"]
_PLACE_FIELDS = ("lat", "lon", "address", "city", "state", "postcode", "country")


def remove_unused(facility_ids: Collection[int], now: datetime) -> int:
    """Remove those facilities that a void document created and nothing else refers to.

    Call this once their void reports have left the derived tables. Returns how many were removed.
    """
    creations = {
        change.facility_id: change
        for change in _load_creations(
            facility_ids, is_removed=False, document__voided_at__isnull=False
        )
        if change.facility_id
    }
    if not creations:
        return 0
    unused = creations.keys() - _find_referenced(creations)
    unused -= _find_listed_since(min(change.document_id for change in creations.values()))
    parents = dict(Facility.objects.exclude(parent=None).values_list("pk", "parent"))
    while needed := unused & {parent for pk, parent in parents.items() if pk not in unused}:
        unused -= needed
    for batch in bulk.batches(unused):
        rows = _take_rows(batch)
        facilities = list(Facility.objects.filter(pk__in=batch))
        for facility in facilities:
            taken = {
                "slug": facility.slug,
                "parent_id": facility.parent_id,
                "region_id": facility.region_id,
            }
            creations[facility.pk].after = taken | rows[facility.pk]
            # No id may contain a tilde, so this one is never in anybody's way.
            facility.slug, facility.parent_id, facility.removed_at = f"~{facility.pk}", None, now
        bulk.update(facilities, _TAKEN_FIELDS)
    bulk.update([creations[pk] for pk in unused], ["after"])
    return len(unused)


def bring_back(facility_ids: Collection[int]) -> dict[Facility, Taken]:
    """Put removed facilities back in the registry, and return each with what it had given up."""
    removed = [
        (change.facility, change.after)
        for change in _load_creations(facility_ids, is_removed=True)
        if change.facility
    ]
    slugs, region_ids = SlugAllocator(), set(Region.objects.values_list("pk", flat=True))
    for facility, taken in removed:
        facility.slug, facility.removed_at = slugs.allocate(taken["slug"]), None
        if taken.get("region_id") in region_ids:
            facility.region_id = taken["region_id"]
    bulk.update([facility for facility, _taken in removed], _TAKEN_FIELDS)
    for facility, taken in removed:
        if taken["parent_id"] and may_be_part_of(facility, taken["parent_id"]):
            facility.parent_id = taken["parent_id"]
            bulk.update([facility], ["parent_id"])
    for kind, model in ROW_MODELS.items():
        rows = [model(**row) for _facility, taken in removed for row in taken.get(kind, ())]
        model._default_manager.bulk_create(rows, ignore_conflicts=True)
    return dict(removed)


def merge_into_successors(
    returned: dict[Facility, Taken], since: datetime, actor: audit.Actor
) -> None:
    """Merge each facility that came back into the one that took its place while it was away.

    That one was added under the same name, or has one of its ids. It may have been renamed or
    merged into another since.
    """
    if not returned:
        return
    namesakes = defaultdict(set)
    for added in Facility.objects.filter(created_at__gte=since).exclude(normal_name=""):
        namesakes[added.normal_name, added.region_id].add(added.pk)
    owners = _index_owners()
    returned_ids = {facility.pk for facility in returned}
    for facility, taken in returned.items():
        ids = [(former_ids.SCHEME, taken["slug"])]
        ids += [(row["scheme"], row["value"]) for row in taken.get(Kind.IDENTIFIER, ())]
        candidates = namesakes[facility.normal_name, facility.region_id].union(
            *(owners[one] for one in ids)
        )
        clear_approximation(facility)
        place = Description(**{name: getattr(facility, name) for name in _PLACE_FIELDS})
        successors = [
            other
            for other in Facility.objects.filter(pk__in=candidates - returned_ids)
            if compare_places(place, other) != "different"
            and len({facility.region_id, other.region_id} - {None}) < 2
        ]
        if len(successors) == 1:
            merge_facilities(successors[0], facility, actor)


def _index_owners() -> defaultdict[tuple[str, str], set[int]]:
    """Return the facilities that have each scheme and value. A current id counts as a former."""
    owners = defaultdict(set)
    for pk, scheme, value in Identifier.objects.values_list("facility", "scheme", "value"):
        owners[scheme, value].add(pk)
    for pk, slug in Facility.objects.values_list("pk", "slug"):
        owners[former_ids.SCHEME, slug].add(pk)
    return owners


def _load_creations(
    facility_ids: Collection[int], *, is_removed: bool, **conditions: Any
) -> Iterator[RegistryChange]:
    creations = RegistryChange.objects.filter(
        kind=Kind.FACILITY, facility__removed_at__isnull=not is_removed, **conditions
    )
    for batch in bulk.batches(facility_ids):
        yield from creations.filter(facility__in=batch).select_related("facility")


def _find_referenced(facility_ids: Collection[int]) -> set[int]:
    """Return the facilities that an admin has edited, or that any table refers to."""
    references: list[tuple[QuerySet[Any], str]] = [
        (AuditEntry.objects.filter(subject_type=Facility._meta.label_lower), "facility"),
        (RegistryChange.objects.filter(document__voided_at=None), "facility"),
    ]
    for relation in list_relations_to(Facility):
        if relation.related_model not in _NOT_REFERENCES:
            references.append((relation.related_model._default_manager.all(), relation.field.name))
    found: set[int] = set()
    for batch in bulk.batches(facility_ids):
        for rows, name in references:
            referring = rows.filter(**{f"{name}__in": batch}).order_by()
            found.update(referring.values_list(name, flat=True).distinct())
    return found


def _find_listed_since(document_id: int) -> set[int]:
    """Return the facilities that later documents name, even if they said nothing new of them."""
    later = Document.objects.filter(pk__gt=document_id, voided_at=None)
    return {
        pk for ids in later.values_list("facility_ids", flat=True).distinct() for pk in ids or ()
    }


def _take_rows(facility_ids: list[int]) -> defaultdict[int, dict[str, list[dict[str, Any]]]]:
    """Delete the facilities' identifiers and local ids, and return them by facility and kind."""
    taken: defaultdict[int, dict[str, list[dict[str, Any]]]] = defaultdict(dict)
    for kind, model in ROW_MODELS.items():
        rows = model._default_manager.filter(facility__in=facility_ids)
        for row in rows.values():
            del row["id"]
            taken[row["facility_id"]].setdefault(str(kind), []).append(row)
        rows.delete()
    return taken
