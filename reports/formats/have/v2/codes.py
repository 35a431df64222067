"""List the service codes of HAVE 2.0, from §4.1.14 of the standard."""

SERVICE_CODES = frozenset(
    {
        *("airborneInfectionIsolation", "burnUnit", "dialysis", "emergencyDepartment"),
        *("cardiology", "cardiology.invasive", "cardiology.noninvasive", "cardiology.telemetry"),
        *("cardiologymi.STEMI", "cardiologymi.nonstemi", "hyperBaricChamber", "infectiousDisease"),
        *("intensiveCare.adult", "intensiveCare.neonatal", "intensiveCare.pediatric"),
        *("intermediateCare", "neonatology"),
        *("neurology", "neurology.invasive", "neurology.noninvasive"),
        *("obgyn", "obgyn.withLaborDelivery", "obgyn.withoutLaborDelivery"),
        *("operatingRooms", "ophthalmology", "orthopedic", "pediatrics", "psychiatric"),
        *("surgery", "surgery.adultGeneral", "surgery.pediatrics", "surgery.orthopedics"),
        *("surgery.neurosurgery", "surgery.facial", "surgery.cardiothoracic", "surgery.hand"),
        *("surgery.reimplantation", "surgery.spinal", "surgery.vascular", "surgery.anesthesia"),
        "traumaCenter",
    }
)
