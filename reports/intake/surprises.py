"""Warn a sender of counts, positions and end times that are kept, but are probably mistakes."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta

from django.utils.translation import gettext as _

from facilities.models import Facility, RegionTree
from facilities.positions import is_abroad
from reports.formats.limits import MAX_FINDINGS
from reports.formats.report import FacilityReport
from reports.formats.vocabulary import term_for
from reports.status.derive import Surprises
from reports.status.moments import CLOCK_TOLERANCE
from reports.status.plausibility import (
    OversizedPart,
    find_oversized_parts,
    is_over_total,
    is_overfull,
)
from reports.status.rules import is_bad_news
from reports.status.traffic import expiry_time

from .pending import PendingReport
from .receipt import Receipt


def warn_of_surprising_counts(
    by_id: Mapping[int, PendingReport], merged: Surprises, receipt: Receipt
) -> None:
    """Warn of each surprising count in the reports, which are in merge order, by report id."""
    warnings = (
        (
            pending.reports[-1],
            _(
                "%(key)s %(problem)s. It is kept, and marked on the board; "
                "correct it if it is wrong."
            )
            % {"key": _get_label(key), "problem": problem},
        )
        for pending, key, problem in _find_problems(by_id, merged)
    )
    _add_warnings(warnings, "surprising-count", receipt)


def warn_of_positions_abroad(
    matched: Iterable[tuple[Facility, FacilityReport]], receipt: Receipt
) -> None:
    """Warn once of each facility to which the document gives a position far from its address."""
    abroad = {
        facility.pk: report
        for facility, report in matched
        if (report.facility.lat, report.facility.lon) == (facility.lat, facility.lon)
        and is_abroad(facility)
    }
    warnings = (
        (
            report,
            _(
                "its position, %(lat)s, %(lon)s, is far from its state or country. It is kept, and "
                "marked on the board; check the order and the signs of latitude and longitude, and "
                "have an admin correct it on the facility's page."
            )
            % {"lat": report.facility.lat, "lon": report.facility.lon},
        )
        for report in abroad.values()
    )
    _add_warnings(warnings, "surprising-position", receipt)


def warn_of_long_diversions(
    pending_reports: Iterable[PendingReport], now: datetime, receipt: Receipt
) -> None:
    """Warn of each running diversion that ends later than its region allows.

    One with no end gets no warning, since most formats cannot carry an end.
    """
    diversions = [
        (pending, key, end - pending.at)
        for pending in pending_reports
        for key, value in pending.readings.items()
        if value and (end := expiry_time(value)) and end > now and is_bad_news(key, value)
    ]
    if not diversions:
        return
    regions = RegionTree()
    warnings = (
        (
            pending.reports[-1],
            _(
                "%(key)s: the diversion ends later than the region's limit of %(limit)s h allows. "
                "It is kept as reported; send an earlier end."
            )
            % {"key": _get_label(key), "limit": limit // timedelta(hours=1)},
        )
        for pending, key, length in diversions
        if (limit := regions.longest_diversion(pending.region_id))
        # A sender's clock may run a little ahead of the time that its report is given.
        and length > limit + CLOCK_TOLERANCE
    )
    _add_warnings(warnings, "long-diversion", receipt)


def _find_problems(
    by_id: Mapping[int, PendingReport], merged: Surprises
) -> Iterator[tuple[PendingReport, str, str]]:
    """Yield each surprising count's report, its key, and what is wrong with it."""
    parts: dict[tuple[int, OversizedPart], PendingReport] = {}
    for pending in by_id.values():
        for key, value in pending.readings.items():
            if not value or "baseline" not in value:
                continue
            if is_over_total(value):
                yield pending, key, _("has %(available)s free of %(baseline)s") % value
            elif is_overfull(value):
                counts = value | {"occupied": value["baseline"] - value["available"]}
                yield pending, key, _("has %(occupied)s occupied of %(baseline)s") % counts
        # The part or its whole may have come in an earlier report.
        stored_parts = merged.parts.get(pending.facility_id, ())
        for part in (*find_oversized_parts(pending.readings), *stored_parts):
            if part.key in pending.readings or part.whole in pending.readings:
                parts[pending.facility_id, part] = pending
    for (_facility, part), pending in parts.items():
        problem = _("has %(size)s beds, more than the %(total)s of %(whole)s, which includes it")
        words = {"size": part.size, "total": part.total, "whole": _get_label(part.whole)}
        yield pending, part.key, problem % words
    for jump in merged.jumps:
        if jump.report_id in by_id and jump.before and jump.after:
            problem = _("had a total of %(before)s, and now of %(after)s")
            totals = {"before": jump.before["baseline"], "after": jump.after["baseline"]}
            yield by_id[jump.report_id], jump.key, problem % totals


def _add_warnings(
    warnings: Iterable[tuple[FacilityReport, str]], code: str, receipt: Receipt
) -> None:
    number = 0
    for number, (report, message) in enumerate(warnings, 1):
        if number <= MAX_FINDINGS:
            receipt.note(report, "warning", code, message)
    if number > MAX_FINDINGS:
        message = _("%(number)s more surprising values are kept, and not listed.") % {
            "number": f"{number - MAX_FINDINGS:,}"
        }
        receipt.add_finding("warning", code, message)


def _get_label(key: str) -> str:
    return term.label if (term := term_for(key)) else key
