"""Build the inputs that divert the ED or one specialty: a reason and a duration, one tap each."""

from datetime import datetime, timedelta

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from facilities.models import Facility
from reports.formats.report import Value
from reports.formats.times import format_time
from reports.formats.vocabulary import TERMS, Term
from reports.status.traffic import TRAFFIC, expiry_time, has_expired
from reports.wording import time_text

from .end_times import HOUR, describe_limit, extend_end
from .reading_forms import PostedValues, ReadingForm
from .specialties import build_ending_edits

_REASONS = (gettext_noop("Capacity"), gettext_noop("CT down"), gettext_noop("Staffing"))
_REASONS_WITHOUT_CT = (_REASONS[0], gettext_noop("Equipment"), _REASONS[2])
_NEED_CT = ("service.stroke", "service.trauma_center", "trauma.")
_HOURS = (1, 2, 4)
_SPECIALTY_FIELDS = tuple(
    field for field in TERMS[TRAFFIC].fields if field.name in ("status", "reason", "until")
)


class DiversionForm(ReadingForm):
    """This form edits a status, with the reason and the end that a diversion needs.

    "2 h" counts from the entry's time. "+2 h" is offered while one runs, and adds to its end.
    """

    reasons: tuple[str, ...] = _REASONS

    def __init__(
        self,
        term: Term,
        value: Value | None,
        at: datetime,
        posted: PostedValues,
        longest: timedelta | None = None,
    ) -> None:
        """Build the form, where `longest` is the region's limit for a diversion."""
        self.longest = longest
        self.expired = has_expired(value or {}, at)
        self.running_until = None if self.expired else expiry_time(value or {})
        super().__init__(term, value, at, posted)

    def add_inputs(self) -> None:
        super().add_inputs()
        if self.expired:
            # Nothing is chosen, so that someone must say what holds now.
            self.fields["status"].initial = self.fields["until"].initial = ""
        reasons, reason = [_(reason) for reason in self.reasons], self.value.get("reason", "")
        self.fields["cause"] = forms.ChoiceField(
            label=_("Reason"),
            choices=[*zip(reasons, reasons, strict=True), ("other", _("Other"))],
            initial=reason if reason in (*reasons, "") else "other",
            required=False,
            widget=forms.RadioSelect,
        )
        self.fields["lasts"] = forms.ChoiceField(
            label=_("For"),
            choices=self._build_durations(),
            initial="until" if self.fields["until"].initial else "",
            required=False,
            widget=forms.RadioSelect,
        )
        self.fields["reason"].label = _("Other reason")
        self.main_names = ("status", "cause", "reason", "lasts", "until")

    def _build_durations(self) -> list[tuple[str, str]]:
        most = self.longest // HOUR if self.longest else max(_HOURS)
        hours = sorted({min(count, most) for count in _HOURS})
        choices = [(str(count), _("%(count)s h") % {"count": count}) for count in hours]
        if self.running_until:
            choices += [(f"+{count}", _("+%(count)s h") % {"count": count}) for count in hours]
        return [*choices, ("until", _("Until…"))]

    def running_until_text(self) -> str:
        """Return the end of the running diversion in words, or an empty string."""
        return time_text(self.running_until, year=False) if self.running_until else ""

    def limit_note(self) -> str:
        """Return what the region's limit means for the buttons, or an empty string."""
        if not self.longest:
            return ""
        capping = _("An extension stops there.") if self.running_until else ""
        return f"{describe_limit(self.longest)} {capping}".strip()

    def clean(self) -> None:
        """Require a reason and an end time for a diversion, and refuse an end that has passed."""
        super().clean()
        if self.errors or not self.touched or self.cleaned_data.get("withdraw"):
            return
        status, restriction = self.cleaned_data["status"], self._get_reason_and_end()
        if self.expired and not status:
            self.add_error("status", _("Choose what holds now."))
        if status == "closed" and not restriction["reason"]:
            self.add_error("cause", _("A diversion needs a reason."))
        if status == "closed" and not restriction["until"]:
            self.add_error("lasts", _("A diversion needs an end time."))
        elif has_expired({"status": status, **restriction}, self.at):
            self.add_error("lasts", _("That time has passed. Choose a later one."))
        elif status == self.value.get("status") and (error := self._find_button_error()):
            self.add_error("lasts", error)

    def _find_button_error(self) -> str:
        """Return why a duration button would shorten the running diversion, or add nothing."""
        end = self._compute_button_end()
        if not (end and self.running_until and end <= self.running_until):
            return ""
        message = _("It already lasts until %(time)s. To end it sooner, choose “Until…”.")
        return message % {"time": self.running_until_text()}

    def _compute_button_end(self) -> datetime | None:
        """Return the end that the chosen duration gives, or `None` if none is chosen."""
        lasts = self.cleaned_data["lasts"]
        if lasts in ("", "until"):
            return None
        if self.running_until and lasts.startswith("+"):
            longest = self.longest if self.cleaned_data["status"] == "closed" else None
            return extend_end(self.running_until, int(lasts) * HOUR, self.at, longest)
        return self.at + int(lasts) * HOUR

    def _get_reason_and_end(self) -> Value:
        """Return the reason and the end time as they stand on screen."""
        data = self.cleaned_data
        reason = data["reason"] if data["cause"] in ("other", "") else data["cause"]
        until: str | None
        if end := self._compute_button_end():
            until = format_time(end)
        elif "until" in self.touched:
            until = data["until"]
        else:
            until = None if self.expired else self.value.get("until")
        return {"reason": reason or None, "until": until}

    def edits(self) -> Value | None:
        edits = super().edits()
        if edits is None or edits.get("status", "kept") is None:
            return None
        restriction = self._get_reason_and_end()
        for name, button in (("reason", "cause"), ("until", "lasts")):
            edits.pop(button, None)
            # A new status takes the terms that its reporter saw, not those of another's status.
            if self.touched & {"status", name, button}:
                edits[name] = restriction[name]
        return edits


