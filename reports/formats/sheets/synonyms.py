"""List the words that people's own sheets use in place of the vocabulary's labels."""

import re

_TRIAGE = {"red": "immediate", "yellow": "delayed", "green": "minor", "black": "deceased"}

HEADINGS = {
    "name": "name, hospital, hospital/facility, facility/hospital, "
    "site, organization, organisation, organization name, name of hospital, "
    "name of facility, organisation name, établissement, etablissement, hôpital, hopital, "
    "nom de l'établissement, nom de l'hôpital, centre hospitalier",
    "local_id": "id, local id, code, file number, PFI",
    "ccn": "CCN, CCN number, CMS CCN, CMS certification number",
    "npi": "NPI, NPI number, national provider identifier",
    "nhsn": "OrgID, NHSN ID, NHSN facility ID",
    "county": "county name, county/parish",
    "district": "district name",
    "kind": "type",
    "address": "address.street, adresse, street, street address, address 1",
    "city": "town, ville, address.city",
    "state": "address.state, province, St",
    "postcode": "address.zip, address.postcode, zip, zip code, code postal, postal code",
    "phone": "telephone, téléphone, tel, phone number, main phone, ED phone, ER phone",
    "region": "region name, coalition, coalition region, healthcare coalition, HCC, HCC region, "
    "EMS region, planning region, preparedness region, subregion, région",
    "trauma_level": "trauma level, trauma center level, trauma centre level, trauma lvl, "
    "trauma center designation, trauma designation level, trauma level designation, "
    "designated trauma level, adult trauma designation, adult trauma center level, "
    "trauma level adult, ACS level, ACS trauma level",
    "pediatric_trauma_level": "peds trauma level, pedi trauma level, paediatric trauma level, "
    "peds trauma designation, pediatric trauma center level, trauma level pediatric, "
    "trauma level peds",
    "contact_name": "contact, contact person, primary contact, primary contact name, "
    "point of contact, POC, POC name, emergency contact, emergency manager",
    "contact_role": "contact title, contact position, POC title, job title",
    "contact_phone": "contact phone number, contact number, contact telephone, contact cell, "
    "contact mobile, primary contact phone, POC phone, cell phone, mobile, mobile phone",
    "contact_email": "email, email address, contact email address, primary contact email, "
    "POC email, courriel",
    "lat": "lat, location.lat, location.latitude",
    "lon": "lon, lng, long, location.lon, location.lng, location.longitude",
    "position": "coordinates, lat/lon, lat/long, lat/lng, latitude/longitude, geolocation",
    "until": "until, status until",
    "reported_at": "last updated, last update, updated at, updated on, update time, reported, "
    "reported at, last reported, as of, timestamp, date/time, date and time, last modified, "
    "last update time, last updated at, last updated on, status as of, last report, "
    "mise à jour, dernière mise à jour",
    "date": "report date, date updated, date reported, update date, as of date, updated date",
    "time": "time, report time, time updated, time reported, as of time, updated time",
    "remarks:text": "notes, note, comments, comment, remark, commentaires, remarques",
    "ed.traffic:status": "ED status, ER status, ED, ER, diversion, diversion status, divert, "
    "on diversion, ED diversion, ED diversion status, EMS status, EMS traffic, "
    "emergency department status, emergency room status, ER diversion, ER diversion status, "
    "current ED status, current diversion status, "
    "divert status, ED divert, ED divert status, ambulance diversion, EMS diversion",
    "ed.traffic:reason": "diversion reason, divert reason, ED reason, reason for diversion",
    "ed.traffic:until": "diversion until, diversion ends",
    "ed.offload.land:minutes": "offload minutes, offload time, ambulance offload time",
    "operation.facility:status": "facility status",
    "operation.eoc:status": "EOC, EOC status, hospital emergency operations center status",
    "operation.plan:status": "EOP, EOP status, emergency operations status, "
    "hospital emergency operations status",
    "operation.decon:status": "decon, decon status, decon capacity",
    "operation.morgue:status": "morgue capacity",
    "resource.facility_supplies:status": "facility operations supplies",
    "resource.clinical_supplies:status": "clinical operations supplies",
    **{
        f"ed.triage_capacity:{colour}": f"MCI {colour}, {colour} capacity, MCI {word}, "
        f"casualties it can take {colour} {word}"
        for colour, word in _TRIAGE.items()
    },
    **{
        f"ed.census:{colour}": f"casualties in its care {colour} {word}"
        for colour, word in _TRIAGE.items()
    },
}
"""This lists the whole headings that stand for each target."""

