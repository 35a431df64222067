"""Define the admin pages for facilities."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils import timezone
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from accounts.site_settings import get_site_settings
from facilities import admin_rights, audit, editing
from facilities.access import Reach
from facilities.distance import format_distance
from facilities.former_ids import keep_former_id
from facilities.models import Contact, Facility, Identifier
from facilities.places.approximation import approximate_position
from facilities.positions import km_from_other_facilities
from facilities.reachability import find_reachable_ids
from facilities.zones import zone_labels

from .filters import ConditionFilter
from .scope import ScopedAdmin, ScopedInline, admin_reach
from .widgets import select_widget

_NEIGHBOURS_ON_MAP = 300


class IdentifierInline(ScopedInline, admin.StackedInline[Identifier, Facility]):
    model = Identifier
    fields = (("scheme", "value"),)
    extra = 0


class ContactInline(ScopedInline, admin.StackedInline[Contact, Facility]):
    model = Contact
    fields = (("name", "role"), ("phone", "email"))
    extra = 0


class RetiredFilter(ConditionFilter):
    title = _("standing")
    parameter_name = "show"
    conditions = {
        "open": (_("On the board"), Q(retired_at=None)),
        "retired": (_("Retired"), Q(retired_at__isnull=False)),
        "unplaced": (_("Not on the map"), Q(retired_at=None, lat=None)),
        "approximate": (
            _("Approximate position"),
            Q(retired_at=None, position_is_approximate=True),
        ),
    }


class MessagesFilter(admin.SimpleListFilter):
    """Filter to the facilities on the board where a status request would reach no one."""

    title = _("messages")
    parameter_name = "messages"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("unreachable", _("Unreachable"))]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        if self.value() != "unreachable":
            return queryset
        return queryset.open().exclude(pk__in=find_reachable_ids(queryset))


class RegionFilter(admin.SimpleListFilter):
    """Filter by a region and its subregions, as the board does."""

    title = _("region")
    parameter_name = "region"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        reach = admin_reach(request)
        regions = [
            (str(region.pk), region.name) for region in admin_rights.assignable_regions(reach)
        ]
        return [*regions, ("none", gettext("No region"))] if regions and reach.site else regions

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        chosen = self.value() or ""
        if chosen.isdecimal():
            return queryset.in_region(int(chosen))
        return queryset.filter(region=None) if chosen == "none" else queryset


class MoveForm(forms.Form):
    region = forms.ModelChoiceField[Any](None, label=_("Region"), empty_label=_("Choose a region"))

    def __init__(self, reach: Reach, data: Any) -> None:
        super().__init__(data)
        field: Any = self.fields["region"]
        field.queryset = admin_rights.assignable_regions(reach)


class FacilityForm(forms.ModelForm[Facility]):
    """Show an approximate position as empty fields, so that any coordinates saved are a pin."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.position_is_approximate:
            self.initial = {**self.initial, "lat": None, "lon": None}

    def save(self, commit: bool = True) -> Facility:
        self.instance.position_is_approximate = False
        approximate_position(self.instance)
        return super().save(commit)


