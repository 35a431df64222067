"""Cut a grid into its tables, each with the file's own headings. Most grids have one."""

from bisect import bisect_left
from datetime import date

from msgspec.structs import replace

from reports.formats import limits
from reports.formats.dating.labels import rank_label
from reports.formats.dating.prose import find_stamps_in_note, find_stamps_in_text, is_date
from reports.formats.size_checks import check_count
from reports.formats.translation import gettext as _

from . import labels
from .grid import TITLE_ROWS, Grid
from .headers import Recogniser, extend_header, find_header, join_header
from .layout import Layout
from .table import Table, TableRow, normalise

_SAMPLED_COLUMNS = 200
_MAX_TIME_CELLS = 4
"""A time beside the headings has at most this many cells, as "Date:", a date, "Time:", a time."""
_MAX_TITLE_ROWS = 3
"""A table below another has at most this many rows of title."""


def guess_header(grid: Grid, layout: Layout, recognises: Recogniser) -> Layout | None:
    """Fill in `header_line` and `header_rows`, or return `None` if no row could be a header."""
    if grid.is_records:
        return replace(layout, header_line=grid.rows[0].line, header_rows=1)
    if layout.header_line is not None:
        if (index := _find_line(grid, layout.header_line)) == len(grid.rows):
            return None
    elif header := find_header(grid.rows[:TITLE_ROWS], recognises):
        index = grid.rows.index(header)
    else:
        return None
    span = extend_header(grid.rows, index, first=0 if layout.header_line is None else index)
    return replace(
        layout, header_line=grid.rows[span.start].line, header_rows=layout.header_rows or len(span)
    )


def split_grid(grid: Grid, layout: Layout, today: date) -> list[Table]:
    """Return the table under the layout's header, and any that are stacked below it."""
    rows = grid.rows
    start = _find_line(grid, layout.header_line or rows[0].line)
    stop = start + max(layout.header_rows or 1, 1)
    header = rows[start:stop]
    tables = [_start_table(grid, header, rows[:start], layout)]
    name_index, index = None if grid.is_records else _find_name_column(tables[0]), stop
    while index < len(rows):
        table, row = tables[-1], rows[index]
        if name_index is not None and _is_day_title(rows, index, table, name_index):
            if not table.rows:
                tables.pop()
            tables.append(
                replace(
                    table,
                    title=[row],
                    rows=[],
                    questions=[],
                    unknown=[],
                    headings=[*table.headings],
                    keys=[*table.keys],
                )
            )
            index += 1
            continue
        if name_index is None or not _is_header(rows, index, table, name_index):
            if not any(row.cells == other.cells for other in header):
                table.rows.append(row)
            index += 1
            continue
        span = extend_header(rows, index, first=index - len(table.rows))
        del table.rows[len(table.rows) - (index - span.start) :]
        header, index = rows[span.start : span.stop], span.stop
        below = _start_table(grid, header, _get_trailing_notes(table), layout)
        # A header that is only repeated, as on each printed page, starts no table.
        if below.keys != table.keys or _has_own_title(below, tables[0], today):
            del table.rows[len(table.rows) - len(below.title) :]
            tables.append(below)
            name_index = _find_name_column(below)
    check_count(sum(len(t.headings) * len(t.rows) for t in tables), limits.MAX_CELLS, _("cells"))
    for table in tables:
        for row in table.rows:
            row.cells.extend([""] * (len(table.headings) - len(row.cells)))
        if not grid.is_records:
            _move_time_to_title(table, today)
    _share_times(tables, today)
    return tables


def _find_line(grid: Grid, line: int) -> int:
    """Return the index of the first row on or after a line."""
    return bisect_left(grid.rows, line, key=lambda row: row.line)


