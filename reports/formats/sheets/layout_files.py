"""Read a layout from JSON and validate it, and write one."""

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches

import msgspec

from reports.formats import limits
from reports.formats.decoding import decode
from reports.formats.findings import Findings, UnreadableError, quote
from reports.formats.records import paths
from reports.formats.spelling import fold_text
from reports.formats.times import load_zone
from reports.formats.translation import gettext as _
from reports.formats.translation import gettext_noop

from . import columns
from .layout import Layout

MAX_LAYOUT_BYTES = 1024 * 1024
MAX_HEADER_ROWS = 10

_UNKNOWN_MEMBER = re.compile(r"Object contains unknown field `(.*)`", re.DOTALL)
_FAULT_PLACE = re.compile(r" - at (?:`key` in )?`\$\.(\w+)")
_EXPECTED = {
    **dict.fromkeys(("headings", "measure_columns", "skip_rows"), gettext_noop("a list of texts")),
    **dict.fromkeys(("header_line", "header_rows"), gettext_noop("a whole number")),
    **dict.fromkeys(("name", "records", "time", "zone"), gettext_noop("text")),
    "shape": gettext_noop('"facility_rows", "measure_rows" or "facility_columns"'),
    "date_order": gettext_noop('"mdy" or "dmy"'),
    "columns": gettext_noop('headings with their targets, such as {"Site": "name"}'),
    "words": gettext_noop('targets with their words, such as {"ed:status": {"Red": "closed"}}'),
}


def parse_layout(data: bytes) -> Layout:
    """Return the layout in a file. Raises `UnreadableError`, whose message says what is wrong."""
    if len(data) > MAX_LAYOUT_BYTES:
        raise _build_size_error()
    try:
        members = msgspec.json.decode(decode(data, Findings()))
    except UnreadableError as error:
        raise _build_error(error.message) from None
    except (msgspec.DecodeError, RecursionError) as error:
        raise _build_error(_("it is not JSON (%(error)s).") % {"error": error}) from None
    return convert_layout(members)


def convert_layout(members: object) -> Layout:
    """Return the layout in parsed JSON. Raises `UnreadableError`, as `parse_layout` does."""
    try:
        layout = msgspec.convert(members, Layout)
        encoded = msgspec.json.encode(layout)
    except msgspec.ValidationError as error:
        raise _build_error(_describe_wrong_type(str(error))) from None
    except UnicodeError:
        raise _build_error(_("it holds text that is not Unicode.")) from None
    if len(encoded) > MAX_LAYOUT_BYTES:
        raise _build_size_error()
    if re.search(rb"(?<!\\)(?:\\\\)*\\u0000", encoded):
        raise _build_error(_("it holds a NUL character; take it out."))
    for find_faults in (_find_limit_faults, _find_column_faults, _find_path_faults):
        if fault := next(find_faults(layout), ""):
            raise _build_error(fault)
    if layout.zone:
        load_zone(layout.zone)
    return layout


def dump_layout(layout: Layout) -> bytes:
    """Return a layout as indented JSON, without the members that are left to the guesser."""
    return msgspec.json.format(msgspec.json.encode(layout), indent=2) + b"\n"


def _describe_wrong_type(fault: str) -> str:
    if unknown := _UNKNOWN_MEMBER.fullmatch(fault):
        hint = _suggest(unknown[1], Layout.__struct_fields__)
        return _("a layout has no member %(unknown)s%(hint)s.") % {
            "unknown": quote(unknown[1]),
            "hint": hint,
        }
    if not (place := _FAULT_PLACE.search(fault)):
        return _('it must be a JSON object, such as {"columns": {"Site": "name"}}.')
    expected = _EXPECTED.get(place[1])
    return (
        _('"%(place)s" must be %(expected)s.') % {"place": place[1], "expected": _(expected)}
        if expected
        else f"{fault}."
    )


def _find_limit_faults(layout: Layout) -> Iterator[str]:
    if len(layout.name) > limits.MAX_NAME:
        yield _('"name" is longer than %(limit)s characters; shorten it.') % {
            "limit": limits.MAX_NAME
        }
    if max(len(layout.headings), len(layout.columns)) > limits.MAX_COLUMNS:
        yield _("it has more than %(limit)s columns.") % {"limit": f"{limits.MAX_COLUMNS:,}"}
    for member, number, most in (
        ("header_line", layout.header_line, limits.MAX_LINES),
        ("header_rows", layout.header_rows, MAX_HEADER_ROWS),
    ):
        if number is not None and not 1 <= number <= most:
            yield _('"%(member)s" is %(number)s; use a number from 1 to %(most)s.') % {
                "member": member,
                "number": quote(number),
                "most": f"{most:,}",
            }


def _find_column_faults(layout: Layout) -> Iterator[str]:
    targets: dict[str, str] = {}
    for heading, target in layout.columns.items():
        if not columns.is_target(target):
            yield _("the column %(heading)s has %(target)s.") % {
                "heading": quote(heading),
                "target": _describe_unknown_target(target),
            }
        if targets.setdefault(fold_text(heading), target) != target:
            yield _("the column %(heading)s is given two targets; keep one.") % {
                "heading": quote(heading)
            }
    for target in layout.words:
        if not columns.is_target(target):
            yield _('"words" has %(target)s.') % {"target": _describe_unknown_target(target)}


def _find_path_faults(layout: Layout) -> Iterator[str]:
    time_path = "" if layout.time in paths.NAMED_TIMES else layout.time
    for member, path in (("records", layout.records), ("time", time_path)):
        if len(path) > paths.MAX_PATH:
            yield _('"%(member)s" is longer than %(limit)s characters; shorten it.') % {
                "member": member,
                "limit": paths.MAX_PATH,
            }
        elif path and not paths.is_valid(path):
            yield _('"%(member)s" is %(path)s; use a JMESPath expression such as data.sites.') % {
                "member": member,
                "path": quote(path),
            }


def _describe_unknown_target(target: str) -> str:
    return _("the unknown target %(target)s%(other_target)s") % {
        "target": quote(target),
        "other_target": _suggest(target, columns.targets()),
    }


def _suggest(word: str, known: Iterable[str]) -> str:
    close = get_close_matches(word[: limits.MAX_KEY], known, n=1)
    return _('; the nearest is "%(close)s"') % {"close": close[0]} if close else ""


def _build_size_error() -> UnreadableError:
    return _build_error(_("it is larger than %(limit)s MB.") % {"limit": MAX_LAYOUT_BYTES // 2**20})


def _build_error(cause: str) -> UnreadableError:
    return UnreadableError(
        "bad-layout", _("The layout cannot be used: %(cause)s") % {"cause": cause}
    )
