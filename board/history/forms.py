"""Validate the region and period in the history page's query string."""

from datetime import date, datetime, time, timedelta
from typing import Any

from django import forms
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from board.charts import PERIODS
from board.forms import RegionForm
from board.series import Window
from facilities.models import FacilityQuerySet

from .table import DEFAULT_SORT, SORTS

EARLIEST = date(2000, 1, 1)


def _make_date_field(label: Any) -> forms.DateField:
    return forms.DateField(
        label=label,
        required=False,
        widget=forms.DateInput({"type": "date", "min": EARLIEST.isoformat()}),
        error_messages={"invalid": _("Give a date such as 2026-03-01.")},
    )


class HistoryForm(RegionForm):
    """This form chooses a region, and either a named period or a range of dates.

    Dates are in the current time zone, include both ends, and override a named period.
    """

    period = forms.ChoiceField(
        choices=[(name, period.label) for name, period in PERIODS.items()],
        required=False,
        error_messages={"invalid_choice": _("Choose a day, a week, a month, a year, or dates.")},
    )
    first = _make_date_field(_("From"))
    last = _make_date_field(_("To"))
    sort = forms.ChoiceField(
        choices=[(sort, sort) for sort in SORTS],
        required=False,
        error_messages={"invalid_choice": _("The table has no such column. Choose Show.")},
    )

    def clean_sort(self) -> str:
        return self.cleaned_data["sort"] or DEFAULT_SORT

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if last and not first and "first" not in self.errors:
            self.add_error("first", _("Give the first day too."))
        elif first and not EARLIEST <= first <= timezone.localdate(self.now):
            self.add_error("first", _("Choose a first day between the year 2000 and today."))
        elif first and last and last < first:
            self.add_error("last", _("The last day is before the first. Swap them."))

    @property
    def period_name(self) -> str:
        """Return the name of the chosen period, or an empty string if dates were given."""
        return "" if self.cleaned_data.get("first") else self.cleaned_data.get("period") or "week"

    def window(self) -> Window:
        """Return the chosen span of time, which never extends into the future."""
        if self.period_name:
            return Window.ending(self.now, PERIODS[self.period_name].length)
        first, last = self.cleaned_data["first"], self.cleaned_data["last"]
        has_ended = last and last < timezone.localdate(self.now)
        end = _get_midnight(last + timedelta(days=1)) if has_ended else self.now
        return Window(_get_midnight(first).timestamp(), end.timestamp())

    def window_before(self) -> Window:
        """Return the span of the same length that ends where the chosen one starts."""
        window = self.window()
        return Window(window.start - window.length, window.start)

    def facilities(self) -> FacilityQuerySet:
        """Return the chosen facilities, including those retired after the period began."""
        return self.facilities_during(self.window())

    def facilities_during(self, window: Window) -> FacilityQuerySet:
        """Return the chosen region's facilities that were not retired before a window."""
        start, _end = window.moments()
        return super().facilities().filter(Q(retired_at=None) | Q(retired_at__gt=start))


def _get_midnight(day: date) -> datetime:
    return datetime.combine(day, time.min, timezone.get_current_timezone())
