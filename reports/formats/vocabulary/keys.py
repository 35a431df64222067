"""Declare every key that has a name of its own, in the order in which screens show them."""

from reports.formats.translation import gettext_noop as _

from . import federal, fields
from .terms import Field, Term

FAMILIES: dict[str, tuple[str, tuple[Field, ...]]] = {
    "beds": (_("Beds"), fields.BEDS),
    "service": (_("Services"), fields.SERVICE),
    "future": (_("Planned services"), fields.FUTURE_SERVICE),
    "operation": (_("Operations"), fields.OPERATION),
    "resource": (_("Resources"), (fields.SUPPLY, *fields.RESOURCE)),
}
"""A report may name keys of its own in these families. Each has a label and fields."""

KINDS = {
    "hospital": _("Hospital"),
    "long_term_care": _("Long-term care"),
    "urgent_care_clinic": _("Urgent care clinic"),
    "temporary_facility": _("Temporary facility"),
    "other": _("Other"),
}


def _term(
    key: str, label: str, *own: Field, short: str = "", definition: str = "", codes: bool = False
) -> Term:
    _label, shared = FAMILIES.get(key.partition(".")[0], ("", ()))
    return Term(key, label, (*own, *shared, *fields.EVERY_READING), short, definition, codes)


_OVERLAPS = _("May also be counted under another type.")

