"""Build the whole report form from a facility's readings, and turn its post into an answer."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import datetime
from typing import Any, NamedTuple, Self
from uuid import uuid4

from django import forms
from django.core import signing
from django.http import QueryDict
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from facilities import former_ids
from facilities.models import Facility, RegionTree
from reports.formats.limits import MAX_READINGS
from reports.formats.report import Value
from reports.formats.spelling import normalise_key, snake
from reports.formats.vocabulary import Term, term_for
from reports.status.merge import Readings
from reports.status.rules import ED_BEDS, SPECIALTIES, is_service
from reports.status.traffic import TRAFFIC, expiry_time
from reports.terms import terms_of
from reports.wording import label_of

from .answers import Answer
from .diversion_forms import SpecialtyForm, TrafficForm
from .layout import SECTIONS, SPECIALTIES_SECTION, Section, addable, find_section
from .reading_forms import PostedValues, ReadingForm

_DIVERSION_INPUTS = frozenset({"ok", "colour", "description", "until", "withdraw"})


class SubmissionForm(forms.Form):
    """This form validates the hidden fields that a post carries besides its inputs."""

    key = forms.UUIDField()
    loaded = forms.CharField()
    made_at = forms.DateTimeField(required=False)
    """This is given only for an entry that was queued on the device while offline."""


class FormSection(NamedTuple):
    """This is a section as the page shows it, with its readings' forms."""

    section: Section
    readings: list[ReadingForm]
    addable: list[tuple[str, str]]
    unfolded: bool


def _get_signer(facility_id: int) -> signing.Signer:
    return signing.Signer(salt=f"reports.entry.{facility_id}")


def _unsign_readings(facility: Facility, signed: str) -> Readings | None:
    """Return what a form loaded, if it was this facility's or that of one since merged into it."""
    for facility_id in former_ids.primary_keys(facility):
        with suppress(signing.BadSignature):
            loaded: Readings = _get_signer(facility_id).unsign_object(signed)
            return loaded
    return None


