"""Parse one field's value as the vocabulary declares it.

A parser takes text or JSON. It gives `None` for a value that the sender calls unknown, and raises
`ValueError`, with advice, for one that it cannot read.
"""

import json
import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from .limits import MAX_COUNT, MAX_DEPTH, MAX_ITEMS, MAX_JSON, MAX_TEXT
from .spelling import clean, squash
from .times import format_time, parse_time
from .translation import gettext as _
from .translation import gettext_noop
from .vocabulary import Field, term_for
from .vocabulary.fields import TRAFFIC

Parser = Callable[[Any], Any]

_UNKNOWN = frozenset(
    {"", "unknown", "n/a", "na", "notapplicable", "null", "-", "–", "—"}
    | {"not reporting", "ed not reporting"}
)
_FLAGS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_NUMBER = re.compile(
    r"[+-]?(?:\d{1,20}|[1-9]\d{0,2}(?:,\d{3}){1,3})(?:\.\d{0,20})?(?:[eE][+-]?\d\d?)?", re.ASCII
)
# 1.000 is one in Boston and a thousand in Berlin.
_AMBIGUOUS = re.compile(r"\s*[+-]?[1-9]\d{0,2}\.\d{3}\s*")
_ERROR_CELL = re.compile(r"#(?:[A-Z][A-Z/0_]{1,20}[!?]|N/A|#{2,})")

FIX_THE_FORMULA = gettext_noop("fix the cell's formula")

_ED_NAMES = ("ed", "er", "emergencydepartment", "emergencydept", "emergencyroom")
_STATUSES = {
    "normal": "open normal nodiversion nodivert notondiversion notondivert offdiversion offdivert",
    "advisory": "advisory specialdiversion partialdiversion partialdivert",
    "closed": "closed divert diverting diverted diversion ondivert ondiversion fulldivert "
    "fulldiversion totaldivert totaldiversion bypass onbypass notaccepting internaldisaster "
    "saturation saturated",
}
TRAFFIC_WORDS = {
    **{
        subject + word: status
        for status, words in _STATUSES.items()
        for word in words.split()
        for subject in ("", "ems", "ambulance", *_ED_NAMES)
    },
    **{f"no{name}": "not_applicable" for name in _ED_NAMES},
}
"""These ED statuses, squashed, mean the same in every region that uses them.

"Red alert" is not among them: in Maryland it is about monitored beds, and elsewhere a diversion.
"""


def find_implied_fields(name: str, parsed: object, raw: object) -> dict[str, str]:
    """Return what a field's words say beyond its value.

    An internal disaster puts an ED out of service. That is black, which no suspension lifts.
    """
    is_closed = name == "status" and parsed == "closed"
    is_disaster = is_closed and squash(str(raw)).endswith("internaldisaster")
    return {"colour": "black"} if is_disaster else {}


def is_error_cell(raw: object) -> bool:
    """Return whether this is what a spreadsheet shows for a failed formula, such as `#REF!`."""
    return isinstance(raw, str) and _ERROR_CELL.fullmatch(raw) is not None


def is_unknown(raw: object) -> bool:
    """Return whether a value is blank, or is a word such as "unknown" or "n/a"."""
    return raw is None or (isinstance(raw, str) and raw.strip().lower() in _UNKNOWN)


def number(raw: object, advice: str = gettext_noop("use a number")) -> int | float | None:
    """Parse a number, which may have commas between its thousands."""
    if is_unknown(raw):
        return None
    if isinstance(raw, str) and _NUMBER.fullmatch(digits := raw.strip().replace("−", "-")):
        raw = float(digits.replace(",", ""))
    if isinstance(raw, bool) or not isinstance(raw, int | float):
        raise ValueError(_(advice))
    if not abs(raw) <= MAX_COUNT:
        raise ValueError(
            _("%(advice)s no larger than %(limit)s")
            % {"advice": _(advice), "limit": f"{MAX_COUNT:,}"}
        )
    return int(raw) if raw == int(raw) else raw


def balance(raw: object) -> int | None:
    """Parse a whole number, which is negative when a unit is over capacity."""
    if type(raw) is int and abs(raw) <= MAX_COUNT:
        return raw
    if isinstance(raw, str):
        if len(raw) < 7 and raw.isdecimal():
            return int(raw)
        if _AMBIGUOUS.fullmatch(raw):
            raise ValueError(_("use a whole number, without a point"))
    value = number(raw, gettext_noop("use a whole number"))
    if isinstance(value, float):
        raise ValueError(_("use a whole number"))
    return value


def count(raw: object) -> int | None:
    """Parse a whole number that is zero or more."""
    value = balance(raw)
    if value is not None and value < 0:
        raise ValueError(_("use a whole number, zero or more"))
    return value


