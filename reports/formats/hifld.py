"""Read the US HIFLD list of hospitals, which describes facilities and has no readings."""

import re
from collections.abc import Sequence
from contextlib import suppress

from .builders import DocumentBuilder, ReportBuilder
from .designations import parse_designation
from .findings import UnreadableError, quote
from .sheets import counts
from .sheets.published import Cells, read_records, restore_leading_zeros
from .sheets.table import Table, normalise
from .translation import gettext as _

_KEY_HEADINGS = frozenset(map(normalise, ("ID", "NAME", "STATUS", "NAICS_CODE")))
_FACTS = {
    "name": "NAME",
    "address": "ADDRESS",
    "city": "CITY",
    "state": "STATE",
    "country": "COUNTRY",
    "phone": "TELEPHONE",
}
_DETAILS = {"county": "COUNTY", "website": "WEBSITE", "other_name": "ALT_NAME"}
_CATEGORIES = {"type": "TYPE", "owner": "OWNER"}
_COLUMNS = (
    *("ID", "STATUS", "ZIP", "LATITUDE", "LONGITUDE", "BEDS", "TRAUMA", "HELIPAD"),
    *(_FACTS | _DETAILS | _CATEGORIES).values(),
)
_UNKNOWN = re.compile(r"[-−]999([.,]0+)?")
_LEVEL = re.compile(r"level (iv|v|i{1,3}|[1-5])\b", re.IGNORECASE)
_NUMERALS = dict(zip("12345", ("I", "II", "III", "IV", "V"), strict=True))
_HELIPAD = {"y": True, "yes": True, "n": False, "no": False}
_ID_DIGITS = 10


def recognises(headings: Sequence[str]) -> bool:
    return _KEY_HEADINGS.issubset(headings)


def read(table: Table, batch: DocumentBuilder) -> str:
    """Add each hospital's description to the batch, and return the format's name."""
    read_records(table, batch, _COLUMNS, _read_row)
    return "hifld"


def _read_row(cells: Cells, draft: ReportBuilder) -> None:
    line = draft.report.line
    cells = {column: "" if _UNKNOWN.fullmatch(cell) else cell for column, cell in cells.items()}
    for fact, column in _FACTS.items():
        draft.describe(fact, cells[column], column, line)
    draft.describe("postcode", restore_leading_zeros(cells["ZIP"], 5), "ZIP", line)
    if not cells["ID"]:
        raise UnreadableError("bad-id", _("ID is empty; give the hospital's id."), line)
    draft.identify("hifld", restore_leading_zeros(cells["ID"], _ID_DIGITS), "ID", line)
    lat, lon = counts.degrees(cells["LATITUDE"]), counts.degrees(cells["LONGITUDE"])
    draft.locate(lat, lon, "LATITUDE, LONGITUDE", line)
    status = cells["STATUS"].lower()
    if status not in ("open", "closed", ""):
        message = _("STATUS is %(value)s; use OPEN or CLOSED.") % {"value": quote(cells["STATUS"])}
        raise UnreadableError("bad-value", message, line)
    draft.facility.closed = status == "closed"
    draft.facility.kind = "hospital"
    is_for_children = cells["TYPE"].lower() == "children"
    draft.facility.for_children = is_for_children or None
    # A state's own designation has no level, and is kept only in the list's words.
    with suppress(ValueError):
        levels = parse_designation(cells["TRAUMA"], for_children=is_for_children)
        draft.facility.trauma_level, draft.facility.pediatric_trauma_level = levels
    details = {
        **{name: cells[column].capitalize() for name, column in _CATEGORIES.items()},
        **{name: cells[column] for name, column in _DETAILS.items()},
        "beds": draft.parse(lambda cell: counts.count(str(cell)), cells["BEDS"], "BEDS", line),
        "trauma": _normalise_trauma_level(cells["TRAUMA"]),
        "helipad": _HELIPAD.get(cells["HELIPAD"].lower()),
    }
    draft.facility.details = {name: v for name, v in details.items() if v not in (None, "")}


def _normalise_trauma_level(designation: str) -> str:
    """Return a trauma designation with its levels in one spelling.

    A state's own designation, such as CTH, has no level and is returned unchanged.
    """
    spelt = _LEVEL.sub(lambda at: f"Level {_NUMERALS.get(at[1], at[1].upper())}", designation)
    return spelt if spelt == designation else spelt.replace("PEDIATRIC", "pediatric")
