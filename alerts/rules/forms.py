"""Validate a new subscription."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from alerts.models import Destination, Subscription
from facilities.access import reach_of
from facilities.admin_rights import assignable_regions
from reports import wording
from reports.formats.vocabulary import TERMS

from .catalog import RULES


class SubscriptionForm(forms.Form):
    """This form offers only the rules, places and destinations that the user may use."""

    rule = forms.ChoiceField(label=_("Tell me when"))
    scope = forms.ChoiceField(label=_("Where"), required=False)
    beds = forms.ChoiceField(label=_("Bed type"), required=False, initial="beds.adult_icu")
    threshold = forms.IntegerField(label=_("Number"), required=False, max_value=1_000_000)
    by_email = forms.BooleanField(required=False)
    destinations = forms.ModelMultipleChoiceField(
        Destination.objects.none(), required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, user: User, data: Any = None) -> None:
        super().__init__(data)
        self.user = user
        fields: dict[str, Any] = self.fields
        allowed = {role for role in {rule.role for rule in RULES.values()} if reach_of(user, role)}
        fields["rule"].choices = [
            (name, gettext(rule.label)) for name, rule in RULES.items() if rule.role in allowed
        ]
        fields["scope"].choices = _build_scope_choices(user)
        fields["beds"].choices = [
            (key, gettext(term.label)) for key, term in TERMS.items() if term.family == "beds"
        ]
        fields["destinations"].queryset = Destination.objects.filter(user=user)

    def clean(self) -> None:
        data = self.cleaned_data
        if not (rule := RULES.get(data.get("rule", ""))):
            return
        if rule.needs_beds and data.get("beds") == "":
            self.add_error("beds", _("Choose a bed type."))
        least = rule.least_threshold
        is_default = data.get("threshold") is None and not rule.needs_threshold
        if least and not is_default and "threshold" in data and (data["threshold"] or 0) < least:
            message = gettext("Give a number of %(least)s or more.")
            self.add_error("threshold", message % {"least": wording.number_text(least)})
        if rule.is_total and data.get("scope", "").startswith("facility:"):
            self.add_error(
                "scope", _("This alert counts over several facilities. Choose a region.")
            )

    def build_subscription(self) -> Subscription:
        """Return an unsaved subscription built from the cleaned data."""
        data = self.cleaned_data
        rule = RULES[data["rule"]]
        kind, _colon, pk = data["scope"].partition(":")
        return Subscription(
            user=self.user,
            rule=data["rule"],
            facility_id=int(pk) if kind == "facility" else None,
            region_id=int(pk) if kind == "region" else None,
            beds=data["beds"] if rule.needs_beds else "",
            threshold=(data["threshold"] or 0) if rule.least_threshold else 0,
            by_email=data["by_email"],
        )


def _build_scope_choices(user: User) -> list[tuple[str, Any]]:
    reach = reach_of(user)
    regions = assignable_regions(reach)
    facilities = reach.facilities().open().values_list("pk", "name", "city")
    groups = {
        gettext("Regions"): [(f"region:{region.pk}", region.name) for region in regions],
        gettext("Facilities"): [
            (f"facility:{pk}", f"{name}, {city}" if city else name) for pk, name, city in facilities
        ],
    }
    return [("", gettext("All my facilities")), *(group for group in groups.items() if group[1])]
