"""Parse a large document without holding all of its facilities in memory at once.

A parsed tree takes six times the memory of its text. So a large document is parsed twice: first for
its outline, in which each facility is an empty element, and then for one facility at a time.
"""

from collections.abc import Iterator

from reports.formats.markup import Element, check_xml, element_name, parse, stream

from .wrappers import is_report

LARGE_DOCUMENT = 16 * 2**20
"""A document of fewer characters is parsed once and whole, which is quicker."""

_FACILITY_NAMES = {"hospitalstatus": "Hospital", "have": "facility"}
"""This maps the root element of each version to the element of a facility."""


class Outline:
    """Holds a document's `root`, whose facilities must be read through `load`."""

    def __init__(self, text: str) -> None:
        self._emptied: dict[Element, int] = {}
        """This maps each emptied facility to its position in the stream."""
        self._second_pass = enumerate(_stream_facilities(text))
        self.root = parse(text) if len(text) < LARGE_DOCUMENT else self._parse_outline(text)

    def _parse_outline(self, text: str) -> Element:
        check_xml(text)
        for position, element in enumerate(_stream_facilities(text)):
            if _is_in_one_report(element):
                self._emptied[element] = position
        return element

    def load(self, facility: Element) -> Element:
        """Return a facility whole, until the next call. Ask for each once, in document order."""
        if (wanted := self._emptied.get(facility)) is None:
            return facility
        return next(whole for position, whole in self._second_pass if position == wanted)


def _stream_facilities(text: str) -> Iterator[Element]:
    """Yield each facility and then the root. A report's facility is emptied once it is passed."""
    for element in stream(text, [f"{{*}}{name}" for name in _FACILITY_NAMES.values()]):
        yield element
        if _is_in_one_report(element):
            element.clear(keep_tail=True)


def _is_in_one_report(element: Element) -> bool:
    """Return whether this is a facility of a report that no other report encloses."""
    reports = [ancestor for ancestor in element.iterancestors() if is_report(ancestor)]
    if reports != [element.getparent()]:
        return False
    return _FACILITY_NAMES.get(element_name(reports[0]).lower()) == element_name(element)
