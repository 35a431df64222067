"""Name the readings whose bad news bars more than themselves."""

FACILITY_KEYS = (
    "operation.facility",
    "operation.security",
    "operation.clinical",
    "facility.status",
)
"""Bad news in one of these readings bars the whole facility."""

ED_KEYS = ("ed.traffic", "ed.status", "service.emergency_department", "beds.emergency_department")
"""Bad news in one of these readings bars the emergency department."""
