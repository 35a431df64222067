"""Build the situation report, which totals beds and lists problems by the board's rules."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from board.ordering import display_position, main_bed_types
from reports import wording
from reports.status.traffic import traffic_word
from reports.status.verdicts import COUNTED

from .needs import SupplyExchange, match_needs_to_offers
from .summaries import FacilitySummary, ReadingSummary

_TRAFFIC_TONES = {"normal": "green", "advisory": "yellow", "closed": "red"}
_TROUBLES = ("facility.status", "ed.status", "ed.offload.", "operation.")


class BedTotal(NamedTuple):
    key: str
    label: str
    free: int | None
    baseline: int | None
    """The total number of beds is unknown unless every facility counted reports its own."""
    covers: int


class Diversion(NamedTuple):
    """This is an emergency department that is barred, on advisory, or of unrecognized status."""

    reading: ReadingSummary
    until: datetime | None


@dataclass
class SituationReport:
    departments: list[tuple[str, str, int]]
    """Each item is the tone, label and number of the departments with one status."""
    departments_fresh: int
    departments_old: int
    totals: list[BedTotal]
    diversions: list[Diversion]
    troubles: list[list[ReadingSummary]]
    """Troubles and outages are both grouped by facility, the worst first."""
    outages: list[list[ReadingSummary]]
    exchange: SupplyExchange
    overdue: list[FacilitySummary]
    on_their_way: int = 0
    """This many patients have been sent to these facilities, and have not arrived."""
    waiting: int = 0
    """This many others have arrived, and have not been handed over."""

    @property
    def columns(self) -> list[BedTotal]:
        main = main_bed_types({total.key: total.covers for total in self.totals})
        return [total for total in self.totals if total.key in main]


def build_situation_report(summaries: list[FacilitySummary], moment: datetime) -> SituationReport:
    """Return the ED counts, bed totals, problems, needs and overdue facilities at a moment."""
    departments = [summary.readings.ed() for summary in summaries]
    counted = [ed for ed in departments if ed.status in _TRAFFIC_TONES]
    counts = Counter(ed.fresh_status for ed in counted if not ed.stale)
    restricted = [
        reading
        for summary, ed in zip(summaries, departments, strict=True)
        if ed.status not in ("normal", "not_applicable") and (reading := summary.department)
    ]
    overdue = [summary for summary in summaries if summary.facility.stale]
    return SituationReport(
        departments=[
            (tone, traffic_word(status, expired=False), counts[status])
            for status, tone in _TRAFFIC_TONES.items()
        ],
        departments_fresh=counts.total(),
        departments_old=len(counted) - counts.total(),
        totals=_build_bed_totals(summaries),
        diversions=[Diversion(reading, reading.until) for reading in _sort_worst_first(restricted)],
        troubles=_group_troubles(summaries, *_TROUBLES),
        outages=_group_troubles(summaries, "service.", "trauma."),
        exchange=match_needs_to_offers(summaries),
        overdue=sorted(overdue, key=lambda one: (not one.reported_at, one.reported_at or moment)),
        on_their_way=sum(summary.readings.commitment.on_their_way for summary in summaries),
        waiting=sum(summary.readings.commitment.waiting for summary in summaries),
    )


def _build_bed_totals(summaries: list[FacilitySummary]) -> list[BedTotal]:
    """Total each bed type separately, so that an aggregate is never added to its parts."""
    by_key = defaultdict(list)
    for summary in summaries:
        for reading in summary.list_readings(*COUNTED):
            if reading.key.count(".") > 1:
                continue
            if (free := reading.free) is not None or "available" in reading.value:
                by_key[reading.key].append((free, reading.value.get("baseline")))
    return [_sum_beds(key, by_key[key]) for key in sorted(by_key, key=display_position)]


def _sum_beds(key: str, counts: list[tuple[int | None, int | None]]) -> BedTotal:
    """Add up each facility's free beds and total, leaving out those whose free beds are unknown."""
    covered = [(free, baseline) for free, baseline in counts if free is not None]
    if not covered:
        return BedTotal(key, wording.label_of(key), None, None, 0)
    baselines = [baseline for _free, baseline in covered if baseline is not None]
    baseline = sum(baselines) if len(baselines) == len(covered) else None
    free = sum(free for free, _baseline in covered)
    return BedTotal(key, wording.label_of(key), free, baseline, len(covered))


def _sort_worst_first(readings: Iterable[ReadingSummary]) -> list[ReadingSummary]:
    return sorted(readings, key=lambda reading: (-reading.severity, reading.stale))


def _group_troubles(summaries: list[FacilitySummary], *prefixes: str) -> list[list[ReadingSummary]]:
    groups = (
        _sort_worst_first(one for one in summary.list_readings(*prefixes) if one.is_trouble)
        for summary in summaries
    )
    return sorted(filter(None, groups), key=lambda group: -group[0].severity)
