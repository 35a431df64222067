"""List received documents in the admin, including the unreadable ones."""

from datetime import datetime
from typing import Any

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from facilities.admin.filters import ConditionFilter
from facilities.admin.scope import ScopedAdmin
from reports.models import Document


class OutcomeFilter(ConditionFilter):
    title = _("outcome")
    parameter_name = "outcome"
    conditions = {
        "unreadable": (_("Could not be read"), Q(format="")),
        "rejected": (_("With rejected reports"), Q(rejected__gt=0)),
        "held": (_("With held reports"), Q(held__gt=0)),
        "void": (_("Undone"), Q(voided_at__isnull=False)),
    }


@admin.register(Document)
class DocumentAdmin(ScopedAdmin):
    list_display = (
        "received_at",
        "source",
        "name",
        "accepted",
        "unchanged",
        "held",
        "rejected",
        "undone_at",
    )
    list_filter = (OutcomeFilter, "source")

    @admin.display(description=_("undone"), ordering="voided_at")
    def undone_at(self, document: Document) -> datetime | None:
        return document.voided_at

    def get_queryset(self, request: HttpRequest) -> QuerySet[Document]:
        return Document.objects.open_to(request.user).defer("compressed").select_related("source")

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        """Redirect to the document's page on the site, which is its only page."""
        if document := self.get_object(request, object_id):
            return redirect("document", document.pk)
        raise Http404

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Document | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Document | None = None) -> bool:
        return False
