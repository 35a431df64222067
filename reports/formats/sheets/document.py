"""Read the tables of one document through a layout."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import partial

from msgspec.structs import replace

from reports.formats import limits
from reports.formats.builders import DocumentBuilder
from reports.formats.dating.prose import find_stamps_in_note
from reports.formats.dating.stamps import MAX_STAMPS, Stamp
from reports.formats.findings import Findings, UnreadableError, quote
from reports.formats.report import Contents
from reports.formats.size_checks import check_count
from reports.formats.translation import gettext as _

from .built_in_layouts import choose_built_in_layout
from .date_order import find_file_order
from .grid import TITLE_ROWS, Grid, build_grid
from .headers import Recogniser
from .labels import IDENTIFYING_TARGETS, find_targets
from .layout import DateOrder, Layout, TableSample
from .layout_choice import check_headings, choose_layout, locate_header
from .sections import guess_header, split_grid
from .shapes import apply_shape, drop_hidden_rows, guess_shape
from .subjects import name_subjects
from .table import Table, TableRow

SAMPLE_ROWS = 8
_NOT_CURRENT = re.compile(r"(?:examples?|sample|previous|old|archived?|backup)(?: data)?", re.I)


@dataclass
class TableDocument:
    """Holds what is known of how to read a document's tables, and the tables once they are found.

    It outlives a refusal, since a person may still make the document readable in the preview.
    """

    recognises: Recogniser
    layout: Layout | None = None
    """The sender chose this layout."""
    saved_layouts: Iterable[Layout] = ()
    """With no chosen layout, the first of these that fits the headings is used."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """These choices for single headings outrank the layout's."""
    date_order: DateOrder | None = None
    """The site's order decides a date where neither the layout nor the file does."""
    records: str = ""
    """The grid was made from the JSON records at this path."""
    find_stamps: Callable[[Layout], list[Stamp]] = field(default=lambda layout: [])
    """This finds the times that a JSON document gives outside its records."""
    grids: list[Grid] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)
    """These are the file's own headings before any reshaping, as `Layout.headings` holds them."""
    _headings_by_header: dict[tuple[int | None, int | None], list[str]] = field(
        default_factory=dict, init=False
    )

    def add_rows(self, name: str, rows: Iterable[TableRow]) -> None:
        """Add a grid. Its header is found, and its shape applied, when the document is read."""
        self.grids.append(build_grid(name, rows))

    def read(
        self, batch: DocumentBuilder, read_table: Callable[[Table, DocumentBuilder], str]
    ) -> str:
        """Read every table that can be read, and refuse the document if none can."""
        self._drop_spare_worksheets(batch.findings)
        for grid in self.grids:
            grid.cut_long_cells(batch.findings)
        layout = self._choose_layout(batch.today)
        layout = replace(layout, columns=layout.columns | dict(self.columns), records=self.records)
        self._find_tables(layout, batch)
        refusals = self._apply_shapes(batch.findings)
        refused = {id(table) for table, _error in refusals}
        flat = [table for table in self.tables if id(table) not in refused]
        date_order, stamps = layout.date_order or find_file_order(flat), self.find_stamps(layout)
        workbook_stamps = self._find_workbook_stamps(flat, batch.today)
        formats = []
        for table in flat:
            table.layout = replace(table.layout, date_order=date_order)
            table.site_date_order, table.stamps = self.date_order, stamps
            table.workbook_stamps = workbook_stamps
            try:
                formats.append(read_table(table, batch))
            except UnreadableError as error:
                if error.code == "too-many":
                    raise
                refusals.append((table, error))
        if self.layout:
            check_headings(self.layout, self.headings, self.tables, batch.findings)
        if not formats:
            raise refusals[0][1]
        for table, refusal in refusals:
            table.unknown.clear()
            table.questions.clear()
            part = (
                _("worksheet %(name)s") % {"name": quote(table.name)}
                if table.name
                else _("table on line %(line)s") % {"line": table.line}
            )
            message = _("the %(part)s was left out: %(message)s") % {
                "part": part,
                "message": refusal.message,
            }
            batch.findings.add("warning", "ignored-worksheet", message)
        if layout.name:
            batch.findings.add(
                "note",
                "layout",
                _("it was read with the layout %(name)s.") % {"name": quote(layout.name)},
            )
        return formats[0]

    def _find_workbook_stamps(self, tables: list[Table], today: date) -> list[Stamp]:
        """Return the times that are stated on worksheets with no table of facilities."""
        used = {t.name for t in tables if t.rows and IDENTIFYING_TARGETS & {*find_targets(t)}}
        stamps: list[Stamp] = []
        for grid in self.grids:
            if grid.name and grid.name not in used:
                label = _("the time on the worksheet %(name)s") % {"name": quote(grid.name)}
                for row in grid.rows[:TITLE_ROWS]:
                    stamps += find_stamps_in_note(row.join_cells(), label, today)
        return sorted(stamps, key=lambda stamp: -stamp.rank)[:MAX_STAMPS]

    def _drop_spare_worksheets(self, findings: Findings) -> None:
        """Leave out the tabs named as examples or old copies, which would replace real rows."""
        spare = [grid.name for grid in self.grids if _NOT_CURRENT.fullmatch(grid.name.strip())]
        if len(spare) == len(self.grids):
            return
        self.grids = [grid for grid in self.grids if grid.name not in spare]
        for name in spare:
            message = _("the worksheet %(name)s was left out; rename it if it is current.") % {
                "name": quote(name)
            }
            findings.add("warning", "ignored-worksheet", message)

    def _find_tables(self, layout: Layout, batch: DocumentBuilder) -> None:
        """Find each grid's tables, and complete each one's layout as far as its shape."""
        for grid in self.grids:
            if tables := self._split_grid(grid, layout, batch.today):
                self.tables += tables
            else:
                message = _("the worksheet %(name)s has no table; left out.") % {
                    "name": quote(grid.name)
                }
                batch.findings.add("note", "ignored-worksheet", message)
        if not self.tables:
            line = layout.header_line
            advice = _(
                "it has nothing from line %(line)s on, where the layout puts the headings."
            ) % {"line": line}
            message = _("it has no worksheet with a table; give one a row of headings.")
            raise UnreadableError("empty", advice if line else message)
        self.headings = _list_headings(self.tables)
        for table in self.tables:
            drop_hidden_rows(table, batch.findings)
        name_subjects(self.tables, batch.today)
        for table in self.tables:
            table.layout = guess_shape(table)

    def _apply_shapes(self, findings: Findings) -> list[tuple[Table, UnreadableError]]:
        """Flatten each table, and return those that cannot be, with the reason."""
        refusals, cells = [], 0
        for index, table in enumerate(self.tables):
            try:
                flat = self.tables[index] = apply_shape(table, findings)
            except UnreadableError as error:
                refusals.append((table, error))
            else:
                cells += len(flat.headings) * len(flat.rows)
                check_count(cells, limits.MAX_CELLS, _("cells"))
        return refusals

    def _split_grid(self, grid: Grid, layout: Layout, today: date) -> list[Table]:
        completed = guess_header(grid, layout, self.recognises)
        return split_grid(grid, completed, today) if completed else []

    def _find_headings(self, today: date, layout: Layout) -> list[str]:
        """Return the file's own headings, if its header is where a layout puts it."""
        header = (layout.header_line, layout.header_rows)
        if header not in self._headings_by_header:
            tables = [t for grid in self.grids for t in self._split_grid(grid, layout, today)]
            self._headings_by_header[header] = _list_headings(tables)
        return self._headings_by_header[header]

    def _choose_layout(self, today: date) -> Layout:
        """Return the sender's layout, else a saved or built-in one that fits, else an open one."""
        find_headings = partial(self._find_headings, today)
        if self.layout:
            return locate_header(self.layout, find_headings) or self.layout
        saved = choose_layout(self.saved_layouts, find_headings) or Layout()
        if saved.headings or not (built_in := choose_built_in_layout(find_headings(saved))):
            return saved
        return replace(built_in, columns=built_in.columns | saved.columns)

    def describe(self, contents: Contents) -> None:
        """Add the layout as it was applied, the open questions and a sample to the contents."""
        if not self.tables:
            return
        columns = {h: t for table in self.tables for h, t in table.layout.columns.items()}
        layout = _drop_disagreements([table.layout for table in self.tables])
        contents.layout = replace(layout, columns=columns, headings=self.headings)
        contents.unknown_columns = list(
            dict.fromkeys(heading for table in self.tables for heading in table.unknown)
        )
        for table in self.tables:
            contents.questions += [q for q in table.questions if q not in contents.questions]
            rows = [row.cells[: len(table.headings)] for row in table.rows[:SAMPLE_ROWS]]
            sample = TableSample(name=table.name, headings=table.headings, rows=rows)
            contents.samples.append(sample)


def _list_headings(tables: list[Table]) -> list[str]:
    return list(dict.fromkeys(h for table in tables for h in table.headings if h))


def _drop_disagreements(layouts: list[Layout]) -> Layout:
    """Return the first layout, with what the others do differently left to be guessed again."""
    first = layouts[0]
    if len({(layout.header_line, layout.header_rows) for layout in layouts}) > 1:
        first = replace(first, header_line=None, header_rows=None)
    if len({(layout.shape, *layout.measure_columns) for layout in layouts}) > 1:
        first = replace(first, shape=None, measure_columns=[])
    return first