OWNERS = re.compile(r"^(?:facility|fac|hospital|hosp|provider|site)")
"""A heading means the same without such a first word, as "Facility county" does."""

TODAY = re.compile(r"^(?:todays?|current|now)|(?:today|current|now)$")
"""A reading's heading means the same without such a word, as "Today ED status" does."""

PAST = re.compile(r"yesterday|previous|prior|last(?:week|night|shift)")
"""A reading in a group whose label starts so is no longer true."""

VAGUE_NAMES = frozenset({"name", "providername"})
"""These headings may be over the names of people."""

SECOND_CHOICES = frozenset({"st", "edphone", "erphone", "lastmodified"})
"""These headings are read only if no other column gives the same thing."""

POSITIONS = frozenset({"position", "location", "point", "geometry"})
"""These headings stand for the position only if their cells hold coordinates."""

SERVICES = {
    "service.trauma_center:ok": "Trauma",
    "service.stroke:ok": "Stroke",
    "service.cardiology.stemi:ok": "STEMI",
    "service.ct:ok": "CT",
    "service.obgyn:ok": "OB/GYN",
    "service.neurology:ok": "Neuro",
    "service.orthopedic:ok": "Ortho",
}
"""These headings stand for a service only if their cells say whether it works."""

DESIGNATIONS = {
    **dict.fromkeys(("trauma", "traumacenter", "traumacentre", "adulttrauma"), "trauma_level"),
    **dict.fromkeys(("pediatrictrauma", "pedstrauma"), "pediatric_trauma_level"),
}
"""These headings stand for a trauma designation only if their cells name levels."""

FOR_CHILDREN = re.compile(r"(?:is)?(?:childrens?|pa?ediatric(?=.))(?:hospital|facility|only)?")
"""Such a heading says whether a hospital is for children, if its cells say yes or no."""

SERVICES_OR_BEDS = frozenset(
    f"service.{code}"
    for code in ("emergency_department", "pediatrics", "intensive_care.adult", "operating_rooms")
)
"""By itself, the label of such a service may as well head beds, and is read as them."""

COUNTED = {
    "beds.icu": "intensive care, intensive care unit, critical care, critical care unit, "
    "soins intensifs, de soins intensifs, réanimation, de réanimation",
    "beds.medical_surgical": "med/surgical, medical/surg, M/S",
    "beds.pediatrics": "peds, pedi, pediatrics, paediatric, paediatrics",
    "beds.neonatal_icu": "neonatal intensive care, neonatal intensive care unit, "
    "neonatal critical care",
    "beds.burn": "burns, burn unit",
    "beds.emergency_department": "ER, emergency, emergency room, emergency dept",
    "beds.rehab_long_term_care": "rehabilitation",
    "beds.adult_psychiatric": "psych, psychiatric, psychiatry",
    "beds.negative_flow_isolation": "negative pressure, negative pressure/HEPA filtered, "
    "negative flow, airborne isolation, airborne infection isolation",
    "beds.operating_rooms": "OR, operating room",
    "beds.inpatient": "acute care",
    "ventilators": "vents, vent, ventilator",
}
"""This lists other names for what is counted."""

ADULT = "adult"
NARROWED = {
    (ADULT, "beds.icu"): "beds.adult_icu",
    (ADULT, "beds.medical_surgical"): "beds.medical_surgical",
    (ADULT, "beds.adult_psychiatric"): "beds.adult_psychiatric",
    ("beds.pediatrics", "beds.icu"): "beds.pediatric_icu",
    ("beds.pediatrics", "beds.adult_psychiatric"): "beds.pediatric_psychiatric",
}
"""Two names in one heading, in either order, stand for this bed type."""

COUNTS = {
    "available": "available avail availability open disponible disponibles",
    "free": "free vacant empty unoccupied libre libres",
    "total": "total tot baseline capacity totaux capacité",
    "staffed": "staffed",
    "occupied": "occupied occ inuse used census filled occupés occupes",
    "occupancy": "occupancy utilization utilisation util",
    "percent": "percent percentage pct rate",
    "licensed": "licensed",
    "surge_24h": "surge24h 24hsurge",
    "surge_72h": "surge72h 72hsurge",
}
"""These words say which count a heading is. Unlike "free", "available" or "open" can be a total."""

NOISE = (
    "bed beds all number num noof of count current currently now today hospital facility "
    "lits delits deslits nombre"
)
"""These words do not change what a count means."""
