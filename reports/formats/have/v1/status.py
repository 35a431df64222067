"""Map the emergency department, facility and resource sections of 1.0 onto readings."""

from reports.formats.builders import ReportBuilder
from reports.formats.have.fields import ChoiceFiller, Filler, NumberFiller, TextFiller, add_text
from reports.formats.have.names import ElementTable
from reports.formats.have.readings import add_triage_count
from reports.formats.markup import Element, element_name, element_text, line_number
from reports.formats.report import Value
from reports.formats.translation import gettext as _
from reports.formats.unrecognized import CONSEQUENCE, add_words
from reports.formats.values import TRAFFIC_WORDS
from reports.formats.vocabulary import Field, fields

from .parts import CompoundPart, SectionPart, SimplePart

_DEFAULT_TRIAGE_LIST = ("have:1.0:triagecolorcode", "have:1.1:triagecolorcode")
_TRIAGE_CODE = ElementTable({"TriageCodeValue": "code", "TriageCountQuantity": "count"})
_COUNT = NumberFiller("count", decides=True)


def _make_status_filler(field: Field, *not_in_schema: str) -> ChoiceFiller:
    """Return a filler for a status field, whose values 1.0 spells in Pascal case."""
    words = {choice.value.title().replace("_", ""): choice.value for choice in field.choices}
    others = {word: words.pop(word) for word in not_in_schema}
    return ChoiceFiller(
        "status", words, others | (TRAFFIC_WORDS if field == fields.TRAFFIC[0] else {})
    )


def _read_triage_list(element: Element, value: Value, builder: ReportBuilder) -> None:
    if not element_text(element).lower().endswith(_DEFAULT_TRIAGE_LIST):
        add_text(value, "code_list", element_text(element), builder, element)


def _read_triage_code(element: Element, value: Value, builder: ReportBuilder) -> None:
    children = _TRIAGE_CODE.match(element, builder)
    codes = [child for name, child in children if name == "code"]
    counts = [child for name, child in children if name == "count"]
    if len(codes) != len(counts):
        message = _("%(element)s cannot be read; give each code one TriageCountQuantity.") % {
            "element": element_name(element)
        }
        if any(map(element_text, counts)):
            add_words(value, element_text(element))
            message += " " + _(CONSEQUENCE) + "."
        builder.warn("unpaired", message, line_number(element))
        return
    for code, count in zip(codes, counts, strict=True):
        counted: Value = {}
        _COUNT(count, counted, builder)
        add_triage_count(element_text(code), counted, value, builder, code)


def _make_triage_part(key: str) -> CompoundPart:
    # The review draft has an element for each colour.
    colours = {f"Triage{colour.title()}": NumberFiller(colour) for colour in fields.TRIAGE_COLOURS}
    known: dict[str, Filler] = {
        "TriageCodeListURN": _read_triage_list,
        "TriageCode": _read_triage_code,
    }
    return CompoundPart(key, known, strays=colours)


def _make_offload_part(key: str) -> CompoundPart:
    return CompoundPart(
        key,
        {
            "EMSOffloadStatus": _make_status_filler(fields.OFFLOAD[0]),
            "EMSOffloadMinutes": NumberFiller("minutes"),
        },
        bare="EMSOffloadStatus",
    )


def _read_resources_text(element: Element, builder: ReportBuilder) -> list[str]:
    value = builder.readings.get("resource.general") or {}
    add_text(value, "comment", " ".join(element.itertext()), builder, element)
    if not value:
        return []
    builder.readings["resource.general"] = value
    return ["resource.general"]


EMERGENCY_DEPARTMENT = SectionPart(
    {
        "EMSTraffic": CompoundPart(
            "ed.traffic",
            {
                "EMSTrafficStatus": _make_status_filler(fields.TRAFFIC[0]),
                "EMSTrafficReason": TextFiller("reason"),
            },
            bare="EMSTrafficStatus",
        ),
        "EMSCapacity": _make_triage_part("ed.triage_capacity"),
        "EMSCensus": _make_triage_part("ed.census"),
        "EMSAmbulanceStatus": _make_offload_part("ed.offload.land"),
        "EMSAirTransportStatus": _make_offload_part("ed.offload.air"),
    },
    bare="EMSTraffic",
)
FACILITY = SectionPart(
    {
        "HospitalEOCStatus": SimplePart("operation.eoc", _make_status_filler(fields.ACTIVATION)),
        "HospitalEOCPlan": SimplePart("operation.plan", _make_status_filler(fields.ACTIVATION)),
        "ClinicalStatus": SimplePart(
            "operation.clinical", _make_status_filler(fields.CLINICAL, "Level1", "Level2")
        ),
        "DeconCapacity": CompoundPart(
            "operation.decon",
            {
                "DeconCapacityStatus": _make_status_filler(fields.DECON[0]),
                "AmbulatoryPatientsDeconCapacity": NumberFiller("ambulatory"),
                "NonAmbulatoryPatientsDeconCapacity": NumberFiller("non_ambulatory"),
            },
            bare="DeconCapacityStatus",
        ),
        "MorgueCapacity": CompoundPart(
            "operation.morgue",
            {
                "MorgueCapacityStatus": _make_status_filler(fields.MORGUE[0]),
                "MorgueCapacityUnits": NumberFiller("units"),
            },
            bare="MorgueCapacityStatus",
        ),
        "FacilityStatus": SimplePart("operation.facility", _make_status_filler(fields.BUILDING)),
        "SecurityStatus": SimplePart("operation.security", _make_status_filler(fields.SECURITY)),
        "Activity24Hr": CompoundPart(
            "activity",
            {
                "Admissions": NumberFiller("admissions"),
                "Discharges": NumberFiller("discharges"),
                "Deaths": NumberFiller("deaths"),
            },
            implied={"period_hours": 24},
        ),
    },
    bare="FacilityStatus",
)
RESOURCES = SectionPart(
    {
        "Staffing": SimplePart("resource.staffing", _make_status_filler(fields.SUPPLY)),
        "FacilityOperations": SimplePart(
            "resource.facility_supplies", _make_status_filler(fields.SUPPLY)
        ),
        "ClinicalOperations": SimplePart(
            "resource.clinical_supplies", _make_status_filler(fields.SUPPLY)
        ),
        "ResourcesInformationText": _read_resources_text,
    }
)