def _start_table(
    grid: Grid, header: list[TableRow], title: list[TableRow], layout: Layout
) -> Table:
    check_count(max(len(row.cells) for row in header), limits.MAX_COLUMNS, _("columns"))
    headings = join_header(header)
    return Table(
        headings=headings,
        keys=list(map(normalise, headings)),
        line=header[0].line,
        rows=[],
        title=title,
        name=grid.name,
        caption=title[-1].first() if title and title[-1].count_filled() == 1 else "",
        hidden_lines=grid.hidden_lines,
        layout=layout,
    )


def _find_name_column(table: Table) -> int | None:
    """Return the column in which another header would show. Our own exports have no other."""
    targets = list(map(labels.find_target, table.headings[:_SAMPLED_COLUMNS]))
    return targets.index("name") if "name" in targets and "id" not in targets else None


def _is_header(rows: list[TableRow], index: int, table: Table, name_index: int) -> bool:
    """Return whether a row below a table's header is a header too."""
    row, above = rows[index], rows[index - 1]
    name = row.cells[name_index] if name_index < len(row.cells) else ""
    is_repeat = name.casefold() == table.headings[name_index].casefold()
    is_set_off = row.line > above.line + 1 or above.count_filled() == 1
    if not (is_repeat or is_set_off) or row.count_filled() < 2:
        return False
    if any(map(labels.is_number, row.cells)):
        return False
    targets = [labels.find_target(cell) for cell in row.cells if cell]
    if is_repeat:
        return is_set_off or sum(map(bool, targets)) > 1 or any(map(labels.is_count, row.cells))
    return "name" in targets and 2 * sum(map(bool, targets)) > len(targets)


def _is_day_title(rows: list[TableRow], index: int, table: Table, name_index: int) -> bool:
    """Return whether a row is a date by itself, over more rows under the same header."""
    if rows[index].count_filled() > 1 or index + 1 == len(rows):
        return False
    return (
        is_date(rows[index].first())
        and rows[index + 1].count_filled() > 1
        and not _is_header(rows, index + 1, table, name_index)
    )


def _get_trailing_notes(table: Table) -> list[TableRow]:
    """Return the rows at the end of a table that have one cell each."""
    notes: list[TableRow] = []
    for row in reversed(table.rows[-_MAX_TITLE_ROWS:]):
        if row.count_filled() > 1:
            break
        notes.insert(0, row)
    return notes


def _has_own_title(table: Table, first: Table, today: date) -> bool:
    """Return whether a table's title may say what it counts, or when."""
    if not table.caption:
        return False
    return (
        labels.is_subject(table.caption)
        or labels.is_subject(first.caption)
        or any(map(labels.is_bare_count, table.headings))
        or _has_dated_title(table, today)
    )


def _move_time_to_title(table: Table, today: date) -> None:
    """Treat a time to the right of the headings, with nothing beneath it, as part of the title."""
    headings = table.headings
    for index in range(max(len(headings) - _MAX_TIME_CELLS, 1), len(headings)):
        note = TableRow(table.line, headings[index:])
        text = note.join_cells()
        if not any(map(str.isdecimal, text)) or labels.is_reading(headings[index]):
            continue
        is_lone_date = is_date(text) and not any(map(is_date, headings[:index]))
        is_stated = rank_label(headings[index]) and find_stamps_in_note(text, "", today)
        if (is_lone_date or is_stated) and not any(any(row.cells[index:]) for row in table.rows):
            table.title = [*table.title, note]
            table.headings, table.keys = headings[:index], table.keys[:index]
            return


def _share_times(tables: list[Table], today: date) -> None:
    """Give a stacked table with no time the last title that had one, and the closing note's."""
    if len(tables) == 1:
        return
    closing = [
        row
        for row in _get_trailing_notes(tables[-1])
        if find_stamps_in_note(row.join_cells(), "", today)
    ]
    dated: list[TableRow] = []
    for table in tables:
        if _has_dated_title(table, today):
            dated = table.title
        else:
            table.title = [*dated, *table.title, *(closing if table is not tables[-1] else ())]


def _has_dated_title(table: Table, today: date) -> bool:
    return any(find_stamps_in_text(row.join_cells(), "", today) for row in table.title)
