"""Load an Excel workbook's visible worksheets as grids."""

import io
import re
import zipfile
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from reports.formats.decoding import ZIP
from reports.formats.findings import Findings, UnreadableError, quote
from reports.formats.translation import gettext as _

from .archive_checks import check_archive, check_bytes, check_cells
from .grid import Grid, build_grid
from .table import TableRow
from .worksheet_marks import Marks, find_marks, format_number

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_ERROR_TYPE = re.compile(rb"""(<(?:[\w.-]++:)?c(?=\s)[^<>]{0,200}?\st\s*=\s*["'])e(?=["'])""")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, _OLD_EXCEL))


def read_grids(data: bytes, findings: Findings) -> list[Grid]:
    """Return a grid for each visible worksheet, or refuse a damaged or oversized workbook."""
    # Imported here, so that reading any other format does not wait for it.
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    found, spanned = [], 0
    marks: dict[str, Marks] = {}
    try:
        check_bytes(len(data))
        if data.startswith(ZIP):
            parts = check_archive(data)
            data, marks = _retype_error_cells(parts) or data, find_marks(parts)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for metadata in book.sheets_metadata:
            grid = None
            if metadata.visible == SheetVisibleEnum.Visible:
                sheet = book.get_sheet_by_name(metadata.name)
                if not sheet.height or sheet.end is None:
                    continue
                spanned += (sheet.end[0] + 1) * (sheet.end[1] + 1)
                check_cells(spanned)
                hidden_lines, formats = marks.get(metadata.name, Marks())
                rows = [
                    TableRow(line, _format_cells(cells, line, formats))
                    for line, cells in enumerate(sheet.to_python(skip_empty_area=False), 1)
                    if cells.count("") < len(cells)
                ]
                _fill_merged_cells(rows, sheet.merged_cell_ranges or [])
                grid = build_grid(metadata.name, rows, hidden_lines)
            if grid:
                found.append(grid)
            else:
                message = _("the worksheet %(name)s is hidden; left out.") % {
                    "name": quote(metadata.name)
                }
                findings.add("note", "ignored-worksheet", message)
    except (CalamineError, *_DAMAGE):
        message = _("it is damaged, locked or no workbook; save it again as .xlsx or CSV.")
        raise UnreadableError("bad-workbook", message) from None
    return found


def _retype_error_cells(parts: dict[str, bytes]) -> bytes | None:
    """Return the workbook with cells such as `#REF!` retyped as text, or `None` if it has none.

    Calamine gives an error cell as empty, and an empty cell would leave the old value standing.
    """
    retyped = {
        name: _ERROR_TYPE.sub(rb"\1str", part)
        for name, part in parts.items()
        if b'"e"' in part or b"'e'" in part
    }
    if not retyped:
        return None
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, part in (parts | retyped).items():
            archive.writestr(name, part)
    return file.getvalue()


def _fill_merged_cells(
    rows: list[TableRow], ranges: Sequence[tuple[tuple[int, int], tuple[int, int]]]
) -> None:
    """Copy a merged cell into each row that it spans.

    It is not copied sideways, where one count would pass for several.
    """
    lines, copies = [row.line for row in rows], 0
    for (top, left), (bottom, _right) in ranges:
        start, stop = bisect_left(lines, top + 1), bisect_right(lines, bottom + 1)
        if start < stop and lines[start] == top + 1 and left < len(rows[start].cells):
            text = rows[start].cells[left]
            copies += (stop - start) * (len(text) + 1)
            check_bytes(copies)
            for row in rows[start + 1 : stop]:
                row.cells[left] = text


def _format_cells(
    cells: Sequence[object], line: int, formats: dict[tuple[int, int], str]
) -> list[str]:
    return [
        format_number(cell, formats[line, column])
        if formats and isinstance(cell, float) and (line, column) in formats
        else _format_cell(cell)
        for column, cell in enumerate(cells, 1)
    ]


def _format_cell(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime):
        # Excel keeps a time as a fraction of a day, which may fall just short of the second.
        cell = (cell + timedelta(milliseconds=500) * (cell.year < 9999)).replace(microsecond=0)
    return cell.isoformat() if isinstance(cell, date | time) else str(cell).strip()
