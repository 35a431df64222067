"""Turn CDC's fields into readings, and readings back into CDC's fields."""

from collections.abc import Collection, Iterator, Mapping
from datetime import datetime
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace

from reports.formats import values
from reports.formats.builders import ReportBuilder
from reports.formats.report import FacilityReport, Value
from reports.formats.times import choose_single_time, make_comparable
from reports.formats.translation import gettext as _
from reports.formats.unrecognized import copy_words
from reports.formats.vocabulary import name_for
from reports.formats.vocabulary.fields import NHSN

from .rules import COUNTS, DATE, CountRule

AGGREGATES = {
    "beds.inpatient": ("numbeds", "numbedsocc"),
    "beds.icu": ("numicubeds", "numicubedsocc"),
    "ventilators": ("numvent", "numventuse"),
    "beds.all": ("numtotbeds", ""),  # CDC does not ask how many outpatient beds are occupied.
}
"""This maps each reading to CDC's fields for its total and for the number in use."""

_FREE_COUNT_OF = {name: key for key, names in AGGREGATES.items() if all(names) for name in names}
_LABELS = {field.name: field.label for field in NHSN}


def add_counts(draft: ReportBuilder, fields: Mapping[str, object], line: int | None = None) -> None:
    """Add `nhsn` and the readings derived from it, given raw values by lower-case name.

    Only CDC's 14 fields are looked at, and the report's time is left to the caller.
    """
    for key, value in parse_counts(draft, fields, line).items():
        if value:
            draft.put(key, value, line)


def parse_counts(
    draft: ReportBuilder, fields: Mapping[str, object], line: int | None = None
) -> dict[str, Value]:
    """Return `nhsn` and each reading derived from it. One that the fields do not give is empty."""
    counts: dict[str, int] = {}
    words: dict[str, Value] = {key: {} for key in AGGREGATES}
    for name, rule in COUNTS.items():
        key = _FREE_COUNT_OF.get(name, "")
        parsed = words.get(key, {})
        parser, raw = partial(_parse_count, rule), fields.get(name)
        count = draft.parse_field(parsed, name, parser, raw, rule.spelling, line, decides=bool(key))
        if count is not None:
            counts[name] = count
    _check_consistency(draft, counts, line)
    date = draft.parse(values.text, fields.get(DATE), DATE, line) if counts else None
    derived = {
        key: _build_reading(counts, total, in_use) | copy_words(words[key])
        for key, (total, in_use) in AGGREGATES.items()
    }
    return {"nhsn": {DATE: date, **counts} if date else counts, **derived}


def _parse_count(rule: CountRule, raw: object) -> int | None:
    count = values.count(raw)
    if count is not None and count > rule.maximum:
        raise ValueError(
            _("use a whole number from 0 to %(maximum)s") % {"maximum": f"{rule.maximum:,}"}
        )
    return count


def _check_consistency(draft: ReportBuilder, counts: dict[str, int], line: int | None) -> None:
    """Warn of each count that exceeds the count that it is a part of."""
    for name, count in counts.items():
        within = COUNTS[name].within
        if within in counts and count > counts[within]:
            message = _(
                "%(part)s is %(count)s, more than %(whole)s, which is %(total)s; "
                "both were kept, so check them."
            ) % {
                "part": f"{COUNTS[name].spelling} ({_LABELS[name]})",
                "count": f"{count:,}",
                "whole": f"{COUNTS[within].spelling} ({_LABELS[within]})",
                "total": f"{counts[within]:,}",
            }
            draft.warn("nhsn-rule", message, line)


class ChosenCounts(NamedTuple):
    """Holds the CDC fields that a report provides, and their time."""

    at: datetime | None
    fields: Value
    stale: list[str]
    """These keys are left out, so that they do not look fresh."""


