"""Define the grid: the cells of a CSV file, a worksheet or JSON records, before any reshaping."""

from collections.abc import Iterable
from itertools import islice

from msgspec import Struct

from reports.formats import limits
from reports.formats.findings import Findings, UnreadableError, quote
from reports.formats.size_checks import check_count
from reports.formats.translation import gettext as _

from .table import TableRow

TITLE_ROWS = 30
"""The header is looked for in this many rows."""


class Grid(Struct):
    """Holds rows of text as their author laid them out."""

    name: str
    """This is the worksheet's name, and is empty for any other grid."""
    rows: list[TableRow]
    """No row is empty."""
    hidden_lines: frozenset[int] = frozenset()
    is_records: bool = False
    """The grid was made from JSON, so its first row is its only header and the rest are data."""

    def cut_long_cells(self, findings: Findings) -> None:
        """Cut each cell that is past the limit, with a warning."""
        for row in self.rows:
            if max(map(len, row.cells)) <= limits.MAX_CELL:
                continue
            for index, cell in enumerate(row.cells):
                if len(cell) > limits.MAX_CELL:
                    row.cells[index] = cell[: limits.MAX_CELL]
                    message = _(
                        "the cell %(cell)s in column %(index)s has %(count)s characters, and was "
                        "cut; shorten it."
                    ) % {"cell": quote(cell), "index": index + 1, "count": f"{len(cell):,}"}
                    findings.add("warning", "too-long", message, row.line)


def build_grid(
    name: str, rows: Iterable[TableRow], hidden_lines: frozenset[int] = frozenset()
) -> Grid:
    """Return the rows that are not empty as a grid, or refuse them if they are past a limit."""
    most = limits.MAX_REPORTS + TITLE_ROWS
    filled = list(islice((row for row in rows if any(row.cells)), most + 1))
    if len(filled) > most:
        message = _("it has more than %(limit)s rows; send it in parts.") % {
            "limit": f"{limits.MAX_REPORTS:,}"
        }
        raise UnreadableError("too-many", message)
    widest = max((len(row.cells) for row in filled[:TITLE_ROWS]), default=0)
    check_count(widest, limits.MAX_COLUMNS, _("columns"))
    return Grid(name, filled, hidden_lines)
