"""Read what a roster says of a facility: its region, contacts and trauma designation."""

import re
from collections.abc import Mapping
from functools import partial

from reports.formats import values
from reports.formats.builders import ReportBuilder
from reports.formats.designations import parse_designation
from reports.formats.limits import MAX_NAME
from reports.formats.report import Contact
from reports.formats.spelling import one_line
from reports.formats.translation import gettext as _

from . import counts
from .cell_column import Cell
from .words import YES_OR_NO

TARGETS = (
    *("region", "trauma_level", "pediatric_trauma_level", "for_children"),
    *("contact_name", "contact_role", "contact_phone", "contact_email"),
)

_EMAIL = re.compile(r"[\w.!#$%&'*+=?^`{|}~-]+@(?:[^\W_][\w-]*\.)+[^\W\d_][\w-]+")
_EMAIL_SEPARATOR = re.compile(r"[\s,;/<>()]+|mailto:", re.IGNORECASE)


def read_roster_cells(draft: ReportBuilder, cells: Mapping[str, Cell]) -> None:
    """Describe the draft's facility from a row's filled cells, which are given by target."""
    facility = draft.facility
    facility.region_name = _read_text(draft, cells.get("region"))
    if cell := cells.get("for_children"):
        facility.for_children = draft.parse(_parse_flag, cell.text, cell.label, cell.line)
    if cell := cells.get("trauma_level"):
        is_pediatric = bool(facility.for_children) and "pediatric_trauma_level" not in cells
        parser = partial(parse_designation, for_children=is_pediatric)
        if levels := draft.parse(parser, cell.text, cell.label, cell.line):
            facility.trauma_level, facility.pediatric_trauma_level = levels
    if cell := cells.get("pediatric_trauma_level"):
        parser = partial(parse_designation, for_children=True)
        levels = draft.parse(parser, cell.text, cell.label, cell.line)
        if levels and levels.pediatric is not None:
            facility.pediatric_trauma_level = levels.pediatric
    name, role, phone = (
        _read_text(draft, cells.get(f"contact_{part}")) for part in ("name", "role", "phone")
    )
    cell = cells.get("contact_email")
    emails = draft.parse(parse_emails, cell.text, cell.label, cell.line) if cell else None
    if name or phone or emails:
        facility.contacts = [Contact(name, role, phone, email) for email in emails or [""]]


def parse_emails(cell: str) -> list[str]:
    """Return the addresses in a cell, which may hold several, or a name beside one."""
    if _says_nothing(cell):
        return []
    found = [word for word in _EMAIL_SEPARATOR.split(cell) if "@" in word]
    if not found or not all(len(word) <= MAX_NAME and _EMAIL.fullmatch(word) for word in found):
        raise ValueError(_("use an address such as name@example.org"))
    return list(dict.fromkeys(found))


def _says_nothing(cell: str) -> bool:
    return counts.is_unknown(cell) or cell.casefold() == "none"


def _parse_flag(cell: str) -> bool | None:
    if counts.is_unknown(cell):
        return None
    return cell.casefold() == "x" or values.flag(YES_OR_NO.get(cell.casefold(), cell))


def _read_text(draft: ReportBuilder, cell: Cell | None) -> str:
    if cell is None or _says_nothing(cell.text):
        return ""
    if values.is_error_cell(cell.text):
        draft.refuse(cell.label, cell.text, _(values.FIX_THE_FORMULA), cell.line)
        return ""
    return draft.truncate(one_line(cell.text), MAX_NAME, cell.label, cell.line)
