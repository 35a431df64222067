"""Apply the merge rule: each key's latest reported time wins, and on a tie the later received."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from itertools import groupby
from typing import NamedTuple

import msgspec
from msgspec import Raw, Struct

from reports.formats.beds import DatedReading, get_parent_bed_type, sum_parts
from reports.formats.report import Value
from reports.formats.times import format_time

from .plausibility import Surprise, find_oversized_parts, is_jump, is_over_total, is_overfull
from .rules import is_bad_news, service_of_beds

Readings = dict[str, Value | None]

JUMP_MARKED_FOR = timedelta(hours=24)
"""A new baseline that is still being reported after this long is taken as meant."""


class StoredReport(NamedTuple):
    """Holds the fields of a `Report` that merging needs."""

    report_id: int
    at: datetime
    readings: Readings


class ReadingChange(NamedTuple):
    """Holds the fields of a `Change`, apart from its facility."""

    report_id: int
    key: str
    at: datetime
    before: Value | None
    after: Value | None
    jump: bool


class TotalJump(Struct, frozen=True):
    """Records an implausible change of a baseline."""

    at: datetime
    before: int
    after: int


class BedType(NamedTuple):
    """Holds the effective reading of a bed type with parts, and the type's own reading."""

    reading: DatedReading
    own: DatedReading | None


class StatusRow(Struct, kw_only=True, omit_defaults=True):
    """Stores a `FacilityState`, laid out so that the board need not decode the readings."""

    reported_at: str | None = None
    readings: Raw = Raw(b"{}")
    keys_by_time: dict[str, list[str]] = {}
    withdrawn: dict[str, str] = {}
    surprises: dict[str, Surprise] = {}
    jumps: dict[str, TotalJump] = {}
    summed: dict[str, DatedReading | None] = {}


read_row = msgspec.json.Decoder(StatusRow).decode


class FacilityState(Struct):
    """Holds a facility's merged readings at one moment, with times as `format_time` writes them."""

    reported_at: str | None = None
    values: Readings = {}
    times: dict[str, str] = {}
    jumps: dict[str, TotalJump] = {}
    """This holds the last jump of each key."""
    summed: dict[str, DatedReading | None] = {}
    """This maps each bed type that is summed from its parts to its own reading, if any."""
    parts: set[str] = set()
    """These are the keys of the parts of bed types."""

    @classmethod
    def from_row(cls, row: StatusRow) -> "FacilityState":
        values = msgspec.json.decode(row.readings)
        times = {key: value.pop("at") for key, value in values.items()}
        values.update(dict.fromkeys(row.withdrawn))
        parts = set(filter(get_parent_bed_type, values))
        return cls(row.reported_at, values, times | row.withdrawn, row.jumps, row.summed, parts)

    @classmethod
    def decode(cls, row: str | None) -> "FacilityState":
        """Return the state in a `Status.row`. It is empty for a facility that has no status."""
        return cls.from_row(read_row(row)) if row else cls()

    def to_row(self) -> StatusRow:
        row = StatusRow(reported_at=self.reported_at, jumps=dict(sorted(self.jumps.items())))
        row.summed = dict(sorted(self.summed.items()))
        readings = {}
        oversized = {part.key for part in find_oversized_parts(self.values)}
        for key in sorted(self.values):
            value, at = self.values[key], self.times[key]
            if value is None:
                row.withdrawn[key] = at
                continue
            readings[key] = {**value, "at": at}
            row.keys_by_time.setdefault(at, []).append(key)
            if "baseline" not in value and key not in oversized:
                continue  # Nothing else can be surprising.
            if is_over_total(value):
                row.surprises[key] = "over_total"
            elif is_overfull(value):
                row.surprises[key] = "overfull"
            elif key in self.jumps and self._find_marked_jump(key):
                row.surprises[key] = "jump"
            elif key in oversized:
                row.surprises[key] = "over_whole"
        row.readings = Raw(msgspec.json.encode(readings))
        return row

    def lay_over(self, at: datetime, readings: Readings) -> None:
        """Apply a report's readings, which win over all that were applied before."""
        self._apply(at, readings, self._compute_bed_types(at, readings))

    def replay(self, reports: Iterable[StoredReport]) -> Iterator[ReadingChange]:
        """Apply reports and yield the changes that they make.

        The reports must be in merge order, and all later than this state.
        """
        for at, tied in groupby(reports, key=lambda report: report.at):
            # A value corrected within its own second was never true, so it makes no change.
            readings: Readings = {}
            origins: dict[str, int] = {}
            for report in tied:
                readings.update(report.readings)
                origins.update(dict.fromkeys(report.readings, report.report_id))
            bed_types = self._compute_bed_types(at, readings)
            sums = {key: bed_type.reading.value for key, bed_type in bed_types.items()}
            for key, after in (readings | sums).items():
                if after != (before := self.values.get(key)):
                    jump = bool(before and after and self._record_jump(key, at, before, after))
                    yield ReadingChange(
                        origins.get(key, report.report_id), key, at, before, after, jump
                    )
            self._apply(at, readings, bed_types)

    def _apply(self, at: datetime, readings: Readings, bed_types: dict[str, BedType]) -> None:
        self.reported_at = format_time(at)
        self.values.update(readings)
        self.times.update(dict.fromkeys(readings, self.reported_at))
        for key, (reading, own) in bed_types.items():
            self.values[key], self.times[key] = reading.value, format_time(reading.at)
            if reading == own:
                self.summed.pop(key, None)
            else:
                self.summed[key] = own

    def _compute_bed_types(self, at: datetime, readings: Readings) -> dict[str, BedType]:
        """Return each bed type that has parts, as it will be after these readings."""
        self.parts.update(filter(get_parent_bed_type, readings.keys() - self.values.keys()))
        if not self.parts:
            return {}

        def get_reported(key: str) -> DatedReading | None:
            if key in readings:
                return DatedReading(readings[key], at)
            if key in self.summed or key not in self.values:
                return self.summed.get(key)
            return DatedReading(self.values[key], datetime.fromisoformat(self.times[key]))

        parts_by_type: dict[str, dict[str, DatedReading]] = {}
        out_of_service = []
        for key in sorted(self.parts):
            if part := get_reported(key):
                parts_by_type.setdefault(get_parent_bed_type(key), {})[key] = part
            unit_key = service_of_beds(key)
            if (unit := get_reported(unit_key)) and is_bad_news(unit_key, unit.value):
                out_of_service.append(key)
        bed_types = {}
        for key, parts in parts_by_type.items():
            own = get_reported(key)
            if reading := sum_parts(own, parts, out_of_service) or own:
                bed_types[key] = BedType(reading, own)
        return bed_types

    def _record_jump(self, key: str, at: datetime, before: Value, after: Value) -> bool:
        """Record an implausible change of a baseline, and return whether it is a new jump."""
        if not is_jump(before.get("baseline"), after.get("baseline")):
            return False
        marked = self._find_marked_jump(key)
        if marked and not is_jump(marked.before, after["baseline"]):
            return False  # It corrects the jump.
        self.jumps[key] = TotalJump(at, before["baseline"], after["baseline"])
        return True

    def _find_marked_jump(self, key: str) -> TotalJump | None:
        """Return the key's last jump if it should still be marked as surprising."""
        jump, value = self.jumps.get(key), self.values.get(key)
        if not jump or not value or value.get("baseline") != jump.after:
            return None
        return jump if self.times[key] <= format_time(jump.at + JUMP_MARKED_FOR) else None