_TERMS = (
    _term("facility.status", _("Overall status"), *fields.CONDITION),
    _term("ed.traffic", _("ED traffic"), *fields.TRAFFIC),
    _term("ed.status", _("ED condition"), *fields.CONDITION),
    _term("ed.triage_capacity", _("Room for casualties"), *fields.TRIAGE, codes=True),
    _term("ed.census", _("Casualties in care"), *fields.TRIAGE, codes=True),
    _term(
        "ed.crowding",
        _("ED crowding"),
        *fields.CROWDING,
        definition=_("Patients include boarders: those who are admitted, and wait for a bed."),
    ),
    _term("ed.offload.land", _("Ambulance offload"), *fields.OFFLOAD),
    _term("ed.offload.air", _("Air offload"), *fields.OFFLOAD),
    _term("ed.offload.other", _("Other offload"), *fields.OFFLOAD),
    _term("beds.adult_icu", _("Adult ICU"), definition=_("Critical care, without burn beds.")),
    _term(
        "beds.medical_surgical",
        _("Medical/surgical"),
        short=_("Med/surg"),
        definition=_("Adult ward beds."),
    ),
    _term("beds.burn", _("Burn"), definition=_("Burn ICU beds, not counted under ICU.")),
    _term("beds.pediatrics", _("Pediatric"), definition=_("Ward beds for age 17 and under.")),
    _term("beds.pediatric_icu", _("Pediatric ICU"), short=_("PICU")),
    _term("beds.neonatal_icu", _("Neonatal ICU"), short=_("NICU")),
    _term("beds.emergency_department", _("Emergency department"), short=_("ED beds")),
    _term("beds.nursery", _("Nursery"), definition=_("Newborn beds outside the neonatal ICU.")),
    _term("beds.rehab_long_term_care", _("Rehab and long-term care"), short=_("Rehab")),
    _term("beds.adult_psychiatric", _("Adult psychiatric"), short=_("Adult psych")),
    _term("beds.pediatric_psychiatric", _("Pediatric psychiatric"), short=_("Child psych")),
    _term(
        "beds.negative_flow_isolation",
        _("Negative-pressure isolation"),
        short=_("Neg. pressure"),
        definition=_OVERLAPS,
    ),
    _term("beds.other_isolation", _("Other isolation"), short=_("Isolation"), definition=_OVERLAPS),
    _term("beds.operating_rooms", _("Operating rooms"), short=_("ORs")),
    _term("beds.inpatient", _("All inpatient"), short=_("Inpatient")),
    _term("beds.icu", _("All ICU"), short=_("ICU")),
    _term("beds.all", _("All beds")),
    _term("ventilators", _("Ventilators"), *fields.COUNTS),
    _term("trauma.adult", _("Adult trauma"), *fields.TRAUMA),
    _term("trauma.pediatric", _("Pediatric trauma"), *fields.TRAUMA),
    _term("service.surgery", _("Surgery"), short=_("Surg")),
    _term("service.neurology", _("Neurology"), short=_("Neuro")),
    _term("service.cardiology", _("Cardiology"), short=_("Cardio")),
    _term("service.dialysis", _("Dialysis"), short=_("Dial")),
    _term("service.burn_unit", _("Burn unit"), short=_("Burn")),
    _term("service.trauma_center", _("Trauma center"), short=_("Trauma")),
    _term("service.emergency_department", _("Emergency department"), short=_("ED")),
    _term("service.pediatrics", _("Pediatrics"), short=_("Peds")),
    _term("service.obgyn", _("Obstetrics and gynecology"), short=_("OB/GYN")),
    _term("service.obgyn.with_labor_delivery", _("Obstetrics with labor and delivery")),
    _term("service.obgyn.without_labor_delivery", _("Obstetrics without labor and delivery")),
    _term("service.airborne_infection_isolation", _("Airborne infection isolation")),
    _term("service.cardiology.invasive", _("Invasive cardiology")),
    _term("service.cardiology.noninvasive", _("Non-invasive cardiology")),
    _term("service.cardiology.stemi", _("Heart attack (STEMI) care"), short=_("STEMI")),
    _term("service.cardiology.telemetry", _("Cardiac telemetry")),
    _term("service.stroke", _("Stroke care"), short=_("Stroke")),
    _term("service.ct", _("CT scanning"), short=_("CT")),
    _term("service.hyperbaric_chamber", _("Hyperbaric chamber")),
    _term("service.infectious_disease", _("Infectious disease")),
    _term("service.intensive_care.adult", _("Adult intensive care")),
    _term("service.intensive_care.pediatric", _("Pediatric intensive care")),
    _term("service.intensive_care.neonatal", _("Neonatal intensive care")),
    _term("service.intermediate_care", _("Intermediate care")),
    _term("service.neonatology", _("Neonatology")),
    _term("service.neurology.invasive", _("Invasive neurology")),
    _term("service.neurology.noninvasive", _("Non-invasive neurology")),
    _term("service.operating_rooms", _("Operating rooms")),
    _term("service.ophthalmology", _("Ophthalmology")),
    _term("service.orthopedic", _("Orthopedics"), short=_("Ortho")),
    _term("service.psychiatric", _("Psychiatry"), short=_("Psych")),
    _term("service.psychiatric.adult_general", _("Adult psychiatry")),
    _term("service.psychiatric.pediatric", _("Pediatric psychiatry")),
    _term("service.surgery.general", _("General surgery")),
    _term("service.surgery.adult_general", _("Adult general surgery")),
    _term("service.surgery.pediatrics", _("Pediatric surgery")),
    _term("service.surgery.orthopedics", _("Orthopedic surgery")),
    _term("service.surgery.neurosurgery", _("Neurosurgery")),
    _term("service.surgery.facial", _("Facial surgery")),
    _term("service.surgery.cardiothoracic", _("Cardiothoracic surgery")),
    _term("service.surgery.hand", _("Hand surgery")),
    _term("service.surgery.reimplantation", _("Reimplantation")),
    _term("service.surgery.spinal", _("Spinal surgery")),
    _term("service.surgery.vascular", _("Vascular surgery")),
    _term("service.surgery.anesthesia", _("Anesthesia")),
    _term("service.transport", _("Transport")),
    _term("service.transport.ambulance", _("Ambulance transport")),
    _term("service.transport.air", _("Air transport")),
    _term("operation.facility", _("Building"), fields.BUILDING),
    _term("operation.clinical", _("Clinical status"), fields.CLINICAL),
    _term("operation.security", _("Security"), fields.SECURITY),
    _term("operation.eoc", _("Emergency operations center"), fields.ACTIVATION),
    _term("operation.plan", _("Emergency operations plan"), fields.ACTIVATION),
    _term("operation.decon", _("Decontamination"), *fields.DECON),
    _term("operation.morgue", _("Morgue"), *fields.MORGUE),
    _term("resource.staffing", _("Staffing")),
    _term("resource.facility_supplies", _("Facility supplies")),
    _term("resource.clinical_supplies", _("Clinical supplies")),
    _term("resource.general", _("General resources")),
    _term("activity", _("Activity"), *fields.ACTIVITY),
    _term("nhsn", _("CDC NHSN counts"), *fields.NHSN),
    _term("hrd", _("CDC respiratory data"), *federal.HRD),
    _term("safr", _("Further SAFR counts"), *federal.SAFR),
    _term("remarks", _("Remarks"), Field("text", "text", _("Remarks"))),
)

TERMS = {term.key: term for term in _TERMS}
