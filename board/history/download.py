"""Lay out the period report as the rows of a spreadsheet."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from board.series import Window
from facilities.models import Facility
from reports.formats.marks import exercise
from reports.status.rules import SPECIALTIES

from .figures import PeriodFigures
from .offload import OffloadTimes


def period_report_rows(
    report: Iterable[PeriodFigures], offloads: Mapping[Facility, OffloadTimes], window: Window
) -> Iterator[list[Any]]:
    """Yield the headings, and then a row for each facility.

    An unknown figure is an empty cell, which a spreadsheet's sums and averages ignore.
    """
    mark = {exercise.HEADING: exercise.CELL} if settings.EXERCISE else {}
    yield [
        _("Facility"),
        _("Id"),
        _("From"),
        _("To"),
        _("Diversion hours"),
        _("Diversions"),
        _("Advisory hours"),
        _("Advisories"),
        _("Hours with ED status known"),
        _("Offload delay hours"),
        _("Offload delays"),
        _("Longest offload in minutes"),
        _("Percent of the time fresh"),
        _("Times late"),
        _("Longest gap in hours"),
        _("Ambulances offloaded"),
        _("Median offload in minutes"),
        _("90th percentile offload in minutes"),
        _("Percent offloaded within the standard"),
        _("Offload standard in minutes"),
        *(_("Hours with no %(specialty)s") % {"specialty": word} for word in SPECIALTIES.values()),
        *mark,
    ]
    period = [timezone.localtime(end).isoformat(timespec="seconds") for end in window.moments()]
    for figures in report:
        numbers = [
            *(figures.diversion or (None, None)),
            *(figures.advisory or (None, None)),
            figures.ed_known_hours,
            *(figures.offload_delay or (None, None)),
            figures.longest_offload_minutes,
            *(figures.punctuality or (None, None, None)),
            *_list_offload_numbers(offloads.get(figures.facility)),
            *(figures.specialty_hours.get(key) for key in SPECIALTIES),
        ]
        cells = [None if number is None else round(number, 2) for number in numbers]
        yield [figures.facility.name, figures.facility.slug, *period, *cells, *mark.values()]


def _list_offload_numbers(times: OffloadTimes | None) -> list[float | None]:
    if times is None:
        return [None] * 5
    return [times.ambulances, times.median, times.ninetieth, times.percent_within, times.standard]
