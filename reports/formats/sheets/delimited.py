"""Load a CSV file as rows of text, with the line numbers that its author sees."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from reports.formats import limits
from reports.formats.findings import UnreadableError
from reports.formats.size_checks import check_count
from reports.formats.translation import gettext as _

from .cells import unescape_formula
from .grid import TITLE_ROWS
from .headers import Recogniser, find_header, normalise_cells
from .table import TableRow

_SEPARATORS = ",;\t|"
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^\n"])"?[,;\t ]*\n', re.IGNORECASE)
_TITLE_CHARACTERS = 1_000_000

# The csv module has one limit for the whole process. A long cell is cut later, with a warning.
csv.field_size_limit(limits.MAX_BYTES)


def parse_csv(text: str, recognises: Recogniser) -> Iterator[TableRow] | None:
    """Read CSV with the separator that gives a known header, or else the widest."""
    check_count(text.count("\n"), limits.MAX_LINES, _("lines"))
    separators, first_line = _SEPARATORS, 1
    if declared := _DECLARED_SEPARATOR.match(text):
        separators, first_line, text = declared[1], 2, text[declared.end() :]

    def score_separator(separator: str) -> tuple[bool, int]:
        start = _split_rows(text[:_TITLE_CHARACTERS], separator, first_line, strict=False)
        rows = list(islice((row for row in start if any(row.cells)), TITLE_ROWS))
        header = find_header(rows, recognises)
        # Any text may have a line such as "<name>", so a lone heading must come first.
        if header is None or (header.count_filled() == 1 and header is not rows[0]):
            return False, 0
        return recognises(normalise_cells(header)), header.count_filled()

    scores = {separator: score_separator(separator) for separator in separators}
    separator = max(scores, key=scores.__getitem__)
    check_count(text.count(separator), limits.MAX_CELLS, _("cells"))
    if not scores[separator][1]:
        check_count(text.partition("\n")[0].count(separator) + 1, limits.MAX_COLUMNS, _("columns"))
        return None
    return _split_rows(text, separator, first_line, strict=scores[separator][0])


def _split_rows(text: str, separator: str, first_line: int, *, strict: bool) -> Iterator[TableRow]:
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from io.StringIO(text)
        ended = True

    # The csv module's own strict mode also refuses a harmless space after a closing quote.
    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    line = first_line
    try:
        for cells in reader:
            if ended:
                break
            yield TableRow(line, [unescape_formula(cell.strip()) for cell in cells])
            line = first_line + reader.line_num
        else:
            return
    except csv.Error:
        pass
    if strict:
        message = _(
            "the quotation mark that opens a cell is never closed; close it or take it out."
        )
        raise UnreadableError("bad-csv", message, line)
