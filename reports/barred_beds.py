"""Keep empty beds that no patient could have from leaving in an export as free.

A receiver may read only the counts, and would take an evacuating hospital's beds for free ones.
"""

from datetime import datetime

from msgspec.structs import replace

from .formats.marks.barred import set_count_aside
from .formats.report import FacilityReport, Value
from .formats.times import format_time, make_comparable
from .status.readings import FacilityReadings
from .status.rules import ED_BEDS


def close_barred_beds(report: FacilityReport, now: datetime) -> FacilityReport:
    """Return the report with its barred beds marked as not accepting, for a standard format."""
    facility = _interpret(report, now)
    barred = _find_barred_beds(report, facility)
    closed = {key: value | {"accepting": False} for key, value in barred.items()}
    if ED_BEDS in barred and facility.ed().status != "closed":
        # The mark would close an ED that is open, as in a hospital that has no other free bed.
        closed[ED_BEDS] = {name: n for name, n in barred[ED_BEDS].items() if name != "available"}
    return replace(report, readings=report.readings | closed)


def set_barred_beds_aside(report: FacilityReport, now: datetime) -> FacilityReport:
    """Return the report with its barred beds counted apart, for a format that is read back whole.

    Read back, a mark of not accepting would outlast the evacuation that it came from.
    """
    barred = _find_barred_beds(report, _interpret(report, now))
    aside = {key: set_count_aside(value) for key, value in barred.items()}
    return replace(report, readings=report.readings | aside)


def _interpret(report: FacilityReport, now: datetime) -> FacilityReadings:
    values = {
        key: value | {"at": format_time(make_comparable(report.time_of(key) or now))}
        for key, value in report.readings.items()
        if value
    }
    return FacilityReadings(values, report.stale, now)


def _find_barred_beds(report: FacilityReport, facility: FacilityReadings) -> dict[str, Value]:
    """Return the readings whose free beds or ventilators are barred, even by stale bad news."""
    return {
        key: value
        for key, value in report.readings.items()
        if value and value.get("available", 0) > 0 and "unrecognized" not in value
        if facility.beds(key).barrier
    }
