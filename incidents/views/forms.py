"""These forms open an incident, update its casualty counts and add notes."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from facilities.access import Reach
from facilities.admin_rights import assignable_regions
from facilities.distance import format_distance, km_between
from facilities.places.search import PlaceError, find_place
from facilities.travel import Point
from incidents.models.incident import MAX_CASUALTIES, Incident
from reports.formats.vocabulary.fields import TRIAGE_COLOURS

from .mapping import list_landmarks

_FAR_KM = 300


def build_region_field(reach: Reach) -> forms.Field:
    """Return a choice of the regions in the reach. For the whole site, none need be chosen."""
    regions = assignable_regions(reach)
    return forms.ModelChoiceField(
        regions,
        label=_("Region"),
        required=not reach.site,
        empty_label=_("All regions") if reach.site else None,
        initial=None if reach.site else regions.exclude(parent__in=regions).first(),
    )


class CountsForm(forms.Form):
    """This form edits casualty counts.

    It also posts the counts that it showed, so that it does not overwrite a colleague's newer ones.
    """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for colour in TRIAGE_COLOURS:
            self.fields[colour] = forms.IntegerField(
                label=Incident.label_of(colour),
                min_value=0,
                max_value=MAX_CASUALTIES,
                initial=0,
                show_hidden_initial=True,
            )

    def count_fields(self) -> list[forms.BoundField]:
        return [self[colour] for colour in TRIAGE_COLOURS]

    def changed_counts(self) -> dict[str, int]:
        """Return only the counts that the user changed, by triage colour."""
        return {
            colour: self.cleaned_data[colour]
            for colour in TRIAGE_COLOURS
            if colour in self.changed_data
        }


class OpeningForm(CountsForm):
    name = forms.CharField(label=_("Name"), max_length=120)
    position = forms.CharField(
        label=_("Position"),
        max_length=2000,
        help_text=_(
            "Pick a point on the map, or give a town, ZIP code, facility, coordinates or map link."
        ),
    )
    far_position = forms.CharField(required=False, widget=forms.HiddenInput)
    """This holds a distant position that the user was warned about, so a repeat is accepted."""
    drill = forms.BooleanField(label=_("This is a drill"), required=False)

    def __init__(self, data: Any, reach: Reach) -> None:
        super().__init__(data)
        self.reach = reach
        self.fields["region"] = build_region_field(reach)

    def clean_position(self) -> Point:
        """Parse the position, and warn once if it is far from every facility.

        An open incident cannot be moved, so a likely typing mistake is worth a question.
        """
        typed = self.cleaned_data["position"]
        try:
            point = find_place(typed, self.reach.facilities()).point
        except PlaceError as error:
            raise forms.ValidationError(str(error)) from None
        places = list_landmarks(self.reach.facilities().open())
        km = min((km_between(*point, place["lat"], place["lon"]) for place in places), default=0)
        if km > _FAR_KM and self.data.get("far_position") != typed:
            self.data = {**dict(self.data.items()), "far_position": typed}
            text = _(
                "That is %(distance)s from your nearest facility. Check the minus sign, and that "
                "latitude comes first. If it is right, choose Open incident again."
            )
            raise forms.ValidationError(text % {"distance": format_distance(km, 0)})
        return point

    def build_incident(self) -> Incident:
        """Return an unsaved incident built from the cleaned data."""
        fields = dict(self.cleaned_data)
        lat, lon = fields.pop("position")
        del fields["far_position"]
        return Incident(lat=lat, lon=lon, **fields)


class NoteForm(forms.Form):
    text = forms.CharField(
        label=_("Note"),
        max_length=2000,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("Never name or describe a patient. A note cannot be removed."),
    )
