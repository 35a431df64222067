"""Read the records of a JSON document through a layout."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import partial

from msgspec.structs import replace

from reports.formats import native
from reports.formats.builders import DocumentBuilder
from reports.formats.dating.members import is_header
from reports.formats.dating.stamps import Stamp
from reports.formats.findings import Findings, UnreadableError, quote
from reports.formats.marks import exercise
from reports.formats.report import Contents, Finding
from reports.formats.sheets.document import TableDocument
from reports.formats.sheets.layout import Layout
from reports.formats.sheets.layout_choice import fold_headings
from reports.formats.sheets.status import REPEATED_ROW
from reports.formats.sheets.table import Table
from reports.formats.translation import gettext as _

from . import enclosures, paths, search
from .grids import HEADER_LINE, build_grid
from .members import Record, list_objects

_NAMING_MEMBERS = frozenset({"name", "id", "local_id", "identifiers"})


def read(
    parsed: object,
    document: TableDocument,
    batch: DocumentBuilder,
    read_table: Callable[[Table, DocumentBuilder], str],
) -> str:
    """Add a report for each record to the batch, and return the format's name."""
    _refuse_error_body(parsed)
    layout = document.layout or _find_saved_layout(parsed, document) or Layout()
    path = layout.records or search.find_records(parsed, batch.findings)
    grid, holders = build_grid(parsed, path, layout, batch.findings, is_given=bool(document.layout))
    document.grids.append(grid)
    document.records = path
    document.find_stamps = partial(_find_stamps, parsed, holders, batch.today)
    is_exercise = _take_exercise_mark(holders)
    format = document.read(batch, read_table)
    if is_exercise:
        exercise.mark(batch.reports)
    return "records" if format == "csv" else format


def recognises(parsed: object, document: TableDocument) -> bool:
    """Return whether JSON is to be read as records, and not in Haveboard's own format.

    A list of `facilities` with no `readings` may be either. It is ours unless a layout says
    otherwise, or our reader would miss its names or its counts.
    """
    if not isinstance(parsed, dict) or not isinstance(parsed.get("facilities"), list):
        return True
    if native.recognises(parsed):
        return False
    facilities = list_objects(parsed["facilities"])
    unknown = [members for members in map(native.get_unknown_members, facilities) if members]
    if not unknown:
        return False
    is_nameless = not any(_NAMING_MEMBERS & facility.keys() for facility in facilities)
    layout = document.layout or _find_saved_layout(parsed, document)
    return bool(layout) or is_nameless or search.has_readings(unknown)


def _find_saved_layout(parsed: object, document: TableDocument) -> Layout | None:
    """Return the first saved layout whose path leads to records with its headings."""
    document.saved_layouts = list(document.saved_layouts)  # They are gone through again later.
    found: dict[str, frozenset[str]] = {}
    for layout in document.saved_layouts:
        if layout.records and layout.records not in found:
            found[layout.records] = frozenset()
            with suppress(UnreadableError):
                grid, _ = build_grid(parsed, layout.records, layout, Findings())
                found[layout.records] = fold_headings(grid.rows[0].cells)
        if layout.headings and found.get(layout.records) == fold_headings(layout.headings):
            return layout
    return None


def name_records(contents: Contents) -> None:
    """Make the findings name records, since the lines of their grid are not the file's."""
    contents.findings = list(map(_name_record, contents.findings))
    for report in contents.reports:
        report.line = None


def _name_record(finding: Finding) -> Finding:
    if not finding.line or finding.line == HEADER_LINE:
        return replace(finding, line=None)
    record = replace(finding, line=finding.line - HEADER_LINE)
    if finding.code == "repeated-row":
        record.message = _name_other_record(finding.message)
    return replace(finding, line=None, message=record.describe(_("Record")))


def _name_other_record(message: str) -> str:
    """Reword the warning of a repeated row, so that it names the earlier record and not a line."""
    template = _(REPEATED_ROW) % {"place": _("line %(number)s")}
    before, _number, after = template.partition("%(number)s")
    return re.sub(
        rf"{re.escape(before)}(\d{{1,9}}){re.escape(after)}",
        lambda line: (
            _(REPEATED_ROW)
            % {"place": _("record %(number)s") % {"number": int(line[1]) - HEADER_LINE}}
        ),
        message,
    )


def _take_exercise_mark(holders: list[Record]) -> bool:
    """Return whether an object around the records, or one such as its `meta`, has the mark."""
    headers = [raw for holder in holders for name, raw in holder.items() if is_header(name)]
    return any(map(exercise.take_from_json, [*holders, *headers]))


def _find_stamps(parsed: object, holders: list[Record], today: date, layout: Layout) -> list[Stamp]:
    if layout.time in paths.NAMED_TIMES:
        return enclosures.find_stamps(holders, today)
    return [enclosures.read_stamp(layout.time, parsed)]


def _refuse_error_body(parsed: object) -> None:
    """Refuse a server's error, which ArcGIS sends with the status of a success."""
    if not isinstance(parsed, dict) or any(map(list_objects, parsed.values())):
        return
    error = parsed.get("error")
    if words := error.get("message") or error.get("code") if isinstance(error, dict) else error:
        message = _("it holds an error from the server, and no data: %(error)s.") % {
            "error": quote(words)
        }
        raise UnreadableError("server-error", message)
