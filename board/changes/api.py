"""Serve `GET /api/v1/changes`, the readings that changed across facilities."""

from datetime import datetime
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema
from msgspec import Struct
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from board.terms import terms_for_regions
from facilities.access import reach_of
from facilities.api.pagination import PAGE_PARAMETERS, ListPagination
from reports.api.parameters import parse_moment_parameter
from reports.exports import exercise_mark
from reports.formats.times import format_time
from reports.models import Change
from reports.wording import change_text, in_terms

from .selection import DEFAULT_PERIOD, select_changes


class ChangedReading(Struct):
    """`before` is null for a first report of the key, and `after` for a withdrawal."""

    facility: str
    key: str
    at: datetime
    before: dict[str, Any] | None
    after: dict[str, Any] | None
    text: str
    exercise: bool = False


class ChangesResponse(Struct):
    count: int
    next: str | None
    previous: str | None
    results: list[ChangedReading]


class ChangesView(APIView):
    @extend_schema(
        operation_id="changes_list",
        summary="List what changed",
        parameters=[
            OpenApiParameter("since", description="An ISO 8601 time. An hour ago unless given."),
            *PAGE_PARAMETERS,
        ],
        responses=ChangesResponse,
    )
    def get(self, request: Request) -> Response:
        """Each reading that changed at or after a time, newest first."""
        since = parse_moment_parameter(request, "since") or timezone.now() - DEFAULT_PERIOD
        reach, paginator = reach_of(request.user), ListPagination()
        changes = select_changes(reach, since).prefetch_related("facility")
        page: list[Change] = paginator.paginate_queryset(changes, request) or []
        with in_terms(terms_for_regions(reach.facilities())):
            return paginator.get_paginated_response([_serialize_change(row) for row in page])


def _serialize_change(change: Change) -> dict[str, Any]:
    return {
        "facility": change.facility.slug,
        "key": change.key,
        "at": format_time(change.at),
        "before": change.before,
        "after": change.after,
        "text": change_text(change.key, change.before, change.after),
        **exercise_mark(),
    }
