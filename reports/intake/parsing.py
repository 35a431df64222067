"""Parse a document with its source's layouts and time zone."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

from django.conf import settings
from django.utils.translation import gettext as _

from reports.formats.report import Contents
from reports.formats.sheets.layout import Layout
from reports.formats.times import in_zone
from reports.models import Source
from reports.site_reading import read_document

from .decisions import Decision
from .layouts import iterate_layouts
from .receipt import Receipt
from .roster_readings import drop_roster_readings
from .row_filter import RowFilter


@dataclass(frozen=True)
class Hints:
    """Holds a sender's choices for how to read one document."""

    columns: Mapping[str, str] | None = None
    """This maps headings to targets, and replaces the saved layouts."""
    zone: ZoneInfo | None = None
    """This time zone applies to times that name none."""
    layout: Layout | None = None
    """This layout replaces the saved ones."""
    decisions: Mapping[str, Decision] | None = None
    """This settles doubtful rows, by identity. A decision beyond the source's rights is void."""
    update: bool = False
    """The document's facts replace the registry's, where its sender is an admin."""
    only: RowFilter | None = None
    """Only these rows are imported."""


def remembered_columns(source: Source) -> dict[str, str]:
    """Return the target of each case-folded heading in the layouts that may serve a source.

    The source's own outrank site-wide ones, and among those the latest wins. A document is not
    read with this, but with the one layout that was saved for its headings.
    """
    layouts = reversed([*iterate_layouts(source)])
    return {h.casefold(): target for layout in layouts for h, target in layout.columns.items()}


def parse_document(
    source: Source, data: bytes, hints: Hints | None, now: datetime | None = None
) -> tuple[Contents, Receipt]:
    """Return a document's contents and the receipt so far.

    Reports that are marked as an exercise are left out, unless the site is in exercise mode.
    So are the readings of a roster.
    """
    hints = hints or Hints()
    saved = iterate_layouts(source) if hints.columns is None else ()
    zone = hints.zone or (ZoneInfo(source.time_zone) if source.time_zone else None)
    contents = read_document(
        data, hints.columns, layout=hints.layout, saved_layouts=saved, now=now, zone=zone
    )
    if hints.zone:
        contents.reports = [in_zone(report, hints.zone) for report in contents.reports]
    receipt = Receipt(rejected=contents.rejected, findings=contents.findings)
    drop_roster_readings(contents, source, receipt)
    real = [report for report in contents.reports if settings.EXERCISE or not report.exercise]
    if exercise_count := len(contents.reports) - len(real):
        contents.reports, receipt.unchanged = real, exercise_count
        message = _(
            "Reports marked as a test or an exercise are kept but change nothing. "
            "Only a site in exercise mode applies them."
        )
        receipt.add_finding("warning", "exercise", message)
    return contents, receipt
