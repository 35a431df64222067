"""Map the service tree of 1.0 onto the service codes of 2.0."""

from reports.formats.builders import ReportBuilder
from reports.formats.have.fields import ChoiceFiller, make_boolean_filler
from reports.formats.have.readings import finish_reading
from reports.formats.markup import Element
from reports.formats.unrecognized import UNRECOGNIZED

from .parts import CompoundPart, PartReader, SectionPart, SimplePart

_OK = make_boolean_filler("ok")


def _make_service_part(code: str) -> SimplePart:
    return SimplePart(f"service.{code}", _OK)


def _make_indicator_parts(name: str, code: str, sub_types: dict[str, str]) -> dict[str, PartReader]:
    subs = {element: _make_service_part(f"{code}.{sub}") for element, sub in sub_types.items()}
    parts: dict[str, PartReader] = {
        name: _make_service_part(code),
        f"{name}SubType": SectionPart(subs, one_subject=True),
    }
    return {f"{name}Indicator": SectionPart(parts, strays=subs, bare=name, one_subject=True)}


TRAUMA = CompoundPart(
    "trauma.adult",
    {
        "TraumaCenterServices": _OK,
        "TraumaCenterServicesLevel": ChoiceFiller(
            "level", {f"Level{n}": n for n in (1, 2, 3, 4)}, {str(n): n for n in (1, 2, 3, 4)}
        ),
    },
    bare="TraumaCenterServices",
)


def _read_trauma(element: Element, builder: ReportBuilder) -> list[str]:
    value = TRAUMA.read(element, builder)
    service = {name: value[name] for name in ("ok", UNRECOGNIZED) if name in value}
    return finish_reading("service.trauma_center", service, builder, element) + finish_reading(
        TRAUMA.key, value, builder, element
    )


SERVICES = SectionPart(
    {
        "Burn": _make_service_part("burn_unit"),
        **_make_indicator_parts(
            "Cardiology",
            "cardiology",
            {"CardiologyInvasive": "invasive", "CardiologyNonInvasive": "noninvasive"},
        ),
        "Dialysis": _make_service_part("dialysis"),
        "EmergencyDepartment": _make_service_part("emergency_department"),
        "HyperbaricChamber": _make_service_part("hyperbaric_chamber"),
        "InfectiousDisease": _make_service_part("infectious_disease"),
        "Neonatology": _make_service_part("neonatology"),
        **_make_indicator_parts(
            "Neurology",
            "neurology",
            {"NeurologyInvasive": "invasive", "NeurologyNonInvasive": "noninvasive"},
        ),
        **_make_indicator_parts(
            "OBGYN",
            "obgyn",
            {
                "OBGYNWithLaborDelivery": "with_labor_delivery",
                "OBGYNWithoutLaborDelivery": "without_labor_delivery",
            },
        ),
        "Ophthalmology": _make_service_part("ophthalmology"),
        "Orthopedic": _make_service_part("orthopedic"),
        "Pediatrics": _make_service_part("pediatrics"),
        **_make_indicator_parts(
            "Psychiatric",
            "psychiatric",
            {"PsychiatricAdultGeneral": "adult_general", "PsychiatricPediatric": "pediatric"},
        ),
        **_make_indicator_parts(
            "Surgery",
            "surgery",
            {
                "General": "general",
                "AdultGeneralSurgery": "adult_general",
                "Pediatrics": "pediatrics",
                "Orthopedics": "orthopedics",
                "Neurosurgery": "neurosurgery",
                "Facial": "facial",
                "CardioThoracic": "cardiothoracic",
                "Hand": "hand",
                "Reimplantation": "reimplantation",
                "Spinal": "spinal",
                "Vascular": "vascular",
                "Anesthesia": "anesthesia",
            },
        ),
        **_make_indicator_parts(
            "TransportServices",
            "transport",
            {"AmbulanceServices": "ambulance", "AirTransportServices": "air"},
        ),
        "TraumaCenterServicesIndicator": _read_trauma,
    }
)