class FacilityAdmin(ScopedAdmin):
    """Manage facilities in the admin.

    `reports.admin.facilities` adds the features that depend on reports, and registers it.
    """

    kinds: Mapping[str, str]
    form = FacilityForm
    facility_path = "pk"
    empty_labels = {"region": _("No region")}
    list_display = ("name", "city", "region", "phone", "standing")
    list_filter = (RetiredFilter, MessagesFilter, RegionFilter)
    list_select_related = ("region",)
    search_fields = ("name", "slug", "city", "identifiers__value")
    prepopulated_fields = {"slug": ("name",)}
    inlines = (ContactInline, IdentifierInline)
    actions: Any = ("move", "retire", "restore")
    fieldsets = (
        (None, {"fields": ("name", "slug", "kind", "phone", "region", "parent")}),
        (_("Position"), {"fields": (("lat", "lon"),), "classes": ("position",)}),
        (
            _("Address"),
            {"fields": ("address", "city", "state", "postcode", "country", "time_zone")},
        ),
        (_("Designation"), {"fields": ("trauma_level", "pediatric_trauma_level", "for_children")}),
    )

    @admin.display(description=_("standing"), ordering="retired_at")
    def standing(self, facility: Facility) -> str:
        return gettext("Retired") if facility.retired_at else gettext("On the board")

    def snapshot(self, obj: Facility) -> audit.Snapshot:
        return super().snapshot(obj) | {"kind": self.kinds.get(obj.kind, obj.kind)}

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        """Leave retired facilities out of autocomplete, whose requests carry `field_name`."""
        rows = queryset.open() if "field_name" in request.GET else queryset
        return super().get_search_results(request, rows, search_term)

    def check_reach(self, reach: Reach, form: forms.ModelForm[Facility]) -> None:
        admin_rights.check_facility(reach, form.instance)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return admin_rights.may_add(admin_reach(request))

    def has_delete_permission(self, request: HttpRequest, obj: Facility | None = None) -> bool:
        """Allow deleting only one at a time, since bulk deletion bypasses `Facility.delete`."""
        return obj is not None and admin_rights.may_remove_facility(admin_reach(request), obj)

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any
    ) -> Any:
        site_zone = gettext("The site’s (%(zone)s)") % {"zone": get_site_settings().time_zone}
        kwargs["widgets"] = {
            "kind": select_widget(gettext("Not known"), self.kinds, obj and obj.kind),
            "time_zone": select_widget(site_zone, zone_labels(), obj and obj.time_zone),
        }
        kwargs["help_texts"] = {
            "slug": gettext("Used in web addresses and by scripts. It is made from the name."),
            "parent": gettext("For a campus or a unit: the larger facility that it belongs to."),
            "time_zone": "",
        }
        return super().get_form(request, obj, change, **kwargs)

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        others = admin_reach(request).facilities().open().exclude(lat=None)
        if facility := context["original"]:
            others = others.exclude(pk=facility.pk)
            others = others.filter(region=facility.region) if facility.region else others
        context["setup"] = {
            "neighbours": list(others.values_list("lat", "lon")[:_NEIGHBOURS_ON_MAP]),
            "approximate": [facility.lat, facility.lon]
            if facility and facility.position_is_approximate
            else None,
        }
        return super().render_change_form(request, context, *args, **kwargs)

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        """Keep a changed id as a former id, and warn of a position that looks mistaken."""
        super().save_related(request, form, formsets, change)
        facility, changed = form.instance, set(form.changed_data)
        if change and "slug" in changed:
            keep_former_id(facility, form.initial["slug"])
        if changed & {"lat", "lon", "region"} and (km := km_from_other_facilities(facility)):
            warning = gettext(
                "%(name)s is %(distance)s from the nearest other facility in %(region)s. "
                "It is saved; check its position and its region."
            ) % {"name": facility, "distance": format_distance(km, 0), "region": facility.region}
            self.message_user(request, warning, messages.WARNING)

    def render_confirmation(self, request: HttpRequest, name: str, **context: Any) -> HttpResponse:
        """Render the page on which an admin action asks for confirmation."""
        context = {**self.admin_site.each_context(request), "opts": self.opts, **context}
        return TemplateResponse(request, f"admin/facilities/facility/{name}.html", context)

    @admin.action(description=_("Move to a region"), permissions=["add"])
    def move(self, request: HttpRequest, chosen: QuerySet[Facility]) -> HttpResponse | None:
        reach = admin_reach(request)
        form = MoveForm(reach, request.POST if "confirmed" in request.POST else None)
        if form.is_valid():
            region = form.cleaned_data["region"]
            try:
                count = editing.move(chosen, region, request.user, reach)
            except ValidationError as error:
                form.add_error("region", error.messages)
            else:
                message = ngettext(
                    "%(count)s facility moved to %(region)s.",
                    "%(count)s facilities moved to %(region)s.",
                    count,
                )
                self.message_user(request, message % {"count": count, "region": region})
                return None
        title = gettext("Move to a region")
        return self.render_confirmation(request, "move", title=title, form=form, chosen=chosen)

    @admin.action(description=_("Retire, keeping the history"), permissions=["change"])
    def retire(self, request: HttpRequest, chosen: QuerySet[Facility]) -> None:
        count = editing.retire(chosen, request.user, timezone.now())
        message = ngettext(
            "%(count)s facility retired: it is off the board, and its history is kept.",
            "%(count)s facilities retired: they are off the board, and their history is kept.",
            count,
        )
        self.message_user(request, message % {"count": count})

    @admin.action(description=_("Restore to the board"), permissions=["change"])
    def restore(self, request: HttpRequest, chosen: QuerySet[Facility]) -> None:
        count = editing.restore(chosen, request.user)
        message = ngettext("%(count)s facility restored.", "%(count)s facilities restored.", count)
        self.message_user(request, message % {"count": count})
