"""Serve `/api/v1/regions`."""

from typing import Any

from django.db.models import ProtectedError, QuerySet
from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework.exceptions import APIException, PermissionDenied

from facilities import admin_rights, audit
from facilities.access import Reach
from facilities.models import Grant, Region

from .fields import ReferenceField
from .filters import RegionFilter, SearchFilter
from .resource import (
    ResourceSerializer,
    ResourceViewSet,
    assign_fields,
    find_free_slug,
    id_field,
)

_ID = OpenApiParameter("id", location="path")


class RegionInUse(APIException):
    status_code = 409


class RegionSerializer(ResourceSerializer):
    id = id_field()
    parent = ReferenceField(admin_rights.assignable_regions)  # type: ignore[assignment]

    class Meta:
        model = Region
        fields = (
            "id",
            "name",
            "parent",
            "stale_after_hours",
            "longest_diversion_hours",
            "offload_standard_minutes",
        )

    def store(self, row: Region, data: dict[str, Any], reach: Reach) -> None:
        assign_fields(row, data)
        row.slug = row.slug or find_free_slug(row)
        admin_rights.check_region(reach, row)
        row.full_clean()
        row.save()


class RegionFilters(filters.FilterSet):
    region = RegionFilter("pk")
    search = SearchFilter("name", "slug", help_text="Words of its name or id.")


@extend_schema_view(
    list=extend_schema(summary="List the regions that you may see"),
    create=extend_schema(summary="Add a region"),
    retrieve=extend_schema(summary="Read a region", parameters=[_ID]),
    update=extend_schema(summary="Change a region", parameters=[_ID]),
    partial_update=extend_schema(summary="Change some fields of a region", parameters=[_ID]),
    destroy=extend_schema(summary="Delete a region that nothing uses", parameters=[_ID]),
)
class RegionViewSet(ResourceViewSet):
    """Writing needs the admin role; moving or deleting needs it on the region around this one."""

    serializer_class = RegionSerializer
    filterset_class = RegionFilters

    def get_rows_in_reach(self, reach: Reach) -> QuerySet[Region]:
        return (
            admin_rights.assignable_regions(reach).select_related("parent").order_by("name", "slug")
        )

    def find_by_id(self, rows: QuerySet[Region], id: str) -> Region:
        if id.isprintable() and (region := rows.filter(slug=id).first()):
            return region
        raise LookupError(_('There is no region "%(id)s".') % {"id": id})

    def perform_destroy(self, instance: Region) -> None:
        if not admin_rights.may_remove_region(self.admin_reach, instance):
            raise PermissionDenied(_("Only an admin above this region can delete it."))
        if Grant.objects.filter(region=instance).exists():
            raise RegionInUse(_("People have roles on this region. Remove those first."))
        audit.record(self.request.user, "deleted", instance, before=audit.snapshot(instance))
        try:
            instance.delete()
        except ProtectedError as error:
            kinds = sorted({str(row._meta.verbose_name_plural) for row in error.protected_objects})
            message = _("This region still has %(kinds)s.") % {"kinds": ", ".join(kinds)}
            raise RegionInUse(message) from None
