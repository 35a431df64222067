"""Read and write the counts that SANER adds to CDC's: what is free, and all beds in use."""

from collections.abc import Mapping

from reports.formats import values
from reports.formats.builders import ReportBuilder
from reports.formats.report import Value
from reports.formats.translation import gettext as _
from reports.formats.unrecognized import UNRECOGNIZED

from . import codes

_ALL_BEDS = "beds.all"


def read_free_counts(
    draft: ReportBuilder, fields: Mapping[str, object], readings: dict[str, Value]
) -> None:
    """Add the free counts to the readings that CDC's fields gave.

    Of a free count and the total less those in use, the lower stands: a bed may have no staff.
    """
    in_use = _parse_count(draft, fields, codes.ALL_BEDS_IN_USE, readings[_ALL_BEDS])
    if in_use is not None and "baseline" in readings[_ALL_BEDS]:
        readings[_ALL_BEDS]["available"] = readings[_ALL_BEDS]["baseline"] - in_use
    for key, code in codes.FREE.items():
        value = readings[key]
        free = _parse_count(draft, fields, code, value)
        if UNRECOGNIZED in value:
            value.pop("available", None)
        elif free is not None:
            if free > max(value.get("available", free), 0):
                message = _("%(code)s and the count in use pass the total; check them.") % {
                    "code": code
                }
                draft.warn("counts-disagree", message)
            value["available"] = min(free, value.get("available", free))
    if in_use is not None and not readings[_ALL_BEDS]:
        draft.warn(
            "no-total",
            _("%(all_beds_in_use)s was left out; give numTotBeds too.")
            % {"all_beds_in_use": codes.ALL_BEDS_IN_USE},
        )


def _parse_count(
    draft: ReportBuilder, fields: Mapping[str, object], code: str, reading: Value
) -> int | None:
    """Return a count. If it cannot be read, put the sender's words in the reading."""
    raw = fields.get(code.lower())
    count: int | None = draft.parse_field(reading, code, values.count, raw, code, decides=True)
    reading.pop(code, None)
    return count


def find_free_counts(readings: Mapping[str, Value | None]) -> dict[str, int]:
    """Return the free count of each reading that SANER carries, unless it is barred or in doubt."""
    return {
        key: value["available"]
        for key in codes.FREE
        if (value := readings.get(key)) and "available" in value and UNRECOGNIZED not in value
        if value.get("accepting") is not False or value["available"] <= 0
    }


def build_fields(free: Mapping[str, int], cdc_fields: Value) -> dict[str, int]:
    """Return SANER's further counts by lower-case name. No count may be negative."""
    fields = {codes.FREE[key].lower(): max(count, 0) for key, count in free.items()}
    total = cdc_fields.get("numtotbeds")
    if total is not None and _ALL_BEDS in free and free[_ALL_BEDS] <= total:
        fields[codes.ALL_BEDS_IN_USE.lower()] = total - free[_ALL_BEDS]
    return fields
