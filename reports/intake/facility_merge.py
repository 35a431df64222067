"""Merge two duplicate facilities into one, with the history of both."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import Max, Model
from django.utils import timezone
from django.utils.translation import gettext as _

from facilities import audit
from facilities.former_ids import keep_former_id
from facilities.models import Facility, Sequence
from facilities.names import normalise
from facilities.places.approximation import approximate_position, clear_approximation
from reports.formats.report import DESIGNATED
from reports.links import revoke_link
from reports.models import Document, HeldReport, RegistryChange, ReportLink
from reports.site_reading import read_document
from reports.status import derive

from .hidden_restrictions import reinstate_restrictions
from .holding import description_digest
from .similarity import compare_places, identity

_FILLABLE_FIELDS = (
    "kind",
    "region",
    "address",
    "city",
    "state",
    "postcode",
    "country",
    "phone",
    "time_zone",
)


@transaction.atomic
def merge_facilities(kept: Facility, duplicate: Facility, actor: audit.Actor) -> Facility:
    """Merge `duplicate` into `kept`, delete it, and return the updated `kept`.

    Every row that pointed at the duplicate then points at `kept`, whose own details win. Raises
    `ValidationError` unless they are two facilities that still exist.
    """
    Sequence.lock()
    found = Facility.objects.in_bulk([kept.pk, duplicate.pk])
    if len(found) != 2:
        raise ValidationError(_("Choose two facilities to merge."))
    kept, duplicate = found[kept.pk], found[duplicate.pk]
    before = audit.snapshot(kept)

    _revoke_dead_links(kept, duplicate, actor)
    _remember_descriptions(duplicate)
    _fill_gaps(kept, duplicate)
    kept.save()
    # What a document did to the duplicate must not be reverted on the facility that is kept.
    RegistryChange.objects.filter(facility=duplicate).delete()
    for relation in list_relations_to(Facility):
        _repoint(relation, kept, duplicate)
    _repoint_documents(kept, duplicate)
    keep_former_id(kept, duplicate.slug)
    kept.merged.create(former_pk=duplicate.pk)

    after = {**audit.snapshot(kept), "duplicate": f"{duplicate.name} ({duplicate.slug})"}
    audit.record(actor, "merged a duplicate into", kept, before=before, after=after)
    duplicate.delete()
    derive.rebuild([kept.pk])
    reinstate_restrictions([kept], Sequence.current())
    return kept


def list_relations_to(model: type[Model]) -> list[Any]:
    """Return each foreign key to a model, including those behind many-to-many fields."""
    fields = model._meta.get_fields(include_hidden=True)
    return [f for f in fields if f.auto_created and (f.one_to_many or f.one_to_one)]


def _revoke_dead_links(kept: Facility, duplicate: Facility, actor: audit.Actor) -> None:
    """Revoke a retired facility's links, which would work again as part of an open one."""
    retired = [facility for facility in (kept, duplicate) if facility.retired_at]
    now = timezone.now()
    links = ReportLink.objects.filter(source__facility__in=retired, expires_at__gt=now)
    for link in links.select_related("source__facility"):
        revoke_link(link, actor, now)


def _remember_descriptions(duplicate: Facility) -> None:
    """Record how each source last described the duplicate, as matching a held report would.

    Otherwise a source that knows it only by name would add it again with its next report.
    """
    latest = duplicate.reports.values("source").annotate(last=Max("document")).values("last")
    for document in Document.objects.filter(pk__in=latest).exclude(compressed=b"").iterator():
        alike = {
            identity(report.facility): report
            for report in read_document(document.original()).reports
            if normalise(report.facility.name) == duplicate.normal_name
            and compare_places(report.facility, duplicate) != "different"
        }
        if len(alike) == 1:  # Of several namesakes, the document does not say which it was.
            identity_key, report = alike.popitem()
            HeldReport.objects.create(
                document=document,
                source_id=document.source_id,
                facility=duplicate,
                name=report.facility.label,
                identity=identity_key,
                digest=description_digest(report),
                content=report,
            )


def _fill_gaps(kept: Facility, duplicate: Facility) -> None:
    for name in _FILLABLE_FIELDS:
        setattr(kept, name, getattr(kept, name) or getattr(duplicate, name))
    clear_approximation(kept)
    if kept.lat is None and not duplicate.position_is_approximate:
        kept.lat, kept.lon = duplicate.lat, duplicate.lon
    for name in DESIGNATED:
        if getattr(kept, name) is None:
            setattr(kept, name, getattr(duplicate, name))
    approximate_position(kept)
    kept.details = duplicate.details | kept.details
    kept.created_at = min(kept.created_at, duplicate.created_at)
    # Either may be part of the other, and the one that is left cannot be part of itself.
    if _is_within(kept, duplicate) or not (kept.parent or _is_within(duplicate, kept)):
        kept.parent = duplicate.parent


def _is_within(part: Facility, whole: Facility) -> bool:
    return part.parent is not None and (part.parent == whole or _is_within(part.parent, whole))


def _repoint(relation: Any, kept: Facility, duplicate: Facility) -> None:
    """Move a relation's rows from the duplicate to the kept facility.

    Where a unique constraint allows only one row and both have it, the kept facility's stays.
    """
    name = relation.field.name
    rows = relation.related_model._base_manager.filter(**{name: duplicate})
    if not _try_update(rows, {name: kept}):
        for pk in list(rows.values_list("pk", flat=True)):
            if not _try_update(rows.filter(pk=pk), {name: kept}):
                rows.filter(pk=pk).delete()


def _try_update(rows: Any, values: dict[str, Facility]) -> bool:
    """Update the rows, and return whether the table's constraints allowed it."""
    try:
        with transaction.atomic():
            rows.update(**values)
    except IntegrityError:
        return False
    return True


def _repoint_documents(kept: Facility, duplicate: Facility) -> None:
    # The list is stored as text, so the filter only narrows.
    documents = Document.objects.filter(facility_ids__contains=str(duplicate.pk))
    for pk, ids in list(documents.values_list("pk", "facility_ids")):
        if ids and duplicate.pk in ids:
            merged = sorted({*ids, kept.pk} - {duplicate.pk})
            Document.objects.filter(pk=pk).update(facility_ids=merged)
