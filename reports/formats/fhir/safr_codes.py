"""Map the counts of US SAFR's bed capacity measure to readings, for the reader and the writer.

The names are CDC's. LOINC is copyright Regenstrief Institute, Inc., and is used under its licence.
"""

MEASURE = "http://www.cdc.gov/nhsn/fhirportal/safr/ig/Measure/BedCapacityMeasure|1.0.0"
LOINC_SYSTEM = "http://loinc.org"
POPULATION = {
    "system": "http://terminology.hl7.org/CodeSystem/measure-population",
    "code": "initial-population",
}

OCCUPIED, UNOCCUPIED = "Occupied", "Unoccupied"

BED_TYPES = {
    "beds.inpatient": "AllBeds",
    "beds.adult_icu": "AdultICU",
    "beds.medical_surgical": "AdultNonICU",
    "beds.pediatric_icu": "PedsICU",
    "beds.pediatrics": "PedsNonICU",
    "beds.neonatal_icu": "NICUTotal",
    "beds.nursery": "Nursery",
    "beds.adult_psychiatric": "AdultPsych",
    "beds.pediatric_psychiatric": "PedsPsych",
    "beds.rehab_long_term_care": "Rehab",
    "beds.burn": "Burn",
    "beds.negative_flow_isolation": "NegativePressure",
}
"""This maps each type of bed to the stem of its two counts, occupied and unoccupied."""

WARDS = {"beds.medical_surgical": "AdultMTMS", "beds.pediatrics": "PedsMTMS"}
"""These narrower counts give a type of bed where a report lacks those in `BED_TYPES`."""

ED_KEY = "ed.crowding"
ED_CENSUS = {"patients": "TotalEDCensus", "boarders": "TotalEDAdmittedCensus"}
ED_CENSUS_BY_AGE = {
    "patients": ("AdultEDCensus", "PedsEDTotalCensus"),
    "boarders": ("AdultEDAdmittedCensus", "PedsEDAdmittedCensus"),
}
"""Where a total is missing, it is the sum of these, if both are given."""

FURTHER_KEY = "safr"
"""This reading keeps every other count, under its name in lower case."""

EXTENSIONS = {
    "available": ("urn:haveboard:available", "valueInteger"),
    "baseline": ("urn:haveboard:baseline", "valueInteger"),
    "accepting": ("urn:haveboard:accepting", "valueBoolean"),
    "unrecognized": ("urn:haveboard:unrecognized", "valueString"),
}
"""A group of unoccupied beds has these extensions where two counts cannot express the reading."""

# CDC's list gives NICU3Unoccupied and NICU3PlusUnoccupied each other's code. This follows LOINC.
LOINC = {
    "AllBedsOccupied": "112579-8",
    "AllBedsUnoccupied": "112578-0",
    "AdultTotalOccupied": "112577-2",
    "AdultTotalUnoccupied": "112576-4",
    "AdultICUOccupied": "112575-6",
    "AdultICUUnoccupied": "112574-9",
    "AdultICULOCOccupied": "112573-1",
    "AdultNonICUOccupied": "112572-3",
    "AdultNonICUUnoccupied": "112571-5",
    "AdultPCUOccupied": "112570-7",
    "AdultPCUUnoccupied": "112569-9",
    "AdultMTMSOccupied": "112568-1",
    "AdultMTMSUnoccupied": "112567-3",
    "AdultObsOccupied": "112566-5",
    "AdultObsUnoccupied": "112565-7",
    "PedsTotalOccupied": "112564-0",
    "PedsTotalUnoccupied": "112563-2",
    "PedsICUOccupied": "112562-4",
    "PedsICUUnoccupied": "112561-6",
    "PedsICULOCOccupied": "112560-8",
    "PedsNonICUOccupied": "112559-0",
    "PedsNonICUUnoccupied": "112558-2",
    "PedsPCUOccupied": "112557-4",
    "PedsPCUUnoccupied": "112556-6",
    "PedsMTMSOccupied": "112555-8",
    "PedsMTMSUnoccupied": "112554-1",
    "PedsObsOccupied": "112553-3",
    "PedsObsUnoccupied": "112552-5",
    "SpecialtyTotalOccupied": "112551-7",
    "SpecialtyTotalUnoccupied": "112550-9",
    "SpecialtyNonCribOccupied": "112549-1",
    "SpecialtyNonCribUnoccupied": "112548-3",
    "OBOccupied": "112547-5",
    "OBUnoccupied": "112546-7",
    "NICUTotalOccupied": "112545-9",
    "NICUTotalUnoccupied": "112544-2",
    "NICU4Occupied": "112543-4",
    "NICU4Unoccupied": "112542-6",
    "NICU3Unoccupied": "112539-2",
    "NICU3PlusOccupied": "112540-0",
    "NICU3PlusUnoccupied": "112541-8",
    "NICU3Occupied": "112538-4",
    "NICU2Occupied": "112537-6",
    "NICU2Unoccupied": "112536-8",
    "NurseryOccupied": "112535-0",
    "NurseryUnoccupied": "112534-3",
    "NICU1Occupied": "112533-5",
    "NICU1Unoccupied": "112532-7",
    "AdultPsychOccupied": "112531-9",
    "AdultPsychUnoccupied": "112530-1",
    "PedsPsychOccupied": "112529-3",
    "PedsPsychUnoccupied": "112528-5",
    "RehabOccupied": "112527-7",
    "RehabUnoccupied": "112526-9",
    "SurgeActiveTotalOccupied": "112525-1",
    "SurgeActiveTotalUnoccupied": "112524-4",
    "SurgeInactiveTotalOccupied": "",
    "SurgeInactiveTotalUnoccupied": "112523-6",
    "SurgeActiveICUOccupied": "112522-8",
    "SurgeActiveICUUnoccupied": "112521-0",
    "SurgeInactiveICUUnoccupied": "112520-2",
    "SurgeActiveNonICUOccupied": "112519-4",
    "SurgeActiveNonICUUnoccupied": "112518-6",
    "SurgeInactiveNonICUOccupied": "",
    "SurgeInactiveNonICUUnoccupied": "112517-8",
    "BurnOccupied": "112516-0",
    "BurnUnoccupied": "112515-2",
    "NegativePressureOccupied": "112514-5",
    "NegativePressureUnoccupied": "112513-7",
    "AdultEDCensus": "112512-9",
    "AdultEDAdmittedCensus": "112511-1",
    "PedsEDTotalCensus": "112510-3",
    "PedsEDAdmittedCensus": "112509-5",
    "TotalEDCensus": "112508-7",
    "TotalEDAdmittedCensus": "112507-9",
}
"""This maps each count's name to its LOINC code. Two have none."""