class EntryForm:
    """This is the whole report form, made of one `ReadingForm` for each reading.

    It carries the readings that it loaded, signed, so the server can tell what was touched.
    """

    def __init__(
        self, facility: Facility, loaded: Readings, at: datetime, posted: PostedValues | None = None
    ) -> None:
        self.facility, self.loaded, self.at = facility, loaded, at
        self.posted = posted or PostedValues({})
        self.terms = terms_of(facility)
        self.longest_diversion = RegionTree().longest_diversion(facility.region_id)
        self.key = uuid4()
        self.unfolded = {section.name for section in SECTIONS if section.unfolded}
        self.accepted_doubts: frozenset[str] = frozenset()
        self.no_change = False
        self.added = ""
        self.readings = {
            key: self._build_reading_form(key) for key in loaded if self._find_term(key)
        }
        self.specialties = self._build_specialty_forms()

    @classmethod
    def for_readings(
        cls, facility: Facility, keys: Iterable[str], readings: Readings, now: datetime
    ) -> Self:
        """Return a new form that shows the current readings with these keys."""
        return cls(facility, {key: readings.get(key) for key in keys}, now)

    @classmethod
    def from_post(cls, facility: Facility, data: QueryDict, now: datetime) -> Self | None:
        """Return the posted form, or `None` if the post is not from this facility's form."""
        submission = SubmissionForm(data)
        if not submission.is_valid():
            return None
        loaded = _unsign_readings(facility, submission.cleaned_data["loaded"])
        if loaded is None:
            return None
        at = min(submission.cleaned_data["made_at"] or now, now).replace(microsecond=0)
        form = cls(facility, loaded, at, PostedValues(data.dict(), data.get("touched", "").split()))
        form.key = submission.cleaned_data["key"]
        form.unfolded = set(data.get("unfolded", "").split())
        form.accepted_doubts = frozenset(data.getlist("doubt") if "sure" in data else ())
        form.no_change = "no_change" in data
        return form

    def add(self, section_name: str, readings: Readings) -> bool:
        """Add the reading that was picked or named in a section, and return whether one was."""
        section = next((s for s in SECTIONS if s.name == section_name), None)
        name = self.posted.data.get(f"name-{section_name}", "").strip()
        key = self.posted.data.get(f"add-{section_name}", "")
        if section and section.family and name:
            keys_by_label = {label.lower(): key for key, label in addable(section, self.terms, ())}
            key = keys_by_label.get(name.lower()) or f"{section.family}.{snake(name)}"
        key = normalise_key(key)
        term = self._find_term(key)
        if term is None or len(self.loaded) >= MAX_READINGS:
            return False
        if key not in self.loaded:
            self.loaded[key] = readings.get(key)
            if key not in self.terms and term.field("name") and not self.loaded[key]:
                named = {**self.posted.data, f"{key}:name": name or _(term.label)}
                self.posted = self.posted._replace(data=named)
            self.readings[key] = self._build_reading_form(key)
        self.added = key
        return True

    def mark_stale(self, times: Mapping[str, datetime]) -> None:
        for key, form in self.readings.items():
            form.stale_time = times.get(key)
        for specialty in self.specialties:
            specialty.stale_time = times.get(specialty.service)

    def unfold(self) -> None:
        self.unfolded = {section.name for section in SECTIONS}

    def drop_specialties(self) -> None:
        """Neither offer nor take specialty diversions, on a form that asks for set readings."""
        self.specialties = []

    def lacks_ed_bed_total(self) -> bool:
        """Return whether the board has no total of ED beds by which to grade crowding."""
        return "baseline" not in (self.loaded.get(ED_BEDS) or {})

    def is_valid(self) -> bool:
        for specialty in self.specialties:
            service = self.readings.get(specialty.service)
            is_set_twice = service and service.changed_inputs() & _DIVERSION_INPUTS
            if is_set_twice and specialty.is_valid() and specialty.edits():
                message = _("You also changed this under “Services”. Undo one of the two changes.")
                specialty.add_error("status", message)
        return all(form.is_valid() for form in self._get_forms())

    def build_answer(self) -> Answer:
        """Return the reporter's edits, with the readings that they saw in unfolded sections."""
        edits = {key: form.edits() for key, form in self.readings.items() if form.touched}
        edits = {key: fields for key, fields in edits.items() if fields != {}}
        seen: dict[str, Value] = {
            key: form.value
            for key, form in self.readings.items()
            if form.value and find_section(key).name in self.unfolded
        }
        for specialty in self.specialties:
            key = specialty.service
            if fields := specialty.edits():
                edits[key] = (edits.get(key) or {}) | fields
            if specialty.is_diverted and SPECIALTIES_SECTION.name in self.unfolded:
                seen[key] = specialty.reading
        return Answer(self.key, self.at, edits, seen, self.accepted_doubts, self.no_change)

    def sections(self) -> list[FormSection]:
        """Return the sections in page order. One that has an error is unfolded."""
        positions = {key: position for position, key in enumerate(self.terms)}
        keys = sorted(self.readings, key=lambda key: _get_sort_key(key, positions))
        sections = []
        for section in SECTIONS:
            own = [self.readings[key] for key in keys if find_section(key) is section]
            unfolded = section.name in self.unfolded or any(form.errors for form in own)
            sections.append(
                FormSection(section, own, addable(section, self.terms, self.loaded), unfolded)
            )
        return sections

    def hidden(self) -> dict[str, Any]:
        """Return the values of the hidden inputs, including the signed readings."""
        touched = (f.add_prefix(name) for f in self._get_forms() for name in f.touched)
        return {
            "key": self.key,
            "loaded": _get_signer(self.facility.pk).sign_object(self.loaded, compress=True),
            "touched": " ".join(touched),
            "unfolded": " ".join(self.unfolded),
        }

    def _find_term(self, key: str) -> Term | None:
        return self.terms.get(key) or term_for(key)

    def _build_reading_form(self, key: str) -> ReadingForm:
        term = self._find_term(key)
        assert term
        if key == TRAFFIC:
            return TrafficForm(term, self.loaded[key], self.at, self.posted, self.longest_diversion)
        return ReadingForm(term, self.loaded[key], self.at, self.posted)

    def _build_specialty_forms(self) -> list[SpecialtyForm]:
        """Return a form for each service that is diverted, then for the other usual specialties."""
        values = {key: value for key, value in self.loaded.items() if value and is_service(key)}
        diverted = {k: label_of(k, value) for k, value in values.items() if expiry_time(value)}
        labels = diverted | {key: capfirst(str(word)) for key, word in SPECIALTIES.items()}
        return [
            SpecialtyForm(
                self.facility,
                key,
                label,
                values.get(key, {}),
                self.at,
                self.posted,
                self.longest_diversion,
            )
            for key, label in labels.items()
        ]

    def _get_forms(self) -> list[ReadingForm]:
        return [*self.readings.values(), *self.specialties]


def _get_sort_key(key: str, positions: dict[str, int]) -> tuple[int, str]:
    """Return a key that sorts in the vocabulary's order, with a sub-category under its type."""
    return positions.get(key, positions.get(key.rpartition(".")[0], len(positions))), key
