"""Define the codes and systems of FHIR R4 and its SANER guide, for the reader and the writer."""

SANER = "http://hl7.org/fhir/uv/saner"
MEASURE = f"{SANER}/Measure/CDCPatientImpactAndHospitalCapacity"
GROUP_SYSTEM = f"{SANER}/CodeSystem/MeasureGroupSystem"
POPULATION_SYSTEM = f"{SANER}/CodeSystem/MeasuredValues"

FREE = {
    "beds.all": "numTotBedsAvail",
    "beds.icu": "numICUBedsAvail",
    "ventilators": "numVentAvail",
}
"""This maps a reading to SANER's code for its free count, for which CDC has no field."""
ALL_BEDS_IN_USE = "numTotBedsOcc"

GROUPS = {
    "Beds": (
        *("numTotBeds", ALL_BEDS_IN_USE, FREE["beds.all"]),
        *("numbeds", "numBedsOcc", "numICUBeds", "numICUBedsOcc", FREE["beds.icu"]),
    ),
    "Ventilators": ("numVent", "numVentUse", FREE["ventilators"]),
    "Encounters": (
        *("numC19HospPats", "numC19MechVentPats", "numC19HOPats"),
        *("numC19OverflowPats", "numC19OFMechVentPats", "numC19Died"),
    ),
}
"""This lists each group's populations. In lower case, all but those above are CDC's fields."""

FIELDS = frozenset(code.lower() for codes in GROUPS.values() for code in codes)

DATA_ABSENT = "http://hl7.org/fhir/StructureDefinition/data-absent-reason"
HOSPITAL = {"system": "http://terminology.hl7.org/CodeSystem/v3-RoleCode", "code": "HOSP"}
TEST_DATA = {"system": "http://terminology.hl7.org/CodeSystem/v3-ActReason", "code": "HTEST"}

ADDRESS = {"city": "city", "state": "state", "postcode": "postalCode", "country": "country"}
"""This maps our name for each part of an address to FHIR's."""

SYSTEMS = {
    "ccn": "http://terminology.hl7.org/NamingSystem/CMSCertificationNumber",
    "npi": "http://hl7.org/fhir/sid/us-npi",
    "nhsn": "https://www.cdc.gov/nhsn/OrgID",
}
"""This maps each scheme of identifiers that HL7 or CDC has named to its system."""

OTHER_SCHEME = "urn:haveboard:scheme:"
"""A system must be a URI, so this goes before a scheme that is not one."""
BOARD_ID = "urn:haveboard:facility"
"""This is the system of a facility's id on a Haveboard."""
STAND_IN = "haveboard-"
"""This prefix marks a resource id that was made for one document, and identifies no facility."""
EXERCISE = {"system": "urn:haveboard:tag", "code": "exercise"}
