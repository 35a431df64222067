"""Declare the fields of each family of readings."""

from reports.formats.translation import gettext_noop as _

from .terms import Choice, Field

COLOUR = Field(
    "colour",
    "choice",
    _("Condition"),
    (
        Choice("green", _("Normal"), "green"),
        Choice("yellow", _("Limited"), "yellow"),
        Choice("orange", _("Strained"), "orange"),
        Choice("red", _("Critical"), "red"),
        Choice("black", _("Out of service"), "black"),
    ),
)
STABILITY = Field(
    "stability",
    "choice",
    _("Trend"),
    (
        Choice("stable", _("Stable")),
        Choice("improving", _("Improving")),
        Choice("deteriorating", _("Getting worse")),
    ),
)
DESCRIPTION = Field("description", "text", _("Reason"))
UNTIL = Field("until", "time", _("Until"))
NAME = Field("name", "text", _("Name"))
CONDITION = (Field("ok", "flag", _("Available")), COLOUR, STABILITY, DESCRIPTION)
PERIOD = (Field("period_start", "time", _("From")), Field("period_end", "time", _("To")))

EVERY_READING = (
    Field("comment", "text", _("Comment")),
    # The sender's own words, where a status or a count could not be read.
    Field("unrecognized", "text", _("Not understood")),
    Field("translations", "json", _("Translations")),  # {field: {language: text}}
    Field("external_codes", "json", _("Other codes")),  # [{"list", "value"}]
    Field("extensions", "json", _("Extensions")),  # [{"community", "id", "parameters"}]
)

COUNTS = (Field("available", "balance", _("Free")), Field("baseline", "count", _("Total")))
BEDS = (
    *COUNTS,
    Field("surge_24h", "count", _("More within 24 h")),
    Field("surge_72h", "count", _("More within 72 h")),
    Field("accepting", "flag", _("Accepting patients")),
)
TRIAGE = (
    Field("red", "count", _("Red (immediate)")),
    Field("yellow", "count", _("Yellow (delayed)")),
    Field("green", "count", _("Green (minor)")),
    Field("black", "count", _("Black (deceased)")),
    Field("code_list", "text", _("Code list")),
)
TRIAGE_COLOURS = tuple(field.name for field in TRIAGE if field.type == "count")
CROWDING = (
    Field("patients", "count", _("Patients in the ED")),
    Field("boarders", "count", _("Boarders")),
    Field("waiting", "count", _("Waiting")),
    Field("wait_minutes", "count", _("Wait, in minutes")),
)
_SERVICE_FACTS = (
    NAME,
    Field("capacity", "number", _("Capacity")),
    Field("capacity_unit", "text", _("Unit of capacity")),
    Field("capacity_note", "text", _("About the capacity")),
    Field("capacity_uri", "text", _("More on the capacity")),
    Field("wait_minutes", "count", _("Wait, in minutes")),
    Field("hours", "text", _("Hours")),
)
SERVICE = (*CONDITION, UNTIL, *_SERVICE_FACTS)
FUTURE_SERVICE = (*CONDITION, *_SERVICE_FACTS, *COUNTS, *PERIOD)
TRAUMA = (Field("level", "count", _("Level")), *CONDITION, UNTIL)
OPERATION = (*CONDITION, NAME, Field("kind", "text", _("Kind")))
RESOURCE = (
    *CONDITION,
    Field("needs", "supplies", _("Needs")),
    Field("offers", "supplies", _("Offers")),
)
ACTIVITY = (
    Field("admissions", "count", _("Admissions")),
    Field("discharges", "count", _("Discharges")),
    Field("deaths", "count", _("Deaths")),
    Field("period_hours", "count", _("Hours covered")),
    *PERIOD,
)
NHSN = (
    Field("collectiondate", "text", _("Collection date")),
    Field("numtotbeds", "count", _("All beds")),
    Field("numbeds", "count", _("Inpatient beds")),
    Field("numbedsocc", "count", _("Inpatient beds occupied")),
    Field("numicubeds", "count", _("ICU beds")),
    Field("numicubedsocc", "count", _("ICU beds occupied")),
    Field("numvent", "count", _("Ventilators")),
    Field("numventuse", "count", _("Ventilators in use")),
    Field("numc19hosppats", "count", _("COVID-19 inpatients")),
    Field("numc19mechventpats", "count", _("COVID-19 inpatients on a ventilator")),
    Field("numc19hopats", "count", _("COVID-19 inpatients with hospital onset")),
    Field("numc19overflowpats", "count", _("COVID-19 patients waiting for a bed")),
    Field("numc19ofmechventpats", "count", _("COVID-19 patients waiting, on a ventilator")),
    Field("numc19died", "count", _("COVID-19 deaths")),
)


