"""Measure an xlsx file before Calamine opens it, since that aborts if it runs out of memory."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import lru_cache

from reports.formats import limits
from reports.formats.findings import UnreadableError
from reports.formats.size_checks import check_count
from reports.formats.translation import gettext as _

ATTRIBUTES = rb"""((?:[^<>"']|"[^"]*"|'[^']*')*+)"""
_ROW_OR_CELL = re.compile(rb"<(?:[\w.-]++:)?(row|c)(?=[\s/>])" + ATTRIBUTES + b">")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{0,20})(\d{1,20})["']""")
_SHARED_TEXT = re.compile(rb"<(?:[\w.-]++:)?si[\s/>]")
_USE_OF_TEXT = re.compile(rb"""\st\s*=\s*["']s["'][^<>]{0,200}>\s*<(?:\w++:)?v>(\d{1,9})<""")


def check_archive(data: bytes) -> dict[str, bytes]:
    """Return the workbook's files by name, or refuse one that is past a limit."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        check_count(len(members), limits.MAX_WORKBOOK_FILES, _("files inside"))
        check_bytes(sum(member.file_size for member in members))
        parts = {member: _unpack_member(archive, member) for member in members}
    names = {member.filename.lower() for member in members}
    # OpenDocument and binary workbooks are zip files too, and cannot be measured this way.
    if "content.xml" in names or "xl/workbook.bin" in names:
        raise zipfile.BadZipFile
    if any(b"<!DOCTYPE" in part for part in parts.values()):
        message = _("it has a DOCTYPE, which is refused as unsafe; save it again as .xlsx or CSV.")
        raise UnreadableError("doctype", message)
    check_cells(sum(map(_count_spanned_cells, parts.values())))
    shared = b"".join(p for m, p in parts.items() if "sharedstrings" in m.filename.lower())
    lengths = [len(text) for text in _SHARED_TEXT.split(shared, limits.MAX_ELEMENTS + 1)[1:]]
    check_count(len(lengths), limits.MAX_ELEMENTS, _("different texts"))
    # A text is stored once, and copied into each cell that uses it.
    uses = (int(use[1]) for part in parts.values() for use in _USE_OF_TEXT.finditer(part))
    check_bytes(sum(lengths[index] for index in uses if index < len(lengths)))
    return {member.filename: part for member, part in parts.items()}


def check_bytes(size: int) -> None:
    if size > limits.MAX_BYTES:
        message = _("it unpacks to more than %(limit)s MB; send it in parts.") % {
            "limit": limits.MAX_BYTES // 2**20
        }
        raise UnreadableError("too-large", message)


def check_cells(count: int) -> None:
    if count > limits.MAX_CELLS:
        message = _(
            "it spans more than %(limit)s cells; delete stray cells, or send it in parts."
        ) % {"limit": f"{limits.MAX_CELLS:,}"}
        raise UnreadableError("too-large", message)


def _unpack_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    with archive.open(member) as file:
        return file.read(member.file_size + 1)  # Without a size, it unpacks all before it checks.


def iter_rows_and_cells(part: bytes) -> Iterator[tuple[int, int, bytes]]:
    """Yield the line, column and attributes of each row and filled cell. A row's column is 0.

    A row or cell with no address follows the last.
    """
    row = column = 0
    for tag in _ROW_OR_CELL.finditer(part):
        address = _ADDRESS.search(tag[2])
        if tag[1] == b"row":
            row, column = int(address[2]) if address else row + 1, 0
            yield row, 0, tag[2]
            continue
        column = _parse_column_letters(address[1]) if address else column + 1
        if not tag[2].endswith(b"/"):
            yield int(address[2]) if address else row, max(column, 1), tag[2]


def _count_spanned_cells(part: bytes) -> int:
    """Count the cells up to the farthest filled one."""
    check_count(
        part.count(b"<") - part.count(b"</"), limits.MAX_VALUES, _("elements in a worksheet")
    )
    height = width = 0
    for line, column, _attributes in iter_rows_and_cells(part):
        if column:
            height, width = max(height, line), max(width, column)
    return height * width


@lru_cache(maxsize=1024)
def _parse_column_letters(letters: bytes) -> int:
    return sum((letter - 64) * 26**n for n, letter in enumerate(letters.upper()[::-1]))
