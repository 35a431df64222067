"""Build the inputs of one reading, and track which of them the reporter touched."""

from collections.abc import Collection, Mapping
from datetime import datetime
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext as _

from reports.formats.report import Value
from reports.formats.spelling import clean
from reports.formats.vocabulary import Field, Term
from reports.wording import in_words

from .inputs import build_form_field

# Above "More", a reading shows the first of these sets of fields that it has.
_MAIN_FIELDS: tuple[tuple[str, ...], ...] = (
    ("red", "yellow", "green", "black"),
    ("patients", "boarders", "waiting", "wait_minutes"),
    ("name", "period_start", "period_end"),
    ("status", "needs", "offers"),
    ("status",),
    ("available",),
    ("ok",),
    ("admissions", "discharges", "deaths"),
    ("text",),
)


class PostedValues(NamedTuple):
    """These are the posted inputs. One that is absent from `data` was left alone."""

    data: Mapping[str, Any]
    touched: Collection[str] = ()
    """The reporter set these inputs, even if to the value that they already had."""


class Option(NamedTuple):
    value: str
    label: str
    colour: str | None
    definition: str


class ReadingForm(forms.Form):
    """This form edits one reading, and validates only the fields that the reporter touched."""

    use_required_attribute = False
    stale_time: datetime | None = None
    """This is when the reading was reported, and is set only if it is stale."""

    def __init__(self, term: Term, value: Value | None, at: datetime, posted: PostedValues) -> None:
        """Build the form for `value`, the reading as the page loaded it, at the entry's time."""
        super().__init__({}, prefix=term.key, label_suffix="")
        self.term, self.key, self.value, self.at = term, term.key, value or {}, at
        self.label = self.value.get("name") or _(term.label)
        self.main_names = next((n for n in _MAIN_FIELDS if all(map(term.field, n))), ())
        self.add_inputs()
        self.touched: set[str] = set()
        data = {}
        for name, field in self.fields.items():
            html_name = self.add_prefix(name)
            typed = data[html_name] = posted.data.get(html_name, field.initial)
            if html_name in posted.touched or clean(typed) != field.initial:
                self.touched.add(name)
        self.data = data

    def add_prefix(self, field_name: str) -> str:
        return f"{self.prefix}:{field_name}"

    def add_inputs(self) -> None:
        own_codes = [
            Field(name, "count", in_words(name))
            for name in self.value
            if self.term.other_codes and not self.term.field(name)
        ]
        for field in (*self.term.fields, *own_codes):
            if field.type != "json" and field.name != "unrecognized":
                raw, prominent = self.value.get(field.name), field.name in self.main_names
                self.fields[field.name] = build_form_field(field, raw, prominent=prominent)
        if "unrecognized" in self.value:
            # Nothing is chosen, so that a tap on any answer counts as an entry.
            for name in self.fields.keys() & {"status", "ok"}:
                self.fields[name].initial = ""
        if self.value:
            label = _("Withdraw this reading: it is unknown, or no longer applies")
            self.fields["withdraw"] = forms.BooleanField(label=label, required=False, initial="")

    def clean(self) -> None:
        for name in self.fields.keys() - self.touched:
            self.errors.pop(name, None)

    def edits(self) -> Value | None:
        """Return the touched fields, with `None` for a cleared one, or `None` to withdraw all."""
        if self.cleaned_data.get("withdraw"):
            return None
        typed = {name: self.cleaned_data[name] for name in self.touched - {"withdraw"}}
        return {name: None if raw == "" else raw for name, raw in typed.items()}

    def changed_inputs(self) -> set[str]:
        """Return the touched inputs that do not hold the value with which they were loaded."""
        return {
            n
            for n in self.touched
            if clean(self.data[self.add_prefix(n)]) != self.fields[n].initial
        }

    def main(self) -> list[forms.BoundField]:
        """Return the fields that are always visible."""
        return [self[name] for name in self.main_names]

    def more(self) -> list[forms.BoundField]:
        """Return the fields that are shown under "More"."""
        return [field for field in self if field.name not in self.main_names]

    def is_not_accepting(self) -> bool:
        return self.value.get("accepting") is False

    def more_is_touched(self) -> bool:
        """Return whether the reporter has set one of the fields under "More"."""
        return any(field.name in self.touched for field in self.more())

    def more_is_open(self) -> bool:
        """Return whether the other inputs hold an entry, or say that the beds are not accepting."""
        return self.is_not_accepting() or self.more_is_touched()

    def options(self) -> list[Option]:
        """Return the choices of the reading's status, each with its definition."""
        field = self.term.field("status")
        choices = field.choices if field else ()
        return [Option(c.value, _(c.label), c.colour, _(c.definition)) for c in choices]