def _build_status_field(*choices: Choice) -> Field:
    return Field("status", "choice", _("Status"), choices)


TRAFFIC = (
    _build_status_field(
        Choice("normal", _("Open"), "green", _("Taking all ambulances.")),
        Choice(
            "advisory",
            _("Advisory"),
            "yellow",
            _("Special diversion: patients who need certain services should go elsewhere."),
        ),
        Choice("closed", _("Diversion"), "red", _("Full: ambulances should go elsewhere.")),
        Choice("not_applicable", _("No ED"), None, _("There is no emergency department.")),
    ),
    Field("reason", "text", _("Reason")),
    UNTIL,
    COLOUR,
    DESCRIPTION,
)
OFFLOAD = (
    _build_status_field(
        Choice("normal", _("Normal"), "green", _("Handover takes the usual time.")),
        Choice("delayed", _("Delayed"), "yellow", _("Handover takes longer than usual.")),
    ),
    Field("minutes", "count", _("Minutes")),
    COLOUR,
    DESCRIPTION,
)
ACTIVATION = _build_status_field(
    Choice("inactive", _("Inactive"), "green", _("Not in use.")),
    Choice("active", _("Active"), "yellow", _("Activated for an emergency.")),
)
CLINICAL = _build_status_field(
    Choice("normal", _("Normal"), "green", _("Working within usual limits.")),
    Choice("level_1", _("Level 1 surge"), "yellow", _("At the first level of the surge plan.")),
    Choice("level_2", _("Level 2 surge"), "orange", _("At the second level of the surge plan.")),
    Choice("full", _("Full"), "red", _("No more patients can be cared for properly.")),
)
DECON = (
    _build_status_field(
        Choice("inactive", _("Inactive"), "green", _("Not in use, but ready.")),
        Choice("open", _("Open"), "green", _("In use, with room for more.")),
        Choice("full", _("Full"), "orange", _("In use, with no room for more.")),
        Choice("exceeded", _("Exceeded"), "red", _("Overrun, with long delays.")),
    ),
    Field("ambulatory", "count", _("Walking patients an hour")),
    Field("non_ambulatory", "count", _("Stretcher patients an hour")),
)
MORGUE = (
    _build_status_field(
        Choice("open", _("Open"), "green", _("There is room.")),
        Choice("full", _("Full"), "orange", _("All the usual room is taken.")),
        Choice("exceeded", _("Exceeded"), "red", _("More room is needed than there is.")),
    ),
    Field("units", "count", _("Free places")),
)
BUILDING = _build_status_field(
    Choice("normal", _("Normal"), "green", _("Nothing hinders the building's work.")),
    Choice("compromised", _("Compromised"), "orange", _("Damaged, contaminated or on backup.")),
    Choice("evacuating", _("Evacuating"), "red", _("Moving some or all patients out.")),
    Choice("closed", _("Closed"), "black", _("Giving no care.")),
)
SECURITY = _build_status_field(
    Choice("normal", _("Normal"), "green", _("Routine security.")),
    Choice("elevated", _("Elevated"), "yellow", _("Extra watch, for a possible threat.")),
    Choice("restricted_access", _("Restricted access"), "orange", _("Fewer, guarded entrances.")),
    Choice("lockdown", _("Lockdown"), "red", _("Only authorised people may enter.")),
    Choice("quarantine", _("Quarantine"), "red", _("Public health controls entry and exit.")),
)
SUPPLY = _build_status_field(
    Choice("adequate", _("Adequate"), "green", _("Enough for now.")),
    Choice("insufficient", _("Insufficient"), "red", _("Not enough for now.")),
)
