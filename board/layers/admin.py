"""Let a region's admins make and revoke its map layers."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.mail import absolute_url
from board.models import MapLayer
from facilities import admin_rights
from facilities.admin.scope import ScopedAdmin, admin_reach
from facilities.links import gives_loopback_links

_ROUTES = {"GeoJSON": "layer-geojson", "CSV": "layer-csv"}


@admin.register(MapLayer)
class MapLayerAdmin(ScopedAdmin):
    region_path = "region"
    empty_labels = {"region": _("The whole site")}
    list_display = ("name", "place", "made_by", "made_at", "is_working")
    list_select_related = ("region", "made_by")
    ordering = ("name",)

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return ("name", *self.get_readonly_fields(request, obj)) if obj else ("name", "region")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        """Fix the region, so that an address that was given out never comes to show more."""
        return ("place", "made_by", "made_at") if obj else ()

    def has_module_permission(self, request: HttpRequest) -> bool:
        return self.has_add_permission(request)

    def has_add_permission(self, request: HttpRequest) -> bool:
        """Refuse an admin of single facilities, who has no region to share."""
        return admin_rights.may_add(admin_reach(request))

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if not change:
            obj.made_by = request.user
        super().save_model(request, obj, form, change)

    def response_post_save_add(self, request: HttpRequest, obj: Any) -> HttpResponseRedirect:
        """Go to the new layer's page, which shows its addresses."""
        return HttpResponseRedirect(reverse("admin:board_maplayer_change", args=[obj.pk]))

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if (layer := context["original"]) and layer.is_working():
            context["is_loopback"] = gives_loopback_links(request)
            context["addresses"] = {
                label: absolute_url(request, reverse(route, args=[layer.token]))
                for label, route in _ROUTES.items()
            }
        return super().render_change_form(request, context, *args, **kwargs)

    @admin.display(description=_("region"), ordering="region__name")
    def place(self, layer: MapLayer) -> str:
        return str(layer.region or self.empty_labels["region"])

    @admin.display(description=_("working"), boolean=True)
    def is_working(self, layer: MapLayer) -> bool:
        return layer.is_working()
