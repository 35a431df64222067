"""Read each `Hospital` of a `HospitalStatus` as one report."""

from collections.abc import Callable
from functools import partial

from reports.formats.builders import DocumentBuilder, ReportBuilder
from reports.formats.have.envelope import Envelope, apply_envelope
from reports.formats.have.names import ElementTable
from reports.formats.have.organisation import read_organisation
from reports.formats.have.position import read_position
from reports.formats.have.readings import read_time
from reports.formats.markup import Element, element_name, element_text, line_number
from reports.formats.translation import gettext as _

from .beds import read_beds
from .parts import PartReader, SectionPart
from .services import SERVICES
from .status import EMERGENCY_DEPARTMENT, FACILITY, RESOURCES


def _read_information(element: Element, builder: ReportBuilder) -> list[str]:
    read_organisation(element, builder)
    return []


def _read_location(element: Element, builder: ReportBuilder) -> list[str]:
    read_position(element, builder)
    return []


def _read_last_update(element: Element, builder: ReportBuilder) -> list[str]:
    builder.report.reported_at = read_time(builder, element) or builder.report.reported_at
    return []


_ORGANIZATION: dict[str, PartReader] = {
    "OrganizationInformation": _read_information,
    "OrganizationGeoLocation": _read_location,
}
HOSPITAL = SectionPart(
    {
        "Organization": SectionPart(_ORGANIZATION),
        "EmergencyDepartmentStatus": EMERGENCY_DEPARTMENT,
        "HospitalBedCapacityStatus": SectionPart({"BedCapacity": read_beds}),
        "ServiceCoverageStatus": SERVICES,
        "HospitalFacilityStatus": FACILITY,
        "HospitalResourcesStatus": RESOURCES,
        "LastUpdateTime": _read_last_update,
    },
    strays=_ORGANIZATION,
    required=("LastUpdateTime",),
)
_ROOT = ElementTable(
    {"Hospital": "hospital"}, strays={"CommentText": "comment"}, required=["Hospital"]
)


def read(
    root: Element,
    envelope: Envelope,
    batch: DocumentBuilder,
    load: Callable[[Element], Element] = lambda hospital: hospital,
) -> None:
    """Add a report to the batch for each hospital in a HAVE 1.0 document.

    `load` returns a hospital with its content, where the root is only an outline.
    """
    if element_name(root).lower() == "hospital":
        batch.read(partial(_read_hospital, root, envelope), ReportBuilder(line_number(root)))
        return
    notes = ReportBuilder()
    children = _ROOT.match(root, notes)
    batch.take_findings(notes)
    for name, child in children:
        if name == "hospital":
            whole = load(child)
            batch.read(partial(_read_hospital, whole, envelope), ReportBuilder(line_number(whole)))
        else:
            batch.add_remark(element_text(child))


def _read_hospital(element: Element, envelope: Envelope, builder: ReportBuilder) -> None:
    HOSPITAL(element, builder)
    builder.describe("sender", envelope.sender, "senderID", line_number(element))
    builder.report.exercise = envelope.exercise
    apply_envelope(element, envelope, builder)
    facility = builder.facility
    if envelope.subject and not facility.local_id:
        builder.describe("local_id", envelope.subject, "subject", line_number(element))
    if not (facility.name or facility.local_id or facility.identifiers):
        builder.note("missing", element_name(element), _("name or id"), line=line_number(element))
