"""Define the form for the site's name, time zone, units, date order and confidentiality."""

from typing import Any

from django import forms
from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.site_settings import DEFAULT_NAME, SiteSettings, apply_environment
from facilities import audit
from facilities.zones import zone_labels
from reports.formats.have.confidentiality import UNMARKED


class SiteSettingsForm(forms.ModelForm[SiteSettings]):
    """A field that an environment variable overrules is locked, and keeps its stored value."""

    time_zone = forms.ChoiceField(
        label=_("Time zone"),
        help_text=_("For pages, messages and files, unless a facility or feed has its own."),
    )

    class Meta:
        model = SiteSettings
        fields = ["name", "time_zone", "units", "date_order", "confidentiality"]
        widgets = {
            "name": forms.TextInput({"placeholder": DEFAULT_NAME}),
            "confidentiality": forms.TextInput({"placeholder": UNMARKED}),
        }
        help_texts = {
            "name": _("Shown at the top of every page, and in emails."),
            "date_order": _("For reading a file that does not show which order it uses."),
            "confidentiality": _(
                "Marks exports in an EDXL-DE envelope, unless the reports came with a marking."
            ),
        }

    def __init__(self, data: Any = None) -> None:
        super().__init__(data, instance=SiteSettings.load())
        self._before = audit.snapshot(self.instance)
        current = apply_environment(self.instance)
        self.initial["time_zone"] = current.time_zone
        self._set_choices("time_zone", {current.time_zone: current.time_zone} | zone_labels())
        self._set_choices("units", {"": _("Not chosen")} | dict(SiteSettings.Units.choices))
        self._set_choices(
            "date_order",
            {"": _("As in the time zone’s country")} | dict(SiteSettings.DateOrder.choices),
        )
        if settings.TIME_ZONE_IS_SET:
            self._lock("time_zone", "HAVEBOARD_TIME_ZONE", current.time_zone)
        if settings.DATE_ORDER:
            self._lock("date_order", "HAVEBOARD_DATE_ORDER", current.date_order)

    def _set_choices(self, name: str, labels: dict[str, Any]) -> None:
        if isinstance(field := self.fields.get(name), forms.ChoiceField):
            field.choices = list(labels.items())

    def _lock(self, name: str, variable: str, value: str) -> None:
        if field := self.fields.get(name):
            self.initial[name] = value
            field.disabled = True
            field.help_text = gettext(
                "Set by the environment variable %(variable)s, which wins. Unset it to choose here."
            ) % {"variable": variable}

    def clean_name(self) -> str:
        """Put the name on one line, since it goes into the subjects of emails."""
        return " ".join(self.cleaned_data["name"].split())

    def clean(self) -> dict[str, Any]:
        for name, field in self.fields.items():
            if field.disabled:
                self.cleaned_data[name] = getattr(self.instance, name)
        return self.cleaned_data

    def save_as(self, actor: audit.Actor) -> None:
        """Store the settings, and record any change in the audit log."""
        with transaction.atomic():
            saved = self.save()
            audit.record(actor, "changed", saved, before=self._before, after=audit.snapshot(saved))
