"""Preview what importing a document would do, without writing anything or taking a lock."""

from collections.abc import Container
from copy import copy
from dataclasses import dataclass, field
from datetime import UTC, datetime
from difflib import get_close_matches
from typing import Literal

from accounts.site_settings import get_site_settings
from facilities.models import Facility, RegionTree
from facilities.names import normalise
from reports.formats.labels import format_label
from reports.formats.report import Contents, FacilityReport
from reports.formats.times import in_zone
from reports.models import Document, Source

from .corrections import Correction
from .doubts import ANONYMOUS
from .drafts import Draft
from .empty_feeds import warn_if_feed_is_empty
from .parsing import Hints, parse_document
from .pending import PendingReport
from .receipt import Receipt
from .registry import RegisteredFacility
from .repeats import without_repeats
from .roster import is_list
from .row_filter import list_choices, select_rows
from .similarity import compare_places, identity
from .storage import preview_storage
from .surprises import warn_of_long_diversions, warn_of_positions_abroad
from .undone_reports import drop_voided

MAX_LISTED = 50
_MIN_SIMILARITY = 0.8
_OUTCOME_ORDER = ("rejected", "held", "created", "matched", "unchanged", "skipped")


@dataclass
class PreviewRow:
    """Describes what an import would do with one report."""

    report: FacilityReport
    outcome: Literal["matched", "unchanged", "created", "held", "rejected", "skipped"]
    facility: Facility | None = None
    """This is the registered facility that the report matches."""
    reason: str = ""
    """This says why the report would be held or rejected."""
    is_stale: bool = False
    """This is true if the report has readings and all of them are already stale."""
    lookalike: Facility | None = None
    """The sender may mean this registered facility, though a new one would be added."""
    corrections: list[Correction] = field(default_factory=list)
    """The report gives these facts otherwise than the registry."""
    code: str = ""
    """This is the code of the finding that gives `reason`."""

    @property
    def is_doubtful(self) -> bool:
        """Return whether the sender should say which facility the report is for."""
        is_unmatched = self.outcome in ("held", "rejected") and self.code != ANONYMOUS.code
        return is_unmatched or self.lookalike is not None


@dataclass(frozen=True)
class Preview:
    """Describes what an import would do with a whole document."""

    format: str
    """The format is empty if the document cannot be read."""
    prospects: list[PreviewRow]
    receipt: Receipt
    unknown_columns: list[str]
    zones_assumed: list[str]
    """These time zones are assumed for times that name none."""
    contents: Contents = field(default_factory=Contents)
    can_update: bool = False
    """This is true if asking to update the registry makes a difference."""
    row_choices: dict[str, list[str]] = field(default_factory=dict)
    """A list's rows can be chosen by these values of each field."""

    @property
    def label(self) -> str:
        return format_label(self.format)

    @property
    def new_facilities(self) -> int:
        created = (row.report.facility for row in self.prospects if row.outcome == "created")
        return len(set(map(identity, created)))

    @property
    def corrected(self) -> list[PreviewRow]:
        """Return the rows that give a fact otherwise than the registry."""
        return [row for row in self.prospects if row.corrections]

    @property
    def listed(self) -> list[PreviewRow]:
        """Return as many rows as a page can show. If some must be left out, problems come first."""
        if len(self.prospects) <= MAX_LISTED:
            return self.prospects
        rows = sorted(self.prospects, key=lambda row: _OUTCOME_ORDER.index(row.outcome))
        return rows[:MAX_LISTED]


def preview(
    data: bytes,
    source: Source,
    now: datetime,
    facility: Facility | None = None,
    hints: Hints | None = None,
) -> Preview:
    """Return what `receive` would do with a document, as a dry run.

    The source need not be saved.
    """
    if source.pk is None:
        source = copy(source)
        source.pk = 0  # Queries refuse an unsaved source; no row has this id.
    now = now.astimezone(UTC).replace(microsecond=0)
    hints = hints or Hints()
    contents, receipt = parse_document(source, data, hints, now)
    offers_rows = hints.only or is_list(contents.reports)
    row_choices = list_choices(contents.reports, hints.only) if offers_rows else {}
    contents.reports = select_rows(contents.reports, hints.only, receipt)
    document = Document(source=source, received_at=now, format=contents.format)
    draft = Draft(contents.reports, document, facility, hints, receipt)
    receipt, pairs = draft.receipt, draft.matches.pairs
    warn_if_feed_is_empty(source, pairs, receipt)
    warn_of_positions_abroad(pairs, receipt)
    pending_reports = draft.take_pending_reports()
    stale = _find_stale_reports(pending_reports, [facility for facility, _ in pairs], now)
    pending_reports = drop_voided(pending_reports, document, receipt)
    pending_reports = without_repeats(pending_reports, document, receipt)
    warn_of_long_diversions(pending_reports, now, receipt)
    preview_storage(pending_reports, receipt)
    new = {id(report) for pending in pending_reports for report in pending.reports}

    rows = []
    for report, outcome in zip(contents.reports, draft.outcomes, strict=True):
        is_stale = id(report) in stale
        if not isinstance(outcome, RegisteredFacility):
            rows.append(
                PreviewRow(report, outcome.outcome, reason=str(outcome.reason), code=outcome.code)
            )
            continue
        if outcome.facility.pk < 0:
            receipt.accepted += 1
            row = PreviewRow(report, "created", is_stale=is_stale)
        elif outcome.changed or id(report) in new:
            receipt.accepted += 1
            row = PreviewRow(report, "matched", outcome.facility, is_stale=is_stale)
        else:
            receipt.unchanged += 1
            row = PreviewRow(report, "unchanged", outcome.facility)
        row.corrections = draft.roster.corrections.pop(outcome, [])
        rows.append(row)
    _find_lookalikes(rows, draft.matches.decided, source)
    site_zone = get_site_settings().time_zone
    zones = {
        source.time_zone or (row.facility and row.facility.time_zone) or site_zone
        for row in rows
        if in_zone(row.report, UTC) is not row.report
    }
    return Preview(
        contents.format,
        rows,
        receipt,
        contents.unknown_columns,
        sorted(zones),
        contents,
        draft.roster.can_update,
        row_choices,
    )


def _find_stale_reports(
    pending_reports: list[PendingReport], facilities: list[Facility], now: datetime
) -> set[int]:
    """Return the `id()` of each report whose readings are all stale already."""
    tree = RegionTree()
    limits = {facility.pk: tree.stale_after(facility.region_id) for facility in facilities}
    stale: set[int] = set()
    fresh: set[int] = set()
    for pending in pending_reports:
        if pending.readings:
            is_stale = pending.at + limits[pending.facility_id] <= now
            (stale if is_stale else fresh).update(map(id, pending.reports))
    return stale - fresh


def _find_lookalikes(rows: list[PreviewRow], decided: Container[str], source: Source) -> None:
    """Set `lookalike` on new facilities whose names are close to a registered one.

    A shortened or mistyped name matches nothing, and would add a duplicate facility.
    """
    created = [
        row
        for row in rows
        if row.outcome == "created" and identity(row.report.facility) not in decided
    ][:MAX_LISTED]
    if named := [row for row in created if not row.report.facility.identifiers]:
        facilities = source.reach().facilities().open()
        by_name = {facility.normal_name: facility for facility in facilities}
        for row in named:
            description = row.report.facility
            close = get_close_matches(normalise(description.name), by_name, cutoff=_MIN_SIMILARITY)
            near = (
                by_name[name]
                for name in close
                if compare_places(description, by_name[name]) != "different"
            )
            row.lookalike = next(near, None)
