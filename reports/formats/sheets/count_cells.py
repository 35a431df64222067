"""Read what people type in a column of counts or percentages, other than a whole number."""

import re
from contextlib import suppress

from reports.formats.builders import ReportBuilder
from reports.formats.findings import quote
from reports.formats.spelling import squash
from reports.formats.translation import gettext as _

from . import columns, counts
from .cell_column import Cell

ROUNDED = "Rounded to whole numbers."

_REMARK = re.compile(r"(?P<count>[^()]{1,40}?) ?\((?P<remark>[^()]{1,200})\)")
_UNIT = re.compile(r"(?<=\d) ?(?:beds?|vents?)$", re.IGNORECASE)
_ZERO = frozenset({"none", "nil", "zero"})
_NONE_FREE = frozenset({"full", "nobeds", "noneavailable", "nonefree", "atcapacity"})
_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_MAX_FRACTION = 3  # An ED can hold twice its capacity, and no hospital is under 3% full.
_MAX_PERCENT = 1_000


def simplify_count(draft: ReportBuilder, name: str, cell: Cell) -> tuple[Cell, list[str]]:
    """Return a cell as a plain count where it stands for one, and the comments that go with it.

    `name` is the cell's field. Any other cell is returned unchanged.
    """
    text, comments = cell.text, []
    if found := _REMARK.fullmatch(text):
        text, comments = found["count"], [found["remark"].strip()]
    text = _UNIT.sub("", text)
    if counts.is_suppressed(text):
        draft.note("suppressed", cell.label, quote(text), line=cell.line)
        text = "unknown"
    elif squash(text) in _ZERO or (name == "available" and squash(text) in _NONE_FREE):
        text = "0"
    elif (average := _parse_average(text, cell)) is not None:
        draft.note("rounded", cell.label, line=cell.line)
        text, comments = str(counts.round_half_up(average)), [*comments, ROUNDED]
    elif not re.fullmatch(r"[-−]?\d[\d,]*(?: ?(?:/|of) ?\d+)?", text):
        return cell, []
    return cell._replace(text=text), comments


def _parse_average(text: str, cell: Cell) -> float | None:
    """Return a number with decimals, unless it may be a share or have a point for thousands."""
    with suppress(ValueError):
        number = counts.number(text)
        if isinstance(number, float):
            is_share = 0 < number < 1 and cell.column.largest <= 1
            is_doubtful = _THOUSANDS.fullmatch(text) and not cell.column.has_decimal_points
            return None if is_share or is_doubtful else number
    return None


def parse_share(name: str, cell: Cell, text: str) -> float | None:
    """Parse a percentage or a fraction, and return it as a fraction.

    Without a percent sign, the whole column decides which of the two a number is.
    """
    is_free = name == columns.PERCENT_FREE.name
    if counts.is_suppressed(text):
        return None
    if squash(text) in _NONE_FREE:
        return 0 if is_free else 1
    advice = _("use a percentage such as 75%")
    try:
        number = counts.number(text.removesuffix("%").strip())
    except ValueError:
        raise ValueError(advice) from None
    if number is None:
        return None
    # Below zero, a unit is over capacity.
    if not (-_MAX_PERCENT <= number <= 100 if is_free else 0 <= number <= _MAX_PERCENT):
        raise ValueError(advice)
    if text.endswith("%") or not number:
        return number / 100
    column = cell.column
    if column.has_decimals and column.largest <= (1 if is_free else _MAX_FRACTION):
        return number
    if column.largest == 1 and not is_free:
        return number
    # Each of these could show a full unit as nearly empty.
    if (column.largest == 1) if is_free else (number <= 1):
        raise ValueError(
            _("that could be %(number)s%% or %(other_number)s, so %(advice)s")
            % {"number": f"{number:g}", "other_number": f"{number:.0%}", "advice": advice}
        )
    return number / 100
