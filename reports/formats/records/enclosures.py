"""Find what the objects around the records say of them, such as their time or their region."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import chain
from typing import Any, NamedTuple

from reports.formats.dating.labels import LabelRank
from reports.formats.dating.members import find_stamps_in_object
from reports.formats.dating.prose import find_stamps_in_text
from reports.formats.dating.stamps import MAX_STAMPS, Stamp
from reports.formats.findings import UnreadableError, quote
from reports.formats.translation import gettext as _

from . import paths
from .members import Record, convert_unix_time, format_cell


class Enclosure(NamedTuple):
    """An enclosure is an object that holds records, at any depth."""

    members: Record
    outer: "Enclosure | None"
    is_in_list: bool


def find_enclosures(document: object, records: Iterable[object]) -> dict[int, Enclosure | None]:
    """Return the nearest object around each record, by the record's `id()`."""
    wanted = set(map(id, records))
    found: dict[int, Enclosure | None] = {}
    stack: list[tuple[Any, Enclosure | None, bool]] = [(document, None, False)]
    while stack:
        node, outer, is_in_list = stack.pop()
        if id(node) in wanted:
            found[id(node)] = outer
            continue
        if isinstance(node, dict):
            children, outer = node.values(), Enclosure(node, outer, is_in_list)
        else:
            children, is_in_list = node, True
        stack += [
            (child, outer, is_in_list) for child in children if isinstance(child, dict | list)
        ]
    return found


def list_outwards(enclosure: Enclosure | None) -> list[Enclosure]:
    """Return an enclosure and those around it, the nearest first."""
    enclosures = []
    while enclosure:
        enclosures.append(enclosure)
        enclosure = enclosure.outer
    return enclosures


def find_stamps(objects: Sequence[Record], today: date) -> list[Stamp]:
    """Return the times among the members of the objects that enclose every record."""
    stamps: list[Stamp] = []
    for members in objects:
        simple = {
            name: _convert_times(name, raw)
            for name, raw in members.items()
            if not isinstance(raw, list)
        }
        stamps += chain.from_iterable(find_stamps_in_object(simple).values())
        if isinstance(title := members.get("title"), str):
            stamps += find_stamps_in_text(title, _('the time in "title"'), today)
    return sorted(stamps, key=lambda stamp: -stamp.rank)[:MAX_STAMPS]


def read_stamp(path: str, document: object) -> Stamp:
    """Return the time at a layout's path, or refuse a document that has none there."""
    text = format_cell(convert_unix_time("time", paths.evaluate(path, document)))
    if not text:
        message = _(
            "it has no time at %(path)s, so its reports would look fresh; check the layout's time."
        ) % {"path": quote(path)}
        raise UnreadableError("bad-time", message)
    return Stamp(quote(path), text, LabelRank.DECLARED)


def _convert_times(name: str, raw: object) -> object:
    if isinstance(raw, dict):
        return {inner: convert_unix_time(inner, value) for inner, value in raw.items()}
    return convert_unix_time(name, raw)
