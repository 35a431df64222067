"""Validate a commander's suspension of diversions."""

from datetime import timedelta
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from facilities.access import Reach
from incidents.views.forms import build_region_field

_HOURS = (1, 2, 4, 8, 12, 24)


def _list_durations() -> list[tuple[int, str]]:
    return [
        (hours, ngettext("%(count)s hour", "%(count)s hours", hours) % {"count": hours})
        for hours in _HOURS
    ]


class SuspensionForm(forms.Form):
    """This form offers only the regions that the user commands."""

    hours = forms.TypedChoiceField(label=_("For"), choices=_list_durations, coerce=int, initial=4)
    reason = forms.CharField(
        label=_("Reason"), max_length=200, help_text=_("Hospitals and crews will see it.")
    )

    def __init__(self, data: Any, reach: Reach) -> None:
        super().__init__(data)
        self.fields["region"] = build_region_field(reach)

    @property
    def duration(self) -> timedelta:
        return timedelta(hours=self.cleaned_data["hours"])
