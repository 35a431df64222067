"""Parse numbers as people type them in a sheet. These are parsers in the sense of `values`."""

import math
import re

from reports.formats import values
from reports.formats.translation import gettext as _

_UNKNOWN = frozenset(
    {"?", "--", "#n/a", "n.a.", "unk", "tbd", "nan", "not available", "not reported", "no data"}
)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:[ '’\xa0\u202f\u2009]\d{3})+(?:[.,]\d+)?")
_DECIMAL_COMMA = re.compile(r"[+-]?(?:\d*,(?:\d{1,2}|\d{4,})|0,\d+|\d{1,3}(?:\.\d{3})+,\d+)")
_SUPPRESSED = re.compile(
    r"[-−](?:9{3,7}|999[,. ]999)(?:[.,]0+)?|(?:<=?|≤|(?:less|fewer) than|under) ?\d\d?|\*{1,3}"
    r"|suppressed|redacted|masked",
    re.IGNORECASE,
)
_POINT = re.compile(r"(?:SRID=4326;)?POINT\s*\(\s*(\S+)\s+(\S+)\s*\)", re.IGNORECASE)
_POSITION = re.compile(r"[(\[]?\s*([^\s,;()]+)\s*[,;\s]\s*([^\s,;()\]]+)\s*[)\]]?")
_MAX_POSITION = 100


def is_unknown(cell: str) -> bool:
    """Return whether a cell is blank, or holds a placeholder such as "?" or "TBD"."""
    return values.is_unknown(cell) or cell.strip().lower() in _UNKNOWN


def is_suppressed(cell: str) -> bool:
    """Return whether a cell stands in for a count that is withheld, as "<5" and -999999 do."""
    return _SUPPRESSED.fullmatch(cell) is not None


def round_half_up(average: float) -> int:
    """Round halves up, as people do. `round` would take them to the even number."""
    return math.floor(average + 0.5)


def plain(cell: str) -> str:
    """Normalise a number: `1 200,5` gives `1200.5`, and an unknown value gives "".

    In `1,200` the comma marks thousands.
    """
    if cell.isdecimal():
        return cell
    if is_unknown(cell):
        return ""
    cell = cell.strip().replace("−", "-")
    if _GROUPED.fullmatch(cell):
        return re.sub(r"[^\d.,+-]", "", cell).replace(",", ".")
    return cell.replace(".", "").replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell


def number(cell: str) -> int | float | None:
    return values.number(plain(cell))


def balance(cell: str) -> int | None:
    return values.balance(plain(cell))


def count(cell: str) -> int | None:
    return values.count(plain(cell))


def degrees(cell: str) -> str:
    """Prepare a coordinate for `ReportBuilder.locate`.

    It has no thousands, so a comma is a decimal point.
    """
    return "" if is_unknown(cell) else cell.replace(",", ".")


def split_position(cell: str) -> tuple[str, str] | None:
    """Return the latitude and longitude of "lat, lon" or of WKT's `POINT (lon lat)`."""
    if is_unknown(cell):
        return None
    if len(cell) <= _MAX_POSITION:
        if point := _POINT.fullmatch(cell):
            return point[2], point[1]
        # Decimal commas need another mark between the halves, as in "47,8; 13,04".
        text = cell if "." in cell else re.sub(r"(?<=\d),(?=\d)", ".", cell)
        if pair := _POSITION.fullmatch(text):
            return pair[1], pair[2]
    raise ValueError(_('use "latitude, longitude" or POINT (longitude latitude)'))
