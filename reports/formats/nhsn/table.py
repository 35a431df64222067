"""Read NHSN's import file, with 14 columns or 30."""

from collections.abc import Sequence
from functools import partial

from reports.formats.builders import DocumentBuilder, ReportBuilder
from reports.formats.findings import UnreadableError, quote
from reports.formats.sheets import counts
from reports.formats.sheets.dates import Dates
from reports.formats.sheets.table import Table, TableRow
from reports.formats.translation import gettext as _

from .record import FACILITY_ID, FACILITY_NAME, read_record
from .rules import COUNTS, DATE

_COLUMNS = (FACILITY_ID, FACILITY_NAME, DATE, *COUNTS)
_OTHER_FILES = {"shortnurse": "staffing", "n95masksupply": "supplies"}
"""This identifies NHSN's other import files by a heading that only they have."""


def recognises(headings: Sequence[str]) -> bool:
    found = len(COUNTS.keys() & headings)
    if DATE in headings:
        return bool(found or _OTHER_FILES.keys() & headings)
    return found > 2  # A coalition's own sheet may well have a "Num beds".


def read(table: Table, batch: DocumentBuilder) -> str:
    """Add a report for each row to the batch, and return the format's name."""
    _check_headings(table)
    _warn_of_ignored_columns(table, batch)
    table.drop_totals(batch)
    table.read_rows(batch, partial(_read_row, table, Dates(table.column(DATE), day_first=False)))
    return "nhsn"


def _check_headings(table: Table) -> None:
    if COUNTS.keys().isdisjoint(table.keys):
        kind = next(kind for key, kind in _OTHER_FILES.items() if key in table.keys)
        message = _(
            "this is NHSN's %(kind)s file, which holds no capacity; "
            "send the patient impact and hospital capacity file."
        ) % {"kind": kind}
        raise UnreadableError("no-capacity", message, table.line)
    if DATE not in table.keys:
        message = _("this NHSN file has no collectionDate column; add it, as CDC requires.")
        raise UnreadableError("bad-time", message, table.line)
    table.refuse_repeated(_COLUMNS)


def _warn_of_ignored_columns(table: Table, batch: DocumentBuilder) -> None:
    ignored = [
        quote(heading) if heading else _("column %(index)s") % {"index": index + 1}
        for index, (heading, key) in enumerate(zip(table.headings, table.keys, strict=True))
        if key not in _COLUMNS and (heading or any(row.cells[index] for row in table.rows))
    ]
    if ignored:
        message = _("the columns beyond CDC's 14 are not carried: %(names)s.") % {
            "names": ", ".join(ignored)
        }
        batch.findings.add("warning", "ignored-column", message, table.line)


def _read_row(table: Table, dates: Dates, row: TableRow, draft: ReportBuilder) -> None:
    cells = table.record(row)
    numbers = {name: counts.plain(cells[name]) for name in COUNTS if name in cells}
    read_record(draft, cells | numbers, dates)
