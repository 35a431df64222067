"""List saved layouts in the admin, to download or delete them."""

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html, format_html_join
from django.utils.text import slugify
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from facilities.access import Reach
from facilities.admin.scope import ScopedAdmin
from reports.editor.edits import build_download
from reports.formats.sheets.columns import targets
from reports.intake.layouts import delete_layout, load_saved_layout
from reports.models import SavedLayout, Source


@admin.register(SavedLayout)
class SavedLayoutAdmin(ScopedAdmin):
    """This admin changes no layout, since that is done in an upload's preview."""

    list_display = ("__str__", "source", "serves", "saved_at", "download")
    list_select_related = ("source",)
    ordering = ("-saved_at",)
    fields = ("source", "serves", "saved_at", "columns", "download")

    def filter_by_reach(self, reach: Reach, rows: QuerySet[SavedLayout]) -> QuerySet[SavedLayout]:
        return rows.filter(source__in=Source.objects.within(reach), site_wide=False)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: SavedLayout | None = None) -> bool:
        return False

    def delete_model(self, request: HttpRequest, obj: SavedLayout) -> None:
        delete_layout(obj)

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[SavedLayout]) -> None:
        for row in queryset:
            delete_layout(row)

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.download_view)
        download = path("<int:pk>/download/", view, name="reports_savedlayout_download")
        return [download, *super().get_urls()]

    def download_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        """Send a layout as the JSON file that `--layout` takes."""
        layout = load_saved_layout(get_object_or_404(self.get_queryset(request), pk=pk))
        return build_download(layout, f"{slugify(layout.name) or 'saved'}.layout.json")

    @admin.display(description=_("serves"), ordering="site_wide")
    def serves(self, row: SavedLayout) -> str:
        return gettext("Every source") if row.site_wide else gettext("Only its own source")

    @admin.display(description=_("columns"))
    def columns(self, row: SavedLayout) -> str:
        labels = targets()
        pairs = (
            (heading, gettext(labels.get(target, target)))
            for heading, target in load_saved_layout(row).columns.items()
        )
        return format_html_join("", "<div>{} → {}</div>", pairs)

    @admin.display(description=_("file"))
    def download(self, row: SavedLayout) -> str:
        address = reverse("admin:reports_savedlayout_download", args=[row.pk])
        return format_html('<a href="{}">{}</a>', address, gettext("Download"))