def choose_counts(report: FacilityReport, further_keys: Collection[str] = ()) -> ChosenCounts:
    """Return a report's CDC fields and their one time, which omitted readings do not affect.

    `further_keys` are the readings that the caller writes in other fields, under the same time.
    """
    readings = {k: v for k, v in report.readings.items() if k == "nhsn" or k in AGGREGATES}
    times = {key: at for key in readings if (at := report.time_of(key))}
    all_fields = _merge_fields(readings, times)
    sources = {
        key: value
        for key, value in readings.items()
        if key in further_keys or _is_in_fields(key, value, all_fields)
    }
    at, fresh, stale = choose_single_time(replace(report, readings=sources))
    # A reading that was withdrawn, or has lost its total, still supersedes what `nhsn` said.
    blanks = {k: v for k, v in readings.items() if k in AGGREGATES and "baseline" not in (v or ())}
    fields = _merge_fields(fresh | blanks, times)
    for key in _find_barred_keys(readings):
        # The total less those in use would pass for free, and to call them all in use is untrue.
        fields.pop(AGGREGATES[key][1], None)
    return ChosenCounts(at, fields, stale)


def describe_barred_counts(readings: Mapping[str, Value | None]) -> Iterator[str]:
    """Yield a warning for each reading whose free count is left out because it is barred."""
    for key in _find_barred_keys(readings):
        yield _("%(reading)s cannot take a patient, so no count in use or free is given.") % {
            "reading": name_for(key)
        }


def _find_barred_keys(readings: Mapping[str, Value | None]) -> list[str]:
    """Return the readings that are not accepting, unless they are known to have nothing free."""
    return [
        key
        for key in AGGREGATES
        if (value := readings.get(key))
        if value.get("accepting") is False and value.get("available", 1) > 0
    ]


def find_omitted_readings(readings: Mapping[str, Value | None], fields: Value) -> Iterator[str]:
    """Yield the name of each reading, or of its fields, that the CDC fields do not carry."""
    barred = _find_barred_keys(readings)
    for key, value in readings.items():
        if value and key in barred:  # These have a warning of their own.
            value = {name: n for name, n in value.items() if name not in ("available", "accepting")}
        if not value:
            continue
        if key == "nhsn":
            kept = {name for name in value if name in fields}
        elif key in AGGREGATES:
            read_back = _build_reading(fields, *AGGREGATES[key])
            kept = {name for name in value if read_back.get(name) == value[name]}
        else:
            kept = set()
        if not kept - {DATE}:
            yield name_for(key)
        elif lost := [name for name in value if name not in kept and name != DATE]:
            yield name_for(key, lost)


def _is_in_fields(key: str, value: Value | None, fields: Value) -> bool:
    """Return whether the fields hold this reading's counts."""
    own = _merge_fields({key: value}, {}).items()
    return any(name != DATE and fields.get(name) == count for name, count in own)


def _merge_fields(readings: Mapping[str, Value | None], times: Mapping[str, datetime]) -> Value:
    """Return the CDC fields that the readings provide, by lower-case name.

    They are those of `nhsn`, but for any aggregate that `times` shows to be newer. An aggregate of
    the same time fills a gap. An older one is not used, as it would pass for newer than it is.
    """
    fields = dict(readings.get("nhsn") or {})
    counted_at = times.get("nhsn") if fields else None
    for key, (total, in_use) in AGGREGATES.items():
        if key not in readings:
            continue
        time = times.get(key)
        if time and counted_at and time != counted_at:
            if make_comparable(time) < make_comparable(counted_at):
                continue
        elif total in fields or in_use in fields:
            continue
        fields.pop(total, None)
        fields.pop(in_use, None)
        fields |= _build_fields(readings[key] or {}, total, in_use)
    return fields


def _build_reading(fields: Value, total: str, in_use: str) -> Value:
    if total not in fields:
        return {}
    free = {"available": fields[total] - fields[in_use]} if in_use in fields else {}
    return free | {"baseline": fields[total]}


def _build_fields(value: Value, total: str, in_use: str) -> Value:
    if "baseline" not in value:
        return {}
    fields = {total: value["baseline"]}
    if in_use and "available" in value and value["available"] <= value["baseline"]:
        fields[in_use] = value["baseline"] - value["available"]
    return fields
