"""Flatten each facility's status into one row of text and numbers.

Mapping programs take no nested values, and ArcGIS has no booleans. Every row has every column,
whatever was reported, so that a map's styles and filters keep working.
"""

from datetime import datetime, timedelta

from django.conf import settings

from board.offered import NeverOffered, never_offered
from facilities.models import FacilityQuerySet
from incidents.distribution.committed import find_commitments
from reports.formats.marks import exercise
from reports.formats.times import format_time
from reports.formats.vocabulary import TERMS
from reports.status import FacilityStatus, status_now
from reports.status.commitments import NO_COMMITMENT
from reports.status.ed_notes import list_ed_notes
from reports.status.explanations import explain_barrier
from reports.status.readings import Barrier, FacilityReadings
from reports.status.rules import SPECIALTIES

Cell = str | int | float | None
Row = dict[str, Cell]

_BEDS = [*(key for key in TERMS if key.startswith("beds.")), "ventilators"]
_ED_STATUSES = {
    "normal": "open",
    "advisory": "advisory",
    "closed": "diversion",
    "not_applicable": "no_ed",
}
_AGE = ("at", "age_min", "stale")


def _name_columns(key: str, fields: tuple[str, ...]) -> list[str]:
    """Return the columns of a reading's fields and age, such as `adult_icu_free`."""
    prefix = "beds_all" if key == "beds.all" else key.rpartition(".")[2]
    # Pediatrics is both a bed type and a service.
    prefix = f"svc_{prefix}" if key in SPECIALTIES else prefix
    return [f"{prefix}_{field}" for field in (*fields, *_AGE)]


_FACILITY_COLUMNS = [
    *("facility_id", "name", "kind", "region", "address", "city", "state", "phone"),
    *("latitude", "longitude", "position_approximate"),
    *("reported_at", "age_min", "stale", "stale_after_min", "in_doubt", "as_of"),
]
_ED_COLUMNS = _name_columns("ed", ("status", "reason", "until", "notes"))
_BED_COLUMNS = {key: _name_columns(key, ("free", "total", "reason")) for key in _BEDS}
_SERVICE_COLUMNS = {key: _name_columns(key, ("status", "reason")) for key in SPECIALTIES}


def list_columns() -> list[str]:
    """Return the names of the columns, in order."""
    readings = (_ED_COLUMNS, *_BED_COLUMNS.values(), *_SERVICE_COLUMNS.values())
    return [*_FACILITY_COLUMNS, *(name for names in readings for name in names), *_get_mark()]


def build_rows(facilities: FacilityQuerySet, now: datetime) -> list[Row]:
    """Return a row for each facility that is not retired, as the board shows it now."""
    commitments, is_never_offered = find_commitments(facilities, now), never_offered(facilities)
    columns, rows = list_columns(), []
    for status in status_now(facilities, now).facilities:
        readings = FacilityReadings.of(status, now, commitments.get(status.id, NO_COMMITMENT))
        cells = [*_list_facility_cells(status, now), *_list_ed_cells(readings)]
        for key in _BED_COLUMNS:
            cells += _list_bed_cells(readings, key)
        for key in _SERVICE_COLUMNS:
            cells += _list_service_cells(readings, key, status.id, is_never_offered)
        rows.append(dict(zip(columns, [*cells, *_get_mark().values()], strict=True)))
    return rows


def _get_mark() -> dict[str, str]:
    return {exercise.MEMBER: exercise.CELL} if settings.EXERCISE else {}


def _list_facility_cells(status: FacilityStatus, now: datetime) -> list[Cell]:
    return [
        *(status.id, status.name, status.kind, status.region),
        *(text or None for text in (status.address, status.city, status.state, status.phone)),
        *(status.lat, status.lon, _format_flag(status.position_is_approximate)),
        *(status.reported_at, _count_minutes(status.reported_at, now), _format_flag(status.stale)),
        status.stale_after // 60,
        " ".join(sorted(status.surprises)) or None,
        format_time(now),
    ]


def _list_ed_cells(readings: FacilityReadings) -> list[Cell]:
    ed = readings.ed()
    value = readings.get(ed.key)
    notes = [note.text for note in list_ed_notes(readings)]
    return [
        "stale" if ed.stale else _ED_STATUSES.get(ed.status or ""),
        _explain(readings, ed.barrier) or value.get("description"),
        format_time(ed.until) if ed.until else None,
        "; ".join(notes) or None,
        *_list_age_cells(value.get("at"), ed.stale, readings.now),
    ]


def _list_bed_cells(readings: FacilityReadings, key: str) -> list[Cell]:
    beds, value = readings.beds(key), readings.get(key)
    return [
        beds.free,
        value.get("baseline"),
        _explain(readings, beds.barrier),
        *_list_age_cells(value.get("at"), readings.is_stale(key), readings.now),
    ]


def _list_service_cells(
    readings: FacilityReadings, key: str, facility_id: str, is_never_offered: NeverOffered
) -> list[Cell]:
    service = readings.service(key)
    state: str = service.state
    barrier = service.barrier
    if is_never_offered(facility_id, key, readings.values):
        state, barrier = "not_offered", None
    elif service.works and not readings.offers(key):
        barrier = readings.barriers()[0]
        state = "unknown" if barrier.code == "unrecognized" else "down"
    return [
        "stale" if service.stale else None if state == "unknown" else state,
        _explain(readings, barrier),
        *_list_age_cells(readings.get(service.key).get("at"), service.stale, readings.now),
    ]


def _list_age_cells(at: str | None, is_stale: bool, now: datetime) -> list[Cell]:
    """Return a value's time, its age in minutes and whether it is stale, if it was reported."""
    return [at, _count_minutes(at, now), _format_flag(is_stale) if at else None]


def _count_minutes(at: str | None, now: datetime) -> int | None:
    return max((now - datetime.fromisoformat(at)) // timedelta(minutes=1), 0) if at else None


def _explain(readings: FacilityReadings, barrier: Barrier | None) -> str | None:
    return explain_barrier(readings, barrier) if barrier else None


def _format_flag(flag: bool) -> str:
    return "yes" if flag else "no"
