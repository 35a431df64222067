"""Say in sentences what a period's figures show."""

from collections.abc import Collection, Iterator, Sequence
from datetime import UTC, datetime
from math import ceil
from typing import NamedTuple

from django.template.defaultfilters import floatformat
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from board.series import Step, steps_during
from reports.status.rules import SPECIALTIES
from reports.wording import number_text, reading_subject, time_text

from .figures import PeriodFigures
from .offload import OffloadTimes
from .table import sort_figures
from .totals import Total, Totals

LEAST_COVERAGE = 0.9
"""Two sums are compared only if the one covers this share of what the other does."""
MOST_NAMED = 3


class Summary(NamedTuple):
    """This is one finding: a sentence, and others that explain or qualify it."""

    headline: str
    details: Sequence[str] = ()


def summarize_diversion(
    figures: Sequence[PeriodFigures], before: Sequence[PeriodFigures]
) -> Summary:
    """Return the hours of diversion, against those of the period before."""
    hours, known = _sum_ed_hours(figures)
    if not known:
        return Summary(_("No ED status was known in this period."))
    comparison = _compare_diversion(hours, known, *_sum_ed_hours(before))
    if not hours:
        return Summary(_("No ED reported a diversion."), [comparison])
    named = [
        f"{row.facility.name} ({_format_hours(row.diversion.hours)})"
        for row in sort_figures(figures, "diversion")[:MOST_NAMED]
        if row.diversion and row.diversion.hours
    ]
    return Summary(
        _("EDs were on diversion for %(hours)s in all.") % {"hours": _format_hours(hours)},
        [comparison, _("Most diversion: %(names)s.") % {"names": ", ".join(named)}],
    )


def _sum_ed_hours(figures: Sequence[PeriodFigures]) -> tuple[float, float]:
    """Return the hours of diversion, and the hours for which an ED's status was known."""
    return (
        sum(row.diversion.hours for row in figures if row.diversion),
        sum(row.ed_known_hours or 0 for row in figures),
    )


def _compare_diversion(hours: float, known: float, before: float, known_before: float) -> str:
    if not known_before:
        return _("The period before has no ED reports to compare with.")
    change = round(round(hours, 1) - round(before, 1), 1)
    words = {
        "before": _format_hours(before),
        "change": _format_hours(abs(change)),
        "known": _format_hours(known),
        "known_before": _format_hours(known_before),
    }
    if min(known, known_before) < LEAST_COVERAGE * max(known, known_before):
        sentence = _(
            "The period before cannot be compared: ED status was known for %(known_before)s then, "
            "and %(known)s in this one, over all EDs."
        )
    elif change > 0:
        sentence = _("That is %(change)s more than in the period before (%(before)s).")
    elif change < 0:
        sentence = _("That is %(change)s less than in the period before (%(before)s).")
    else:
        sentence = _("That is the same as in the period before.")
    return sentence % words


def summarize_specialties(figures: Sequence[PeriodFigures]) -> Iterator[Summary]:
    """Yield the hours of specialty diversion, if there were any."""
    hours = {key: sum(row.specialty_hours.get(key, 0) for row in figures) for key in SPECIALTIES}
    if total := sum(hours.values()):
        named = (f"{SPECIALTIES[key]} {_format_hours(h)}" for key, h in hours.items() if h)
        yield Summary(
            _("Specialties were diverted for %(hours)s in all.") % {"hours": _format_hours(total)},
            [_("By specialty: %(hours)s.") % {"hours": ", ".join(named)}],
        )


def summarize_offload(figures: Collection[OffloadTimes]) -> Summary:
    """Return the share of ambulances offloaded within the standard, given one or more hospitals."""
    ambulances = sum(times.ambulances for times in figures)
    headline = ngettext(
        "%(within)s of %(all)s ambulance was offloaded within the standard.",
        "%(within)s of %(all)s ambulances were offloaded within the standard.",
        ambulances,
    )
    detail = ngettext(
        "%(met)s of %(all)s hospital met it nine times in ten.",
        "%(met)s of %(all)s hospitals met it nine times in ten.",
        len(figures),
    )
    within = sum(times.within_standard for times in figures)
    met = sum(times.meets_standard for times in figures)
    return Summary(
        headline % {"within": number_text(within), "all": number_text(ambulances)},
        [detail % {"met": number_text(met), "all": number_text(len(figures))}],
    )


def summarize_free_beds(totals: Totals) -> Iterator[Summary]:
    """Yield the lowest count of each main type of bed, and when it was first reached."""
    for key, total in totals.free.items():
        most = max(step.value for step in total.covered)
        fewest = ceil(LEAST_COVERAGE * most)
        lowest, reporting = _find_lowest(total, fewest)
        # A sample is taken at the end of the time that it stands for.
        time = datetime.fromtimestamp(lowest.end if totals.samples else lowest.start, UTC)
        words = {
            "beds": reading_subject(key),
            "free": number_text(lowest.value),
            "time": time_text(time, year=False),
            "reporting": number_text(reporting),
            "most": number_text(most),
            "fewest": number_text(fewest),
        }
        details = [
            ngettext(
                "%(reporting)s of %(most)s facility was reporting.",
                "%(reporting)s of %(most)s facilities were reporting.",
                most,
            )
        ]
        if any(step.value < fewest for step in total.covered):
            details.append(_("Times with fewer than %(fewest)s are left out."))
        if totals.samples:
            details.append(_("It may have been lower between samples."))
        yield Summary(
            _("%(beds)s: the lowest was %(free)s free, on %(time)s.") % words,
            [sentence % words for sentence in details],
        )


def _find_lowest(total: Total, fewest: int) -> tuple[Step[int], int]:
    """Return the lowest sum of at least `fewest` facilities, and how many were in it."""
    spans = [Step(start, end, True) for start, end, count in total.covered if count >= fewest]
    lowest = min(steps_during(total.amount, spans), key=lambda step: step.value)
    return lowest, next(step.value for step in total.covered if step.end > lowest.start)


def summarize_lateness(figures: Sequence[PeriodFigures]) -> Summary:
    """Return how many facilities were overdue, and name those that were for longest."""
    served = [
        (row.facility.name, row.punctuality)
        for row in sort_figures(figures, "fresh")
        if row.punctuality
    ]
    if not served:
        return Summary(_("No facility was on the board in this period."))
    late = [(name, punctuality) for name, punctuality in served if punctuality.times_late]
    if not late:
        return Summary(_("No facility reported late."))
    headline = ngettext(
        "%(late)s of %(all)s facility reported late.",
        "%(late)s of %(all)s facilities reported late.",
        len(served),
    )
    sentence = _("%(name)s was overdue for %(percent)s%% of the time.")
    return Summary(
        headline % {"late": number_text(len(late)), "all": number_text(len(served))},
        [
            sentence
            % {"name": name, "percent": floatformat(max(100 - punctuality.fresh_percent, 0.1))}
            for name, punctuality in late[:MOST_NAMED]
        ],
    )


def _format_hours(hours: float) -> str:
    if 0 < hours < 1:
        return _("%(count)s min") % {"count": max(round(60 * hours), 1)}
    return _("%(count)s h") % {"count": floatformat(round(hours, 1), "-1g")}
