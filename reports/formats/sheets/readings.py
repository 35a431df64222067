"""Build one reading from the cells that a row has for it."""

import json
import math
import re
from functools import partial
from typing import Any

from reports.formats import values
from reports.formats.builders import ReportBuilder
from reports.formats.limits import MAX_TEXT
from reports.formats.marks import barred
from reports.formats.report import Value
from reports.formats.spelling import squash
from reports.formats.times import format_time
from reports.formats.translation import gettext as _
from reports.formats.translation import gettext_noop
from reports.formats.unrecognized import DECIDING_FIELDS, UNRECOGNIZED
from reports.formats.vocabulary import TERMS, Field

from . import columns, counts, words
from .cell_column import Cell
from .count_cells import parse_share, simplify_count

_TRIAGE_KEYS = frozenset(key for key, term in TERMS.items() if term.other_codes)
_PAIR = re.compile(r"(.{1,20}?)(?:/| of | out of )([^/]{1,20})", re.IGNORECASE)
NAME_THE_COUNT = gettext_noop(
    'add "available", "occupied" or "total" to the heading, to say which it is'
)
_SHARES = (columns.OCCUPANCY.name, columns.PERCENT_FREE.name)
_SOURCES_OF_FREE = ("available", "occupied", *_SHARES)
"""The free count comes from the first of these that a row has."""
_BEST_FIRST = ("unknown", "green", None, UNRECOGNIZED, "yellow", "orange", "red", "black")
"""This ranks statuses by colour. `None` is a status with no colour, such as "No ED"."""


def read_reading(draft: ReportBuilder, key: str, cells: dict[str, Cell]) -> None:
    """Add a reading from its cells.

    Empty cells are ignored, and a reading whose cells all say "unknown" is withdrawn.
    """
    line = next(iter(cells.values())).line
    at = cells.pop(columns.AT.name, None)
    cells.pop(columns.STALE.name, None)  # A board works that out from the time.
    barred.restore_count(cells)
    if not cells:
        return
    time = at.column.dates.time(at.text, at.label, at.line) if at else None
    cells = {name: cell for name, cell in cells.items() if cell.text != words.WITHDRAWN}
    value: Value = {}
    findings_before = len(draft.pending)
    simple, comments = _simplify_cells(draft, key, cells)
    split = _split_pair_cells(draft, simple, value)
    filled = {name for name, cell in split.items() if not counts.is_unknown(cell.text)}
    source = next((name for name in _SOURCES_OF_FREE if name in filled), "available")
    for name, cell in split.items():
        if (field := columns.field_for(f"{key}:{name}")) and (
            name == source or name not in _SHARES
        ):
            is_triage = field.type == "count" and key in _TRIAGE_KEYS
            decides = is_triage or (source != "available" and name in (source, "baseline"))
            parser = partial(_parse_cell, key, field, cell)
            draft.parse_field(
                value, name, parser, cell.text, cell.label, cell.line, decides=decides
            )
    if "available" in filled and "available" not in value:
        value.pop("occupied", None)  # A free count that was sent outranks one worked out.
    _derive_free_count(draft, value, cells)
    if comments and value:
        comment = "; ".join(dict.fromkeys(filter(None, [value.get("comment"), *comments])))
        value["comment"] = draft.truncate(comment, MAX_TEXT, _("the comment"), line)
    is_decided = UNRECOGNIZED in value or not DECIDING_FIELDS.isdisjoint(split)
    is_decided |= source != "available" and "baseline" in split.keys() - filled
    is_only_words = all(isinstance(field, str) for field in value.values())
    has_faults = any(code != "too-long" for _, code, *_rest in draft.pending[findings_before:])
    if has_faults and is_only_words and not is_decided:
        return
    for cell in cells.values():
        if values.is_error_cell(cell.text) and counts.is_unknown(cell.text):
            advice = _("%(advice)s. Until then, the value is unknown") % {
                "advice": _(values.FIX_THE_FORMULA)
            }
            draft.refuse(cell.label, cell.text, advice, cell.line)
    if "status" in cells and "status" not in value:
        draft.withdraw(key, value, line)
    else:
        draft.put(key, value or None, line)
    if time:
        draft.report.times[key] = time


def choose_worst(draft: ReportBuilder, target: str, cells: list[Cell]) -> Cell:
    """Return the cell with the worst news of one status. Unreadable words outrank good news."""
    if len(cells) == 1 or not (field := columns.field_for(target)):
        return cells[0]
    colours = [_find_colour(target.partition(":")[0], field, cell) for cell in cells]
    worst = cells[colours.index(max(colours, key=_BEST_FIRST.index))]
    for cell, colour in zip(cells, colours, strict=True):
        if colour == UNRECOGNIZED and cell is not worst:
            advice = _("say what it means. Until then, %(label)s stands") % {"label": worst.label}
            draft.refuse(cell.label, cell.text, advice, cell.line)
    return worst


def _find_colour(key: str, field: Field, cell: Cell) -> str | None:
    """Return the entry of `_BEST_FIRST` for the status in a cell."""
    try:
        status = None if cell.text == words.WITHDRAWN else _parse_cell(key, field, cell, cell.text)
    except ValueError:
        return UNRECOGNIZED
    if status is None:
        return "unknown"
    if field.type == "flag":
        return "green" if status else "red"
    return next((choice.colour for choice in field.choices if choice.value == status), None)


