"""Serve `GET /api/v1/status`, the board in any format, with ETag caching."""

import re
from datetime import datetime
from typing import Any, cast

from django.http import HttpResponse, HttpResponseNotModified
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django_filters import rest_framework as filters
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from msgspec import Struct
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.views import APIView

from facilities.access import Reach, reach_of
from facilities.api.facilities import FacilityFilters
from facilities.models import FacilityQuerySet, Sequence
from reports.exports import FORMATS, download, exercise_mark, export
from reports.status import FacilityStatus, status_as_of, status_now

from .parameters import get_visible_facility, parse_moment_parameter

_NEVER = 2**40


class Reading(Struct):
    """Beside its time, it has the fields of its key, such as `available`. Unknown is absent."""

    at: datetime


class FacilityWithReadings(FacilityStatus):
    """One facility of native JSON. Leave the readings in `stale_keys` out of totals."""

    # These give the OpenAPI document the shape of the JSON that is passed on undecoded.
    details: dict[str, Any]  # type: ignore[assignment]
    readings: dict[str, Reading]  # type: ignore[assignment]
    exercise: bool = False


class Status(Struct):
    facilities: list[FacilityWithReadings]


class StatusFilters(filters.FilterSet):
    region = FacilityFilters.base_filters["region"]
    kind = FacilityFilters.base_filters["kind"]
    search = FacilityFilters.base_filters["search"]


class StatusView(APIView):
    @extend_schema(
        summary="Read the board",
        parameters=[
            OpenApiParameter("format", enum=list(FORMATS)),
            OpenApiParameter("as_of", datetime, description="A past moment."),
            OpenApiParameter("region", description="A region's id; those inside it count."),
            OpenApiParameter("kind", description="Such as hospital."),
            OpenApiParameter("search", description="Words of a facility's name, id or city."),
            OpenApiParameter("facility", many=True, description="An id, or an identifier's value."),
            OpenApiParameter("If-None-Match", location="header", description="The last `ETag`."),
        ],
        responses={
            (200, "application/json"): Status,
            (200, "*/*"): bytes,
            204: OpenApiResponse(description="Nothing to write: see `Haveboard-Empty`."),
            304: OpenApiResponse(description="Nothing has changed."),
        },
    )
    def get(self, request: Request) -> HttpResponse:
        """Every facility that you may see, with its readings, now or `as_of` a past time."""
        format = request.query_params.get("format", "json")
        if format not in FORMATS:
            raise ValidationError({"format": [f"Use one of: {', '.join(FORMATS)}."]})
        as_of = parse_moment_parameter(request, "as_of")
        reach, now = reach_of(request.user), timezone.now()
        version = _compute_version(request, reach)
        response: HttpResponse
        if etag := _find_valid_etag(request.headers.get("If-None-Match", ""), version, now):
            response = HttpResponseNotModified()
        else:
            facilities = _filter_facilities(request, reach)
            snapshot = status_as_of(facilities, as_of) if as_of else status_now(facilities, now)
            expiry = None if as_of else snapshot.next_expiry
            etag = f'"{version}-{int(expiry.timestamp()) if expiry else _NEVER}"'
            response = download(export(snapshot, format, now), format)
        response["ETag"] = etag
        response["Cache-Control"] = "private, no-cache"
        return response


def _filter_facilities(request: Request, reach: Reach) -> FacilityQuerySet:
    filterset = StatusFilters(request.query_params, reach.facilities(), request=request)
    if not filterset.is_valid():
        raise ValidationError(
            {name: list(map(str, texts)) for name, texts in filterset.errors.items()}
        )
    facilities = cast(FacilityQuerySet, filterset.qs)
    if ids := request.query_params.getlist("facility"):
        return facilities.filter(pk__in=[get_visible_facility(request, id).pk for id in ids])
    return facilities


def _compute_version(request: Request, reach: Reach) -> str:
    """Return an ETag prefix that changes with the data, query, user's reach and exercise mode."""
    scope = (reach.site, sorted(reach.region_ids), sorted(reach.facility_ids), request.GET)
    digest = salted_hmac("etag", repr((*scope, *exercise_mark()))).hexdigest()
    return f"{Sequence.current()}-{digest[:16]}"


def _find_valid_etag(header: str, version: str, now: datetime) -> str | None:
    """Return the ETag in an `If-None-Match` header that is still valid, if there is one.

    An ETag ends in the time at which its first reading expires, so checking it reads no row.
    """
    for match in re.finditer(rf'"{version}-(\d{{1,13}})"', header):
        if now.timestamp() < int(match[1]):
            return match[0]
    return None
