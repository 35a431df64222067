"""Define the flat table that every shape is reduced to: a row for each facility."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from msgspec import Struct

from reports.formats.builders import DocumentBuilder, ReportBuilder
from reports.formats.dating.stamps import Stamp
from reports.formats.findings import Findings, UnreadableError, quote
from reports.formats.spelling import squash
from reports.formats.translation import gettext as _

from . import row_names
from .layout import DateOrder, Layout, Question

_NAME_KEYS = ("name", "hospitalname", "facilityname")


class TableRow(NamedTuple):
    line: int
    cells: list[str]
    """The cells are trimmed. In a `Table`, there is at least one for each heading."""
    lines: Mapping[int, int] | None = None
    """In a reshaped row, this gives the line that a cell came from, by its index."""
    is_exercise: bool = False

    def get_line(self, index: int) -> int:
        """Return the file's own line for a cell."""
        return self.lines.get(index, self.line) if self.lines else self.line

    def count_filled(self) -> int:
        return len(self.cells) - self.cells.count("")

    def join_cells(self) -> str:
        return " ".join(filter(None, self.cells))

    def first(self) -> str:
        """Return the first cell that is not empty."""
        return next(filter(None, self.cells))


class Table(Struct, kw_only=True):
    """Holds the headings and rows of a CSV file or of one worksheet."""

    headings: list[str]
    """These are the headings as written."""
    keys: list[str]
    """These are the normalised headings."""
    line: int
    rows: list[TableRow]
    """These are the rows below the header that are not empty."""
    title: list[TableRow] = []
    """These are the rows above the header."""
    name: str = ""
    """This is the worksheet's name, and is empty for CSV."""
    caption: str = ""
    """This is the text that stands alone just above the header, if any does."""
    hidden_lines: frozenset[int] = frozenset()
    layout: Layout = Layout()
    """The table is read with this layout. The guesser replaces it with a completed one."""
    site_date_order: DateOrder | None = None
    stamps: list[Stamp] = []
    """These times were found around the records of a JSON document."""
    workbook_stamps: list[Stamp] = []
    """These times were found on worksheets of notes, and date a table that has none of its own."""
    questions: list[Question] = []
    unknown: list[str] = []
    """A person could still choose a target for these headings."""

    def record(self, row: TableRow) -> dict[str, str]:
        """Return a row's cells by normalised heading."""
        return dict(zip(self.keys, row.cells, strict=False))

    def column(self, key: str) -> list[str]:
        """Return the cells under a normalised heading, or none if there is no such heading."""
        if key not in self.keys:
            return []
        index = self.keys.index(key)
        return [row.cells[index] for row in self.rows]

    def refuse_repeated(self, headings: Iterable[str]) -> None:
        """Refuse the table if it has duplicate columns under any of these headings."""
        for key in map(normalise, headings):
            if self.keys.count(key) > 1:
                heading = quote(self.headings[self.keys.index(key)])
                message = _("it has two columns headed %(heading)s; keep one.") % {
                    "heading": heading
                }
                raise UnreadableError("repeated-column", message, self.line)

    def drop_skipped(self, findings: Findings, index: int) -> None:
        """Leave out the rows that the layout skips, by their names in the column at this index."""
        if not (skipped := set(map(normalise, self.layout.skip_rows)) - {""}):
            return
        rows, self.rows = self.rows, []
        for row in rows:
            if normalise(name := row.cells[index] or row.first()) in skipped:
                message = _("the row %(name)s was left out, as chosen.") % {"name": quote(name)}
                findings.add("note", "skipped-row", message, row.line)
            else:
                self.rows.append(row)

    def drop_totals(self, batch: DocumentBuilder) -> None:
        """Leave out the skipped rows and the totals of a table whose columns an agency fixed."""
        names = (index for index, key in enumerate(self.keys) if key in _NAME_KEYS)
        self.drop_skipped(batch.findings, next(names, 0))
        rows, self.rows = self.rows, []
        for row in rows:
            if row_names.is_total(row.first()):
                add_total_note(batch.findings, row.first(), row.line)
            else:
                self.rows.append(row)

    def read_rows(
        self, batch: DocumentBuilder, fill: Callable[[TableRow, ReportBuilder], None]
    ) -> None:
        """Make a report of each row. One whose cells have slipped sideways is refused."""
        if not self.rows:
            message = _("it has no row below the headings; add one for each facility.")
            batch.findings.add("warning", "no-rows", message, self.line)
        for row in self.rows:

            def fill_row(draft: ReportBuilder, row: TableRow = row) -> None:
                self._check_width(row)
                fill(row, draft)
                draft.report.exercise |= row.is_exercise

            batch.read(fill_row, ReportBuilder(row.line))

    def _check_width(self, row: TableRow) -> None:
        if extra := next(filter(None, row.cells[len(self.headings) :]), ""):
            message = _(
                "the row has more cells than there are headings, such as %(extra)s; "
                "add the heading, or put quotes round a cell that holds a comma."
            ) % {"extra": quote(extra)}
            raise UnreadableError("ragged-row", message, row.line)


def add_total_note(findings: Findings, name: str, line: int) -> None:
    message = _("the row %(name)s was taken for a total, and left out.") % {"name": quote(name)}
    findings.add("note", "total-row", message, line)


def normalise(heading: str) -> str:
    """Return a heading's key: `ICU beds_available ` gives `icubedsavailable`.

    A percent sign is spelled out, so that a percentage never passes for a count.
    """
    return squash(heading.replace("%", "percent"))
