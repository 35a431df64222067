"""Validate a nearest-facility search from the query string of the page or the API."""

from typing import Any

from django import forms
from django.core.validators import ProhibitNullCharactersValidator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from facilities.models import Facility, FacilityQuerySet
from facilities.places import Place
from facilities.places.search import PlaceError, find_place
from facilities.travel import Point
from reports.formats.spelling import normalise_key
from reports.formats.vocabulary import FAMILIES, TERMS
from reports.status.patients import Patient
from reports.status.rules import ALIASES

from .search import DEFAULT_LIMIT, NearestQuery

MAX_LIMIT = 100
MAX_CODES = 20


class CodesField(forms.Field):
    """Takes a parameter that may repeat, and gives the reading keys of its codes."""

    widget = forms.MultipleHiddenInput

    def __init__(self, family: str, example: str, **kwargs: Any) -> None:
        super().__init__(required=False, **kwargs)
        self.family, self.example = family, example

    def to_python(self, value: list[str] | None) -> tuple[str, ...]:
        codes = [code.strip() for code in value or () if code.strip()]
        if len(codes) > MAX_CODES:
            raise forms.ValidationError(_("Give at most %(count)d.") % {"count": MAX_CODES})
        return tuple(dict.fromkeys(map(self._parse_key, codes)))

    def _parse_key(self, code: str) -> str:
        ProhibitNullCharactersValidator()(code)
        if self.family == "service" and code in TERMS and TERMS[code].family == "trauma":
            return code
        bare = code.removeprefix(f"{self.family}.")
        key = normalise_key(f"{self.family}.{bare}")
        prefix, dot, _rest = bare.partition(".")
        if not key or "," in bare or (dot and prefix in FAMILIES):
            message = _("Use one code, such as %(code)s.")
            raise forms.ValidationError(message % {"code": self.example})
        return ALIASES.get(key, key)


class NeedsForm(forms.Form):
    service = CodesField("service", "burn_unit", label=gettext_lazy("Service"))
    beds = CodesField("beds", "adult_icu", label=gettext_lazy("Free bed"))
    age = forms.ChoiceField(
        label=gettext_lazy("Age"),
        required=False,
        choices=[("adult", gettext_lazy("Adult")), ("child", gettext_lazy("Child"))],
        error_messages={"invalid_choice": gettext_lazy("Use adult or child.")},
    )
    trauma_level = forms.IntegerField(
        label=gettext_lazy("Trauma level"), required=False, min_value=1, max_value=5
    )
    minutes = forms.IntegerField(
        label=gettext_lazy("Within"), required=False, min_value=1, max_value=24 * 60
    )
    limit = forms.IntegerField(required=False, min_value=1, max_value=MAX_LIMIT)

    def __init__(self, *args: Any, facilities: FacilityQuerySet | None = None, **kwargs: Any):
        super().__init__(*args, **kwargs)
        self.facilities = Facility.objects.none() if facilities is None else facilities
        self.found_place: Place | None = None
        self.place_choices: list[Place] = []

    def find_origin(self, text: str) -> Point | None:
        """Return the position of the place that the text names, or `None` if it is empty."""
        if not text:
            return None
        try:
            self.found_place = find_place(text, self.facilities)
        except PlaceError as error:
            self.place_choices = error.choices
            raise forms.ValidationError(str(error)) from None
        return self.found_place.point

    def build_patient(self) -> Patient:
        """Return the patient that the valid fields describe."""
        data = self.cleaned_data
        age, beds = data.get("age", ""), data.get("beds", ())
        if age == "child":
            # "ICU" would otherwise be answered with the count of adult beds.
            beds = tuple("beds.pediatric_icu" if key == "beds.icu" else key for key in beds)
        return Patient(data.get("service", ()), beds, age, data.get("trauma_level"))

    def build_query_from(self, origin: Point | None) -> NearestQuery:
        minutes, limit = self.cleaned_data["minutes"], self.cleaned_data["limit"]
        return NearestQuery(origin, self.build_patient(), minutes, limit or DEFAULT_LIMIT)


class ApiForm(NeedsForm):
    lat = forms.FloatField(min_value=-90, max_value=90)
    lon = forms.FloatField(min_value=-180, max_value=180)
    place = forms.CharField(required=False, max_length=2000)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        has_place = bool(self.data.get("place", "").strip())
        self.fields["lat"].required = self.fields["lon"].required = not has_place

    def clean_place(self) -> Point | None:
        if self.cleaned_data["place"] and (self.data.get("lat") or self.data.get("lon")):
            raise forms.ValidationError(_("Give either place, or lat and lon."))
        return self.find_origin(self.cleaned_data["place"])

    def build_query(self) -> NearestQuery:
        data = self.cleaned_data
        return self.build_query_from(data["place"] or Point(data["lat"], data["lon"]))


class PageForm(NeedsForm):
    at = forms.CharField(label=gettext_lazy("Position"), required=False, max_length=2000)

    def clean_at(self) -> Point | None:
        return self.find_origin(self.cleaned_data["at"])

    def build_query(self) -> NearestQuery:
        return self.build_query_from(self.cleaned_data["at"])