def read_end(draft: ReportBuilder, cell: Cell) -> None:
    """End the row's diversion or advisory at the time in a cell. "Open" does not run out."""
    value = draft.readings.get("ed.traffic") or {}
    field = columns.field_for("ed.traffic:until")
    if field and value.get("status") in ("closed", "advisory") and "until" not in value:
        parser = partial(_parse_cell, "ed.traffic", field, cell)
        draft.parse_field(value, "until", parser, cell.text, cell.label, cell.line)


def _simplify_cells(
    draft: ReportBuilder, key: str, cells: dict[str, Cell]
) -> tuple[dict[str, Cell], list[str]]:
    """Return the cells with each count in plain digits, and the comments that came with them."""
    simple, comments = dict(cells), []
    for name, cell in cells.items():
        if cell.text.isdecimal() or not (field := columns.field_for(f"{key}:{name}")):
            continue
        if field.type in ("count", "balance"):
            simple[name], found = simplify_count(draft, name, cell)
            comments += found
    return simple, comments


def _split_pair_cells(
    draft: ReportBuilder, cells: dict[str, Cell], value: Value
) -> dict[str, Cell]:
    """Split a cell such as `4/24` in two. A column of its own outranks either half."""
    split = dict(cells)
    for name in ("available", "occupied", "both"):
        if not (cell := cells.get(name)):
            continue
        if name == "both":
            del split[name]
        if counts.is_unknown(cell.text):
            continue
        if pair := split_pair(cell.text):
            part = cell._replace(text=pair[0])
            if name == "both":
                split.setdefault("available", part)
            else:
                split[name] = part
            split.setdefault("baseline", cell._replace(text=pair[1]))
        elif name == "both":
            decides = cells.keys().isdisjoint(("available", "occupied"))
            draft.refuse_field(
                value, name, cell.label, cell.text, _(NAME_THE_COUNT), cell.line, decides=decides
            )
    return split


def split_pair(cell: str) -> tuple[str, str] | None:
    """Return the halves of a cell such as `4/24`. "Out of service" and `#DIV/0!` have none."""
    pair = _PAIR.fullmatch(cell)
    if not pair or values.is_error_cell(cell):
        return None
    first, second = pair[1].strip(), pair[2].strip()
    has_count = any(half[-1:].isdecimal() or counts.is_unknown(half) for half in (first, second))
    return (first, second) if has_count else None


def _derive_free_count(draft: ReportBuilder, value: Value, cells: dict[str, Cell]) -> None:
    """Work out the free count from the total and the occupied count or a share of the total.

    If the row has a free count as well, check that they agree.
    """
    name = next((name for name in ("occupied", *_SHARES) if name in value), "")
    if not name:
        return
    occupied, total = value.pop(name), value.get("baseline", 0)
    if name in _SHARES:
        part = counts.round_half_up(round(occupied * total, 6))
        occupied = part if name == columns.OCCUPANCY.name else total - part
    if "available" in value:
        if value["available"] + occupied > value.get("baseline", math.inf):
            message = _("%(label)s and the free count pass the total; check them.") % {
                "label": cells["occupied"].label
            }
            draft.warn("counts-disagree", message, cells[name].line)
    elif "baseline" in value:
        value["available"] = value["baseline"] - occupied
    elif UNRECOGNIZED not in value:
        message = _("%(label)s was left out; give the total or the free count too.") % {
            "label": cells[name].label
        }
        draft.warn("no-total", message, cells[name].line)


def _parse_cell(key: str, field: Field, cell: Cell, text: str) -> Any:
    parser = values.get_parsers(key).get(field.name, values.count)
    if values.is_error_cell(text) and field.name != UNRECOGNIZED:
        if counts.is_unknown(text):
            return None
        raise ValueError(_(values.FIX_THE_FORMULA))
    match field.type:
        case "number" if field.name in _SHARES:
            return parse_share(field.name, cell, text)
        case "count" | "balance" | "number":
            return parser(counts.plain(text))
        case "text":
            return parser(text)
        case "flag" if squash(text) in words.FLAGS and "?" not in text:
            return parser(words.FLAGS[squash(text)])
        case _ if counts.is_unknown(text):
            return None
        case "choice":
            return _parse_choice(key, field, cell)
        case "flag" if text not in ("0", "1"):
            cell.column.ask_about(text, field)
            raise ValueError(_("use yes or no"))
        case "time":
            return (time := cell.column.dates.parse(text)) and format_time(time)
        case "json" | "supplies":
            return parser(_parse_structure(text, field))
    return parser(text)


def _parse_choice(key: str, field: Field, cell: Cell) -> str:
    if value := words.find_choice(key, field, cell.label, cell.text):
        return value
    cell.column.ask_about(cell.text, field)
    raise ValueError(
        _("use one of %(names)s") % {"names": ", ".join(choice.label for choice in field.choices)}
    )


def _parse_structure(text: str, field: Field) -> object:
    if field.type == "supplies" and not text.startswith("["):
        return [name for name in text.split(";") if name.strip()]
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise ValueError(_("leave it as it was exported")) from None
