"""Read the rows of a sheet whose columns an agency has fixed."""

import re
from collections.abc import Callable, Mapping, Sequence

from reports.formats.builders import DocumentBuilder, ReportBuilder
from reports.formats.findings import quote
from reports.formats.translation import gettext as _

from . import counts
from .table import Table, TableRow, normalise

Cells = Mapping[str, str]
"""Cells are keyed by the agency's name for the column. An unknown or missing cell is empty."""

_AS_NUMBER = re.compile(r"(\d+|\d{1,3}(?:[,. '’\xa0\u202f]\d{3})+)(?:[.,]00?)?")


def read_records(
    table: Table,
    batch: DocumentBuilder,
    columns: Sequence[str],
    fill: Callable[[Cells, ReportBuilder], None],
) -> None:
    """Make a report of each row but a total, and name the columns that are missing or not read."""
    indexes = _find_columns(table, batch, columns)

    def fill_row(row: TableRow, draft: ReportBuilder) -> None:
        cells = dict.fromkeys(columns, "")
        for column, index in indexes.items():
            if not counts.is_unknown(row.cells[index]):
                cells[column] = row.cells[index]
        fill(cells, draft)

    table.drop_totals(batch)
    table.read_rows(batch, fill_row)


def restore_leading_zeros(code: str, digits: int) -> str:
    """Restore a code that a spreadsheet took for a number: `10,001` gives `010001`."""
    number = _AS_NUMBER.fullmatch(code)
    return re.sub(r"\D", "", number[1]).zfill(digits) if number else code


def _find_columns(table: Table, batch: DocumentBuilder, columns: Sequence[str]) -> dict[str, int]:
    table.refuse_repeated(columns)
    keys = {column: normalise(column) for column in columns}
    indexes = {column: table.keys.index(key) for column, key in keys.items() if key in table.keys}
    if missing := [column for column in columns if column not in indexes]:
        message = _("it lacks these columns, so their values are unknown: %(names)s.") % {
            "names": ", ".join(missing)
        }
        batch.findings.add("warning", "missing-column", message, table.line)
    used = set(indexes.values())
    if ignored := [quote(h) for index, h in enumerate(table.headings) if h and index not in used]:
        message = _("it has columns that are not read: %(names)s.") % {"names": ", ".join(ignored)}
        batch.findings.add("note", "ignored-column", message, table.line)
    return indexes
