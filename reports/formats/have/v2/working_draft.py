"""Convert a facility of the 2013 working draft, in place, to the names of the published 2.0."""

import re

from lxml import etree

from reports.formats.builders import ReportBuilder
from reports.formats.have import dialects
from reports.formats.have.v1.parts import PartReader
from reports.formats.have.v1.status import EMERGENCY_DEPARTMENT, FACILITY
from reports.formats.markup import Element, child_named, element_name, element_text
from reports.formats.unrecognized import UNRECOGNIZED

_FROM_1_0: dict[str, PartReader] = {
    "emergencyDepartmentStatus": EMERGENCY_DEPARTMENT,
    "clinicalStatusDefault": FACILITY.names.known["ClinicalStatus"],
    "eocPlan": FACILITY.names.known["HospitalEOCPlan"],
    "eocStatus": FACILITY.names.known["HospitalEOCStatus"],
    "securityStatus": FACILITY.names.known["SecurityStatus"],
}
"""The working draft still had these elements of 1.0."""
_TRAUMA = re.compile(r"service\.trauma\.level_?([1-4])\.(adult|pediatric)")
_CONDITION = ("ok", "colour", "stability", "description", "comment", UNRECOGNIZED)


def is_working_draft(facility: Element) -> bool:
    return child_named(facility, "facilityInformation") is not None


def convert_facility(facility: Element, builder: ReportBuilder) -> None:
    """Convert a facility to the published 2.0, and read at once what 2.0 has no element for."""
    rename_elements(facility)
    for child in list(facility):
        name = element_name(child)
        if name in dialects.WORKING_DRAFT_ATTRIBUTES:
            facility.set(dialects.WORKING_DRAFT_ATTRIBUTES[name], element_text(child))
            facility.remove(child)
        elif name in _FROM_1_0:
            _FROM_1_0[name](child, builder)
            facility.remove(child)
        elif name == "colourStatus":
            etree.SubElement(facility, "status").append(child)


def rename_elements(parent: Element) -> None:
    """Give the element's descendants their published names, and remove the draft's wrappers."""
    for child in list(parent):
        name = element_name(child)
        if name in _FROM_1_0:
            if name == "securityStatus":
                _flatten(child)
            continue
        if name in dialects.WORKING_DRAFT_IGNORED:
            parent.remove(child)
            continue
        rename_elements(child)
        if name in dialects.WORKING_DRAFT_WRAPPERS:
            for inner in list(child):
                child.addprevious(inner)
            parent.remove(child)
        elif name in dialects.WORKING_DRAFT:
            child.tag = dialects.WORKING_DRAFT[name]
        if element_name(child) in ("colourCode", "code"):
            _flatten(child)


def _flatten(element: Element) -> None:
    """Replace a pair of list name and value with the value alone."""
    value = next((inner for inner in element.iter() if element_name(inner) == "Value"), None)
    if value is not None:
        element.text = element_text(value)
        del element[:]


def add_trauma(builder: ReportBuilder) -> None:
    """Add trauma readings, which the draft gives as services with the level in the code."""
    for key, value in sorted(builder.readings.items()):
        if value and (match := _TRAUMA.fullmatch(key)):
            condition = {name: value[name] for name in _CONDITION if name in value}
            builder.readings.setdefault(f"trauma.{match[2]}", {"level": int(match[1])} | condition)
