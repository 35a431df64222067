"""Script the demo's unusual events, which are timed in hours from its start and repeat weekly."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from reports.formats.report import Value

WEEK = timedelta(days=7)

STALE_FOR = {"goosefeather": timedelta(hours=31), "amberlark": timedelta(hours=76)}
"""These facilities stopped reporting this long before the start, and so are stale."""


class Episode(NamedTuple):
    """An episode is a period in which a facility's readings differ from an ordinary day's."""

    facility: str
    begins: float
    ends: float
    readings: dict[str, Value]
    """These fields override those of an ordinary day."""

    def last_span(self, at: datetime, start: datetime) -> tuple[datetime, datetime]:
        """Return the start and end of the latest occurrence by `at`, or else of the first."""
        # Round to the quarter hour, as people give such times.
        origin = start.replace(minute=start.minute // 15 * 15, second=0, microsecond=0)
        first = origin + timedelta(hours=self.begins)
        began = first + max((at - first) // WEEK, 0) * WEEK
        return began, began + timedelta(hours=self.ends - self.begins)


def _build_diversion(reason: str) -> dict[str, Value]:
    return {"ed.traffic": {"status": "closed", "reason": reason}}


def _build_advisory(reason: str) -> dict[str, Value]:
    return {"ed.traffic": {"status": "advisory", "reason": reason}}


def _build_service_problem(key: str, colour: str, description: str) -> dict[str, Value]:
    return {key: {"ok": colour != "red", "colour": colour, "description": description}}


def _build_supplies(*items: tuple[int, str, str]) -> list[Value]:
    return [{"name": name, "quantity": count, "unit": unit} for count, name, unit in items]


_OVER_CAPACITY: dict[str, Value] = {
    "beds.adult_icu": {"available": -2},
    "beds.medical_surgical": {"available": -6},
    "operation.clinical": {"status": "full"},
    "operation.eoc": {"status": "active"},
    "resource.staffing": {
        "status": "insufficient",
        "needs": _build_supplies((4, "ICU nurses", "people")),
    },
}
_OUTAGE: dict[str, Value] = {
    "operation.facility": {"status": "compromised"},
    "operation.eoc": {"status": "active"},
}
_ICU_FULL: dict[str, Value] = {"beds.adult_icu": {"available": 0}}
_LOCKDOWN: dict[str, Value] = {"operation.security": {"status": "lockdown"}}

EPISODES = (
    # The past week.
    Episode("ironbell", -139, -135.5, _build_diversion("ED full")),
    Episode("foxglove", -117.25, -112, _build_advisory("Cath lab closed for repair")),
    Episode("ferrywick", -94, -87.5, _build_diversion("Power failure, on generator") | _OUTAGE),
    Episode("tinderbox-hill", -70.5, -67, _build_diversion("ED full")),
    Episode("quillfeather", -51, -48.75, _build_advisory("Trauma bays full")),
    Episode("hollowreed", -43.5, -42, _build_diversion("Lockdown, police on site") | _LOCKDOWN),
    Episode("tinderbox-hill", -26, -22.25, _build_diversion("No ICU beds") | _ICU_FULL),
    Episode("copperkettle", -11, -8.5, _build_advisory("Psychiatric holds in the ED")),
    # Under way at the start.
    Episode("tinderbox-hill", -6, 9, _OVER_CAPACITY),
    Episode("tinderbox-hill", -1.25, 3, _build_diversion("ED full, boarding 14 patients")),
    Episode(
        "marrowgate",
        -2.5,
        4.5,
        _build_advisory("CT down")
        | _build_service_problem("service.ct", "red", "Scanner in repair")
        | _build_service_problem("service.stroke", "red", "No CT for stroke patients"),
    ),
    Episode(
        "bramblewick", -0.75, 2, _build_service_problem("service.stroke", "red", "Stroke team busy")
    ),
    Episode("reedwhistle", -0.5, 1.5, _build_advisory("No orthopedic surgeon on call")),
    Episode(
        "ironbell",
        -15,
        20,
        _build_service_problem("service.dialysis", "yellow", "Water plant in repair"),
    ),
    # To come.
    Episode("hollowreed", 0.5, 2.5, _build_advisory("Labor and delivery full")),
    Episode("saltmarrow", 2.75, 5.5, _build_diversion("ED full")),
    Episode("bramblewick", 5, 8.25, _build_advisory("Cath lab in use")),
    Episode("crickleford", 8, 12, _build_diversion("Burst pipe in the ED")),
    Episode("heronsgate", 11.5, 16, _build_advisory("MRI down")),
    Episode("juniper-bell", 15.5, 21, _build_advisory("No surgeon on call")),
)

CONSTANT_READINGS: dict[str, dict[str, Value]] = {
    "fairground": {
        "service.heat_illness_care": {"name": "Heat illness care", "ok": True, "colour": "green"},
        "resource.general": {
            "ok": True,
            "colour": "yellow",
            "needs": _build_supplies(
                (40, "IV saline", "cases"), (12, "Oxygen cylinders", "size H")
            ),
        },
        "remarks": {"text": "Ambulances use the east gate."},
    },
    "owlglass": {
        "resource.general": {
            "ok": True,
            "colour": "green",
            "offers": _build_supplies((6, "Ventilators", "units"), (25, "IV saline", "cases")),
        },
    },
}
"""These readings stay the same all week."""


def current_episodes(
    facility: str, at: datetime, start: datetime
) -> Iterator[tuple[Episode, datetime]]:
    """Yield each of the facility's episodes that is under way at `at`, with its end time."""
    for episode in EPISODES:
        if episode.facility == facility:
            began, end = episode.last_span(at, start)
            if began <= at < end:
                yield episode, end


def is_on_diversion(facility: str, at: datetime, start: datetime) -> bool:
    """Return whether the story has the facility's ED on diversion at `at`."""
    return any(
        episode.readings.get("ed.traffic", {}).get("status") == "closed"
        for episode, _end in current_episodes(facility, at, start)
    )


def list_change_times(facility: str, start: datetime) -> Iterator[datetime]:
    """Yield the times at which the facility's episodes began or ended before the start."""
    for episode in EPISODES:
        if episode.facility == facility:
            yield from (time for time in episode.last_span(start, start) if time <= start)
