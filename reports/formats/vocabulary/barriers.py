"""Name the colours that are bad news, and the readings whose bad news bars others too."""

STOP_COLOURS = ("red", "black")
"""A reading in one of these colours says not to send a patient."""
LIMITING_COLOURS = ("yellow", "orange")

FACILITY_KEYS = (
    "operation.facility",
    "operation.security",
    "operation.clinical",
    "facility.status",
)
"""Bad news in one of these readings bars the whole facility."""

ED_KEYS = ("ed.traffic", "ed.status", "service.emergency_department", "beds.emergency_department")
"""Bad news in one of these readings bars the emergency department."""

DEPENDS_ON = {"service.stroke": ("service.ct",)}
"""This maps a service to those whose bad news bars it too. They need not be reported."""
