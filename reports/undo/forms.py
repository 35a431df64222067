"""Build the inputs with which a past report is corrected."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from reports.entry.answers import apply_edits
from reports.entry.reading_forms import PostedValues, ReadingForm
from reports.formats.vocabulary import term_for
from reports.models import Report
from reports.status.merge import Readings


class PastReadingForm(ReadingForm):
    """This form edits one reading of a past report, and shows first the fields that it gave."""

    def add_inputs(self) -> None:
        main_names, self.main_names = self.main_names, ()  # So that choices are plain lists.
        super().add_inputs()
        self.fields["withdraw"] = forms.BooleanField(
            label=_("Leave this reading out"), required=False, initial=""
        )
        shown = {*main_names, *self.value}
        self.main_names = tuple(name for name in self.fields if name in shown)


class CorrectionForms:
    """Holds a form for each reading of a report."""

    def __init__(self, report: Report, data: Mapping[str, Any]) -> None:
        self.report = report
        self.forms = [
            PastReadingForm(term, value, report.reported_at, PostedValues(data))
            for key, value in report.readings.items()
            if (term := term_for(key))
        ]

    def find_problem(self) -> str:
        """Return why the correction cannot be saved, or an empty string if it can."""
        if any(form.errors for form in self.forms):
            return _("Some values cannot be read. Fix those that are marked.")
        readings = self.readings()
        if readings == self.report.readings:
            return _("Nothing was changed. Change a value, or go back.")
        return "" if readings else _("No reading is left. Go back, and undo the report instead.")

    def readings(self) -> Readings:
        """Return the report's readings as corrected. One that is left out says nothing."""
        readings: Readings = dict(self.report.readings)
        for form in self.forms:
            if form.touched:
                edits = form.edits()
                if edits and (value := apply_edits(form.key, form.value, edits)):
                    readings[form.key] = value
                else:
                    del readings[form.key]
        return readings
