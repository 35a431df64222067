"""Keep an envelope's confidentiality markings with each facility, and combine them again.

Each marking is a detail of its own. A report only fills gaps in the registry, so markings add up,
and a later envelope cannot lift an earlier one's.
"""

from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from reports.formats.limits import MAX_NAME
from reports.formats.markup import Element, child_named, element_text
from reports.formats.report import Description, FacilityReport
from reports.formats.spelling import one_line

NOT_SENSITIVE = "UNCLASSIFIED AND NOT SENSITIVE"
UNMARKED = "NOT MARKED, HANDLE AS SENSITIVE"
"""EDXL-DE requires a marking. This is written where nobody has given one."""

_PREFIX = "confidentiality: "
_SEPARATOR = ";"
_MAX_MARKINGS = 20


def read_markings(envelope: Element) -> tuple[str, ...]:
    """Return the markings of an EDXL-DE envelope and of everything in it."""
    texts = (
        element_text(value if (value := child_named(element, "Value")) is not None else element)
        for element in envelope.iter("{*}combinedConfidentiality", "{*}confidentiality")
    )
    parts = (one_line(part)[:MAX_NAME] for text in texts for part in text.split(_SEPARATOR))
    markings = dict.fromkeys(part for part in parts if part not in ("", UNMARKED))
    return tuple(markings)[:_MAX_MARKINGS]


def to_details(markings: Iterable[str]) -> dict[str, bool]:
    """Return the details of a facility that hold these markings."""
    return {_PREFIX + marking: True for marking in markings}


def list_markings(facility: Description) -> list[str]:
    """Return the markings that a facility's reports came with."""
    return [name.removeprefix(_PREFIX) for name in facility.details if name.startswith(_PREFIX)]


def apply_site_marking(reports: Sequence[FacilityReport], marking: str) -> list[FacilityReport]:
    """Return the reports, with the site's marking on each that has none of its own.

    A board merges many sources, so one sender's "not sensitive" does not speak for its facility.
    """
    marked = []
    for report in reports:
        facility, own = report.facility, list_markings(report.facility)
        if own and (not facility.id or _select_restrictive(own)):
            marked.append(report)
        else:
            details = facility.details | to_details([marking or UNMARKED])
            marked.append(replace(report, facility=replace(facility, details=details)))
    return marked


def combine_markings(facilities: Iterable[Description]) -> str:
    """Return the marking of an envelope. Markings have no order, so each restriction is named."""
    found = {marking for each in facilities for marking in list_markings(each) or [UNMARKED]}
    return f"{_SEPARATOR} ".join(sorted(_select_restrictive(found) or found)) or UNMARKED


def _select_restrictive(markings: Iterable[str]) -> list[str]:
    return [marking for marking in markings if marking.upper() != NOT_SENSITIVE]
