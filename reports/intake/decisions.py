"""Define what a sender may decide about a doubtful row, and remember the matches."""

from collections.abc import Collection, Mapping
from typing import Literal

from accounts.prepared_queries import PreparedQuery
from facilities.models import Facility
from reports.formats.report import FacilityReport
from reports.models import Document, HeldReport, Source

from .holding import description_digest

Decision = int | Literal["add", "skip"]
"""A row is matched to the facility with this id, added as a new facility, or skipped."""

_CHOSEN_BY_SENDER = "its sender chose the facility"
_MATCHES = PreparedQuery(
    lambda: (
        HeldReport.objects.exclude(facility=None)
        .exclude(reason=_CHOSEN_BY_SENDER, document__voided_at__isnull=False)
        .values_list("source", "identity", "facility")
    )
)


def find_remembered_matches(source: Source, identities: Collection[str]) -> dict[str, int]:
    """Return, by identity, the ids of the facilities that a source's reports were matched to.

    A match that was chosen for an import is undone with that import.
    """
    rows = _MATCHES.rows(source=source.pk, identity=identities)
    return {identity_key: pk for _, identity_key, pk in rows}


def remember_matches(
    matches: Mapping[str, tuple[Facility, FacilityReport]], document: Document
) -> None:
    """Store matches, given by identity, as an admin's match of a held report is stored."""
    if not matches:
        return
    HeldReport.objects.bulk_create(
        HeldReport(
            document=document,
            source_id=document.source_id,
            facility=facility,
            name=report.facility.label,
            reason=_CHOSEN_BY_SENDER,
            identity=identity_key,
            digest=description_digest(report),
            content=report,
        )
        for identity_key, (facility, report) in matches.items()
    )
