"""Validate the notice that a crew sends from a Nearest result."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from incidents.models import Triage
from incidents.models.assignment import MAX_UNIT_LENGTH
from reports.wording import reading_subject

from .notices import MAX_ETA_MINUTES

_TIME_CRITICAL = (
    *("service.stroke", "service.cardiology.stemi", "service.trauma_center", "trauma."),
    *("service.burn_unit", "beds.burn", "beds.icu", "beds.adult_icu", "beds.pediatric_icu"),
)


class NoticeForm(forms.Form):
    unit = forms.CharField(
        label=_("Your unit"),
        max_length=MAX_UNIT_LENGTH,
        widget=forms.TextInput({"placeholder": _("Medic 12")}),
    )
    eta_minutes = forms.IntegerField(
        label=_("Minutes away"),
        min_value=0,
        max_value=MAX_ETA_MINUTES,
        widget=forms.NumberInput({"inputmode": "numeric"}),
    )
    triage = forms.ChoiceField(label=_("Triage"), choices=Triage, widget=forms.RadioSelect)
    service = forms.ChoiceField(label=_("Main need"), required=False)
    idempotency_key = forms.UUIDField(widget=forms.HiddenInput)

    def __init__(self, *args: Any, needs: Sequence[str], **kwargs: Any) -> None:
        """Offer the needs that the crew searched for, and suggest the most urgent of them."""
        super().__init__(*args, **kwargs)
        choices = [*((key, reading_subject(key)) for key in needs), ("", _("No special need"))]
        self.fields["service"].choices = choices  # type: ignore[attr-defined]
        critical = [key for key in needs if key.startswith(_TIME_CRITICAL)]
        self.initial["service"] = next(iter(critical or needs), "")
        self.initial["triage"] = Triage.RED if critical else Triage.YELLOW

    def clean_unit(self) -> str:
        """Return the unit as a notice stores it, so that the remembered unit finds its notices."""
        return " ".join(self.cleaned_data["unit"].split())


class StateForm(forms.Form):
    notice = forms.IntegerField()
    state = forms.ChoiceField(
        choices=[(name, name) for name in ("arrived", "handed_over", "cancelled")]
    )