def flag(raw: object) -> bool | None:
    """Parse true or false, which may also be written as yes, no, 1 or 0."""
    if isinstance(raw, str | int) and (value := _FLAGS.get(str(raw).strip().lower())) is not None:
        return value
    if is_unknown(raw):
        return None
    raise ValueError(_("use true or false"))


def text(raw: object) -> str | None:
    """Parse text. The caller truncates it, since that needs a finding."""
    if isinstance(raw, str):
        return clean(raw) or None
    if type(raw) is int or (isinstance(raw, float) and math.isfinite(raw)):
        return str(raw)
    if raw is None:
        return None
    raise ValueError(_("use text"))


def time(raw: object) -> str | None:
    """Parse a time, and return it as an ISO 8601 string."""
    try:
        return None if is_unknown(raw) else format_time(parse_time(text(raw) or ""))
    except ValueError:
        raise ValueError(_("use a time such as 2026-03-01T14:05:00Z")) from None


def kept_as_sent(raw: object) -> Any:
    """Return free-form JSON cleaned for storage, within the limits on its size and depth."""
    kept = _clean_json(raw, MAX_DEPTH)
    if len(json.dumps(kept, ensure_ascii=False)) > MAX_JSON:
        raise ValueError(_("keep it under %(limit)s characters") % {"limit": f"{MAX_JSON:,}"})
    return None if kept in ("", [], {}) else kept


def _clean_json(raw: object, depth: int) -> Any:
    if depth < 0:
        raise ValueError(_("nest it no more than %(limit)s deep") % {"limit": MAX_DEPTH})
    if isinstance(raw, dict):
        return {clean(name): _clean_json(item, depth - 1) for name, item in raw.items()}
    if isinstance(raw, list):
        return [_clean_json(item, depth - 1) for item in raw]
    if isinstance(raw, int | float) and not abs(raw) < 2**63:
        raise ValueError(_("use only finite numbers of up to 18 digits in it"))
    return clean(raw) if isinstance(raw, str) else raw


SUPPLY_FIELDS: dict[str, Parser] = {
    "name": text,
    "quantity": number,
    "unit": text,
    "list": text,
    "comment": text,
}


def supplies(raw: object) -> list[dict[str, Any]] | None:
    """Parse a list of needs or offers, each of which is a name or an object."""
    if raw is None:
        return None
    if not isinstance(raw, list) or len(raw) > MAX_ITEMS:
        raise ValueError(_("use a list of up to %(limit)s items") % {"limit": MAX_ITEMS})
    return [
        _parse_supply({"name": item} if isinstance(item, str) else item) for item in raw
    ] or None


def _parse_supply(raw: object) -> dict[str, Any]:
    if not isinstance(raw, dict) or not raw.keys() <= SUPPLY_FIELDS.keys():
        raise ValueError(_("give each item only %(names)s") % {"names": ", ".join(SUPPLY_FIELDS)})
    parsed = {name: SUPPLY_FIELDS[name](value) for name, value in raw.items()}
    if not parsed.get("name"):
        raise ValueError(_("give each item a name"))
    if any(isinstance(value, str) and len(value) > MAX_TEXT for value in parsed.values()):
        raise ValueError(
            _("keep each item's text under %(limit)s characters") % {"limit": f"{MAX_TEXT:,}"}
        )
    return {name: value for name, value in parsed.items() if value is not None}


def _build_choice_parser(field: Field) -> Parser:
    """Return a parser that accepts a choice by its value or by its label."""
    allowed = {squash(word): c.value for c in field.choices for word in (c.label, c.value)}
    if field == TRAFFIC[0]:
        allowed |= TRAFFIC_WORDS
    names = ", ".join(choice.value for choice in field.choices)

    def parse(raw: object) -> str | None:
        if isinstance(raw, str) and (value := allowed.get(raw.lower()) or allowed.get(squash(raw))):
            return value
        if is_unknown(raw):
            return None
        raise ValueError(_("use one of %(names)s") % {"names": names})

    return parse


_BY_TYPE: dict[str, Parser] = {
    "count": count,
    "balance": balance,
    "number": number,
    "flag": flag,
    "text": text,
    "time": time,
    "supplies": supplies,
    "json": kept_as_sent,
}


@lru_cache(maxsize=4096)
def get_parsers(key: str) -> dict[str, Parser]:
    """Return the parser of each field of a reading. A key outside the vocabulary has none."""
    term = term_for(key)
    fields = term.fields if term else ()
    return {field.name: _BY_TYPE.get(field.type) or _build_choice_parser(field) for field in fields}
