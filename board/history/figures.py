"""Calculate each facility's diversions, offload delays and punctuality over a period."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, pairwise
from operator import sub
from typing import Any, NamedTuple

from board.outlook import ED_INPUTS, Outlooks, Traffic, traffic_end
from board.series import Step, Window, hold_values, steps_during, sum_steps
from facilities.models import Facility
from reports.formats.report import Value
from reports.status.merge import Readings
from reports.status.rules import ED_BEDS, SPECIALTIES, service_synonyms
from reports.status.traffic import expiry_time

from .records import PeriodRecord, read_records

HOUR = 3600
SHORTEST_LAPSE = 60
"""A shorter time without a fresh report, as between joining and the first one, is not late."""
_OFFLOADS = ("ed.offload.land", "ed.offload.air", "ed.offload.other")
_SPECIALTY_KEYS = {key: service_synonyms(key) for key in SPECIALTIES}
_KEYS = (*ED_INPUTS, *_OFFLOADS, *chain.from_iterable(_SPECIALTY_KEYS.values()))


class Spells(NamedTuple):
    """This is the time spent in one state, and the number of unbroken stretches of it."""

    hours: float
    times: int


class Punctuality(NamedTuple):
    fresh_percent: float
    times_late: int
    longest_gap_hours: float


@dataclass(frozen=True)
class PeriodFigures:
    """These are one facility's figures. One is `None` if no reading of it was ever fresh."""

    facility: Facility
    ed_known_hours: float | None = None
    diversion: Spells | None = None
    advisory: Spells | None = None
    offload_delay: Spells | None = None
    longest_offload_minutes: int | None = None
    punctuality: Punctuality | None = None
    specialty_hours: dict[str, float] = field(default_factory=dict)
    """These are the hours for which each specialty with a fresh reading was diverted, by key."""


def calculate_figures(facilities: Sequence[Facility], window: Window) -> Iterator[PeriodFigures]:
    """Yield each facility's figures for the part of the window in which it was in service."""
    for record in read_records(facilities, window, _KEYS):
        has_served = record.served.length > 0
        yield _calculate_facility_figures(record) if has_served else PeriodFigures(record.facility)


def _calculate_facility_figures(record: PeriodRecord) -> PeriodFigures:
    """Calculate one facility's figures. Freshness comes from the times of its reports."""
    window, values = record.served, record.values
    key_sets = {number: reports.keys for number, reports in enumerate(record.reports)}
    sets_by_key = {
        key: frozenset(number for number, keys in key_sets.items() if _refreshes_reading(key, keys))
        for key in _KEYS
    }

    @cache
    def list_times(numbers: frozenset[int]) -> list[int]:
        return sorted(chain.from_iterable(record.reports[number].times for number in numbers))

    @cache
    def fresh(numbers: frozenset[int]) -> list[Step[bool]]:
        spans = _join_fresh_spans(list_times(numbers), record.stale_after.total_seconds())
        return list(steps_during(spans, [Step(*window, True)]))

    def build_steps(key: str) -> list[Step[Value]]:
        return list(steps_during(hold_values(values[key]), fresh(sets_by_key[key])))

    ed_keys = [key for key in ED_INPUTS if sets_by_key[key]]
    traffic = _build_traffic_steps(
        {key: values[key] for key in ed_keys},
        {key: fresh(sets_by_key[key]) for key in ed_keys},
        window,
    )
    known_traffic = [Step(start, end, ed.status) for start, end, ed in traffic if ed.counts]
    offloads = [step for key in _OFFLOADS for step in build_steps(key)]
    rated = [Step(start, end, v["status"]) for start, end, v in offloads if "status" in v]
    with_readings = frozenset(number for number, keys in key_sets.items() if keys)
    return PeriodFigures(
        record.facility,
        ed_known_hours=_count_spells(known_traffic).hours if known_traffic else None,
        diversion=_count_status(known_traffic, "closed"),
        advisory=_count_status(known_traffic, "advisory"),
        offload_delay=_count_status(rated, "delayed"),
        longest_offload_minutes=max(
            (step.value["minutes"] for step in offloads if "minutes" in step.value), default=None
        ),
        punctuality=_calculate_punctuality(fresh(with_readings), list_times(with_readings), window),
        specialty_hours={
            key: _count_spells(_clip_to_diversions(steps)).hours
            for key, names in _SPECIALTY_KEYS.items()
            if (steps := [s for name in names if sets_by_key[name] for s in build_steps(name)])
        },
    )


