"""Serve `GET /api/v1/nearest`."""

import msgspec
from django.http import HttpResponse
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from django.views.decorators.cache import never_cache
from drf_spectacular.utils import OpenApiParameter, extend_schema
from msgspec import Struct
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.views import APIView

from board.directions import link_directions
from board.terms import terms_for_regions
from facilities.access import reach_of
from reports.status.crowding import Level
from reports.status.eligibility import Reason
from reports.wording import in_terms

from .forms import ApiForm
from .rows import (
    describe_all_barred,
    describe_unplaced,
    get_offload,
    get_report_time,
)
from .search import NearbyFacility, find_nearest

_UNREPORTED = gettext_noop("No facility reports this. Check the code of the service or the beds.")


class NearFacility(Struct):
    id: str
    name: str
    km: float
    minutes: int
    estimated: bool
    lat: float | None
    lon: float | None
    phone: str
    free_beds: int | None
    ed: str | None
    reported_at: str | None
    reasons: list[Reason]
    cautions: list[Reason]
    position_is_approximate: bool = False
    offload_minutes: int | None = None
    offload_delayed: bool | None = None
    on_their_way: int = 0
    directions: str | None = None
    waiting: int = 0
    waiting_since: str | None = None
    crowding: Level | None = None


class FoundPlace(Struct):
    name: str
    lat: float
    lon: float
    is_approximate: bool


class NearestResponse(Struct):
    results: list[NearFacility]
    apart: list[NearFacility]
    unplaced: int
    note: str
    place: FoundPlace | None = None
    warning: str = ""
    closest_barred: NearFacility | None = None


@method_decorator(never_cache, name="get")
class NearestView(APIView):
    @extend_schema(
        summary="Find the nearest facilities that can take a patient",
        parameters=[
            OpenApiParameter("place", description="A town, ZIP code or facility."),
            OpenApiParameter("lat", float, description="Required, unless `place` is given."),
            OpenApiParameter("lon", float, description="Required, unless `place` is given."),
            OpenApiParameter("service", many=True, description="Each must work: `stroke`."),
            OpenApiParameter("beds", many=True, description="One of each must be free: `burn`."),
            OpenApiParameter("age", enum=["adult", "child"]),
            OpenApiParameter("trauma_level", int, description="That level or a better one."),
            OpenApiParameter("minutes", int, description="The longest drive."),
            OpenApiParameter("limit", int, description="10 unless given; at most 100."),
        ],
        responses=NearestResponse,
    )
    def get(self, request: Request) -> HttpResponse:
        """Return recommended facilities in `results`, nearest first.

        The others are in `apart`, each with its `reasons`.
        """
        facilities = reach_of(request.user).facilities()
        form = ApiForm(request.query_params, facilities=facilities)
        if not form.is_valid():
            raise ValidationError({name: [*map(str, form.errors[name])] for name in form.errors})
        query = form.build_query()
        with in_terms(terms_for_regions(facilities)):
            result = find_nearest(facilities, query, timezone.now())
        body = NearestResponse(
            [_serialize_candidate(candidate) for candidate in result.recommended],
            [_serialize_candidate(candidate) for candidate in result.apart],
            result.unplaced,
            describe_unplaced(result.unplaced) if result.is_reported else _(_UNREPORTED),
            FoundPlace(*form.found_place) if form.found_place else None,
            describe_all_barred(result.closest_barred, query),
            _serialize_candidate(result.closest_barred) if result.closest_barred else None,
        )
        return HttpResponse(msgspec.json.encode(body), content_type="application/json")


def _serialize_candidate(candidate: NearbyFacility) -> NearFacility:
    status, eligibility, trip = candidate.status, candidate.eligibility, candidate.trip
    assert trip, "the API always asks from a point"
    offload, crowding = get_offload(candidate), eligibility.facility.crowding()
    return NearFacility(
        id=status.id,
        name=status.name,
        km=round(trip.km, 2),
        minutes=trip.minutes,
        estimated=trip.estimated,
        lat=status.lat,
        lon=status.lon,
        phone=status.phone,
        free_beds=eligibility.free_beds,
        ed=eligibility.facility.ed().fresh_status,
        reported_at=get_report_time(candidate),
        reasons=eligibility.obstacles,
        cautions=eligibility.cautions,
        position_is_approximate=status.position_is_approximate,
        offload_minutes=offload.minutes,
        offload_delayed=offload.is_delayed,
        on_their_way=eligibility.facility.commitment.on_their_way,
        directions=link_directions(candidate.status),
        waiting=eligibility.facility.commitment.waiting,
        waiting_since=eligibility.facility.commitment.waiting_since,
        crowding=crowding.level if crowding and not crowding.stale else None,
    )