class TrafficForm(DiversionForm):
    """This form edits ED traffic."""

    def add_inputs(self) -> None:
        super().add_inputs()
        self.fields["description"].label = _("Details")


class SpecialtyForm(DiversionForm):
    """This form diverts a service. It asks as for the ED, and answers in the service's fields."""

    def __init__(
        self,
        facility: Facility,
        key: str,
        label: str,
        value: Value,
        at: datetime,
        posted: PostedValues,
        longest: timedelta | None,
    ) -> None:
        self.facility, self.service, self.reading = facility, key, value
        self.reasons = _REASONS if key.startswith(_NEED_CT) else _REASONS_WITHOUT_CT
        self.is_diverted = expiry_time(value) is not None
        as_traffic: Value = {}
        if self.is_diverted:
            reason = value.get("description", "")
            as_traffic = {"status": "closed", "reason": reason, "until": value["until"]}
        term = Term(f"divert.{key}", label, _SPECIALTY_FIELDS)
        super().__init__(term, as_traffic, at, posted, longest)

    def add_inputs(self) -> None:
        super().add_inputs()
        self.fields.pop("withdraw", None)
        choices = [("closed", _("Diverted"))]
        if self.is_diverted:
            choices.insert(0, ("normal", _("End diversion")))
        initial = self.fields["status"].initial
        self.fields["status"] = forms.ChoiceField(choices=choices, initial=initial, required=False)

    def edits(self) -> Value:
        """Return the service's edited fields, which are none if it was ticked and then unticked."""
        status = self.cleaned_data["status"]
        if not (status and self.touched):
            return {}
        if status == "normal":
            return build_ending_edits(self.facility, self.service, self.reading)
        terms = super().edits() or {}
        edits: Value = {"until": terms["until"]} if "until" in terms else {}
        if "reason" in terms:
            edits["description"] = terms["reason"]
        return edits | {"ok": False} if "status" in terms else edits
