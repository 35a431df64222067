"""Find the times among JSON members and XML elements that a format does not define."""

from collections.abc import Iterator, Mapping
from itertools import islice

from reports.formats import values
from reports.formats.findings import quote
from reports.formats.markup import Element, element_name, element_text, line_number, local_name

from .labels import LabelRank, is_event_label, is_report_time_label, rank_label
from .prose import starts_with_date
from .stamps import MAX_STAMPS, Stamp
from .zones import find_zone_in_label

_HEADERS = frozenset({"meta", "metadata", "header", "info", "properties", "report", "security"})
"""These members and elements hold facts about the whole document."""


def is_header(name: str) -> bool:
    """Return whether a JSON member holds facts about the whole document."""
    return name.lower().strip("_") in _HEADERS


def find_stamps_in_object(members: Mapping[str, object]) -> dict[str, list[Stamp]]:
    """Return the times in a JSON object, by the member that holds them."""
    found = {}
    for name, raw in members.items():
        inner = raw if isinstance(raw, dict) and is_header(name) else {name: raw}
        if stamps := [
            stamp for member in inner.items() for stamp in _find_stamps_in_member(*member)
        ]:
            found[name] = stamps
    return found


def _find_stamps_in_member(name: str, raw: object) -> list[Stamp]:
    """Return the times in a simple member, or in an object such as a period."""
    if isinstance(raw, dict) and rank_label(name):
        parts = (_build_stamp(f"{name} {part}", text) for part, text in raw.items())
        if stamps := [stamp for stamp in parts if stamp]:
            return stamps
    return [stamp] if (stamp := _build_stamp(name, raw)) else []


def find_stamps_in_element(element: Element) -> tuple[Stamp, ...]:
    """Return the times in an element's attributes, its simple children and its headers."""
    return tuple(islice(_iter_stamps(element), MAX_STAMPS))


def make_stamp(element: Element) -> Stamp | None:
    """Return the time that a simple element holds, if its name says that it is one."""
    name = element_name(element)
    if len(element) or not rank_label(name):
        return None
    return _build_stamp(name, element_text(element), line_number(element))


def _iter_stamps(element: Element) -> Iterator[Stamp]:
    for name, text in element.items():
        if stamp := _build_stamp(local_name(name), text, line_number(element)):
            yield stamp
    for child in element:
        if stamp := make_stamp(child):
            yield stamp
        elif element_name(child).lower() in (*_HEADERS, "timestamp"):  # As in WS-Security.
            yield from _iter_stamps(child)


def _build_stamp(name: str, raw: object, line: int | None = None) -> Stamp | None:
    # A sender may put a reading's own `at` on the facility or the document.
    rank = LabelRank.STATED if name == "at" else rank_label(name)
    if not rank or values.is_unknown(raw) or isinstance(raw, bool) or is_event_label(name):
        return None
    text = raw.strip() if isinstance(raw, str) else quote(raw)
    if is_report_time_label(name) or starts_with_date(text):
        return Stamp(quote(name), text, rank, line, zone=find_zone_in_label(name))
    return None
