"""Remove the regions that a void document created, and bring them back."""

from facilities.models import AuditEntry, Facility, Region
from reports.intake.facility_merge import list_relations_to
from reports.intake.registry import SlugAllocator
from reports.models import Document, bulk

from .registry import Kind


def remove_unused(document: Document) -> None:
    """Delete the document's unused regions. Call it after the facilities go."""
    for change in document.registry_changes.filter(kind=Kind.REGION):
        region = Region.objects.filter(pk=change.after["id"]).first()
        if region and not _is_in_use(region):
            # The admin of the region around it can then still see the document, and restore it.
            Facility.with_removed.filter(region=region).update(region=region.parent_id)
            region.delete()


def bring_back(document: Document) -> None:
    """Create the document's regions again, or use those that have since taken their names."""
    successors = {}
    for change in document.registry_changes.filter(kind=Kind.REGION):
        row = change.after
        if Region.objects.filter(pk=row["id"]).exists():
            continue
        parent = Region.objects.filter(pk=row["parent_id"]).first()
        if namesake := Region.objects.filter(name=row["name"], parent=parent).first():
            successors[row["id"]] = namesake.pk
        else:
            slugs = SlugAllocator(Region.objects.values_list("slug", flat=True))
            slug = slugs.allocate(row["slug"])
            Region.objects.create(pk=row["id"], name=row["name"], slug=slug, parent=parent)
    if successors:
        changes = list(document.registry_changes.filter(kind__in=(Kind.FACILITY, Kind.FACTS)))
        for change in changes:
            if change.after and change.after.get("region_id") in successors:
                change.after["region_id"] = successors[change.after["region_id"]]
        bulk.update(changes, ["after"])


def _is_in_use(region: Region) -> bool:
    """Return whether an admin has edited the region, or any table refers to it."""
    edits = AuditEntry.objects.filter(subject_type=Region._meta.label_lower, region=region)
    return edits.exists() or any(
        relation.related_model._default_manager.filter(**{relation.field.name: region}).exists()
        for relation in list_relations_to(Region)
        if relation.related_model is not AuditEntry
    )
