"""These admin pages choose which services the public map shows."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from facilities import audit
from facilities.admin.scope import ScopedAdmin, admin_reach
from facilities.models import FacilityQuerySet
from reports.formats.vocabulary import TERMS, term_for
from reports.models.derived import KeySet
from reports.terms import own_terms

from .models import PublishedService
from .public.hours import parse_hours
from .terms import list_region_ids


@admin.register(PublishedService)
class PublishedServiceAdmin(ScopedAdmin):
    facility_path = "facility"
    list_display = ("facility", "shown_as", "hours", "are_hours_read", "is_shown")
    list_filter = ("facility__region",)
    list_select_related = ("facility",)
    ordering = ("facility__name", "service")
    search_fields = ("facility__name", "name")

    @admin.display(description=_("service"))
    def shown_as(self, published: PublishedService) -> str:
        return published.public_name

    @admin.display(description=_("hours understood"), boolean=True)
    def are_hours_read(self, published: PublishedService) -> bool | None:
        return parse_hours(published.hours) is not None if published.hours else None

    @admin.display(description=_("on the map"), boolean=True)
    def is_shown(self, published: PublishedService) -> bool:
        return published.facility.retired_at is None

    def snapshot(self, obj: PublishedService) -> audit.Snapshot:
        return super().snapshot(obj) | {"service": _get_service_label(obj.service)}

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name != "service":
            return super().formfield_for_dbfield(db_field, request, **kwargs)
        return forms.ChoiceField(
            label=_("Service"),
            choices=[
                ("", _("Choose a service")),
                *_list_service_choices(admin_reach(request).facilities()),
            ],
            help_text=_("Anyone will see whether it is open, its hours and its wait, at /public/."),
        )


def _list_service_choices(facilities: FacilityQuerySet) -> list[tuple[str, str]]:
    """Return the built-in services and those that these facilities or their regions use.

    A service is in use if a region added it, or a facility reported or published it.
    """
    own = own_terms(list_region_ids(facilities))
    reported = KeySet.objects.filter(facility__in=facilities).values_list("keys", flat=True)
    published = PublishedService.objects.filter(facility__in=facilities)
    keys = set(TERMS).union(own, published.values_list("service", flat=True), *reported.distinct())
    services = [
        (key, own[key].label if key in own else _get_service_label(key))
        for key in keys
        if key.startswith("service.")
    ]
    return sorted(services, key=lambda service: service[1].casefold())


def _get_service_label(key: str) -> str:
    term = term_for(key)
    return gettext(term.label) if term else key
