"""Bring a restored document's held reports in line with what happened while it was void."""

from itertools import groupby, pairwise

from reports.intake.holding import find_held_reports, release_reports
from reports.models import Document, HeldReport, bulk


def reconcile_held_reports(document: Document, sequence: int) -> None:
    """Apply the held reports that have been matched since, and drop copies of the others."""
    identities = set(document.held_reports.filter(facility=None).values_list("identity", flat=True))
    for batch in bulk.batches(identities):
        rows = HeldReport.objects.filter(source=document.source_id, identity__in=batch)
        matches = {
            held.identity: held.facility
            for held in rows.exclude(facility=None).select_related("facility").order_by("pk")
            if held.facility
        }
        released = find_held_reports(matches, document.source)
        release_reports(released, sequence)
        bulk.update(released, ["facility_id"])
        waiting = list(rows.filter(facility=None).defer("content").order_by("identity", "pk"))
        for copies in bulk.batches(_find_copies(waiting)):
            HeldReport.objects.filter(pk__in=copies).delete()


def _find_copies(waiting: list[HeldReport]) -> list[int]:
    """Return the ids of the reports that repeat the one before, which intake would not have held.

    A dismissed one stays, since it records the dismissal.
    """
    return [
        later.pk
        for _identity, group in groupby(waiting, key=lambda held: held.identity)
        for earlier, later in pairwise(group)
        if later.digest == earlier.digest and not later.dismissed
    ]
