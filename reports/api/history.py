"""Serve `GET /api/v1/facilities/<id>/history`, the past values of one reading."""

from datetime import datetime

from drf_spectacular.utils import OpenApiParameter, extend_schema
from msgspec import Struct
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from facilities.api.pagination import PAGE_PARAMETERS, ListPagination
from reports.exports import exercise_mark
from reports.formats.report import Value
from reports.formats.times import format_time
from reports.formats.vocabulary import term_for
from reports.models import Report
from reports.status.history import reports_with_key, value_after

from .parameters import get_visible_facility


class PastReading(Struct):
    """Beside these, it has the fields of its key, such as `available`."""

    at: datetime
    source: str
    withdrawn: bool = False
    exercise: bool = False


class HistoryResponse(Struct):
    count: int
    next: str | None
    previous: str | None
    results: list[PastReading]


class HistoryView(APIView):
    @extend_schema(
        operation_id="facilities_history",
        summary="List each report of one reading",
        parameters=[
            OpenApiParameter("key", required=True, description="Such as `beds.adult_icu`."),
            *PAGE_PARAMETERS,
        ],
        responses=HistoryResponse,
    )
    def get(self, request: Request, id: str) -> Response:
        """Each time that a facility reported one reading, newest first."""
        facility = get_visible_facility(request, id)
        key = request.query_params.get("key", "")
        if term_for(key) is None:
            raise ValidationError({"key": ["Name a reading, such as beds.adult_icu."]})
        paginator = ListPagination()
        reports = reports_with_key(facility, key).select_related("source")
        page: list[Report] = paginator.paginate_queryset(reports, request) or []
        return paginator.get_paginated_response(
            [_serialize_reading(report, key) for report in page]
        )


def _serialize_reading(report: Report, key: str) -> Value:
    value = value_after(report, key) or {"withdrawn": True}
    origin = {"at": format_time(report.reported_at), "source": report.source.name}
    return {**value, **origin, **exercise_mark()}