def _join_fresh_spans(times: Sequence[int], lifetime: float) -> list[Step[bool]]:
    """Return the unbroken spans in which a report was fresh, given the reports' times in order."""
    if not times:
        return []
    lapses = [(last, first) for last, first in pairwise(times) if first - last > lifetime]
    edges = [times[0], *chain.from_iterable(lapses), times[-1]]
    return [
        Step(first, last + lifetime, True)
        for first, last in zip(edges[::2], edges[1::2], strict=True)
    ]


def _clip_to_diversions(steps: Iterable[Step[Value]]) -> Iterator[Step[Value]]:
    """Yield the times in which a service was diverted, each cut off at its stated end."""
    for start, end, value in steps:
        if (until := expiry_time(value)) and start < until.timestamp():
            yield Step(start, min(end, until.timestamp()), value)


def _refreshes_reading(key: str, keys: list[str]) -> bool:
    """Return whether a report with these keys refreshes a reading, as parts do a bed type."""
    return key in keys or (key == ED_BEDS and any(name.startswith(f"{key}.") for name in keys))


def _build_traffic_steps(
    values: dict[str, list[tuple[float, Value | None]]],
    fresh: dict[str, list[Step[bool]]],
    window: Window,
) -> list[Step[Traffic]]:
    """Return the ED's status over time, given each reading's values and when it was fresh."""
    changes: defaultdict[float, Readings] = defaultdict(dict)
    freshness: defaultdict[float, dict[str, bool]] = defaultdict(dict)
    for key in values:
        for time, value in values[key]:
            changes[time][key] = value
        for start, end, _is_fresh in fresh[key]:
            freshness[start][key], freshness[end][key] = True, False
    ends = {traffic_end(readings) for readings in changes.values()}
    current: Readings = {}
    is_fresh, outlooks = dict.fromkeys(values, False), Outlooks()
    samples = []
    for time in sorted({*changes, *freshness, *ends}):
        if window.start <= time < window.end:
            current.update(changes.get(time, {}))
            is_fresh.update(freshness.get(time, {}))
            stale = [key for key in is_fresh if not is_fresh[key]]
            samples.append((time, outlooks.at(time, current, {}, stale).traffic))
    return hold_values([*samples, (window.end, None)])


def _count_status(statuses: list[Step[str]], status: str) -> Spells | None:
    """Total the steps in one status, or return `None` if no status was ever known."""
    return _count_spells(step for step in statuses if step.value == status) if statuses else None


def _count_spells(steps: Iterable[Step[Any]]) -> Spells:
    """Total the steps, counting those that touch or overlap as one stretch."""
    stretches, _covered = sum_steps(Step(start, end, 0) for start, end, _value in steps)
    return Spells(sum(end - start for start, end, _value in stretches) / HOUR, len(stretches))


def _calculate_punctuality(
    fresh: list[Step[bool]], times: list[int], window: Window
) -> Punctuality:
    edges = [window.start, *(time for span in fresh for time in (span.start, span.end)), window.end]
    lapses = [
        end - start
        for start, end in zip(edges[::2], edges[1::2], strict=True)
        if end - start >= SHORTEST_LAPSE
    ]
    within = times[bisect_right(times, window.start) : bisect_right(times, window.end)]
    moments = [window.start, *within, window.end]
    gaps = map(sub, moments[1:], moments)
    percent = 100 * (1 - sum(lapses) / window.length) if fresh else 0.0
    return Punctuality(percent, len(lapses), max(gaps) / HOUR)
