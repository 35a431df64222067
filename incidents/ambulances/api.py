"""Serve `/api/v1/ambulances`, by which a dispatch system sends and follows notices."""

from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.exceptions import APIException, NotFound, PermissionDenied, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.models import Role, User
from facilities.access import reach_of
from facilities.api.pagination import PAGE_PARAMETERS, ListPagination
from facilities.models import Sequence
from incidents.dispatch.assignments import acknowledge, cancel, mark_arrived, mark_handed_over
from incidents.models import Assignment
from reports.api.parameters import get_visible_facility
from reports.formats.times import format_time

from .notices import NoticeNotSentError, find_updatable_notices, find_visible_notices, send_notice
from .serializers import (
    LISTED_FOR,
    Ambulance,
    AmbulancesResponse,
    NoticeSerializer,
    ProgressSerializer,
    serialize_notice,
)


class Conflict(APIException):
    status_code = 409


class AmbulancesView(APIView):
    @extend_schema(
        operation_id="ambulances_list",
        summary="List ambulance notices",
        parameters=[
            OpenApiParameter("facility", description="Only those sent to this facility."),
            *PAGE_PARAMETERS,
        ],
        responses=AmbulancesResponse,
    )
    def get(self, request: Request) -> Response:
        """Those of the last day, at the facilities that you may see, newest first."""
        now, paginator = timezone.now(), ListPagination()
        notices = find_visible_notices(request.user).filter(confirmed_at__gt=now - LISTED_FOR)
        if facility_id := request.query_params.get("facility"):
            notices = notices.filter(facility=get_visible_facility(request, facility_id))
        notices = notices.select_related("facility").reverse()
        page: list[Assignment] = paginator.paginate_queryset(notices, request) or []
        return paginator.get_paginated_response([serialize_notice(row, now) for row in page])

    @extend_schema(
        summary="Tell a facility that an ambulance is coming",
        parameters=[
            OpenApiParameter(
                "Idempotency-Key",
                location=OpenApiParameter.HEADER,
                description="Your own id for this notice, so that sending it again makes no other.",
            )
        ],
        request=NoticeSerializer,
        responses={201: Ambulance},
    )
    def post(self, request: Request) -> Response:
        """It needs the crew role, and replaces your open notice for the same unit."""
        assert isinstance(request.user, User)
        if not (reach := reach_of(request.user, Role.CREW)):
            raise PermissionDenied(_("This needs the crew role."))
        serializer = NoticeSerializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        details, now = serializer.validated_data, timezone.now()
        facility = get_visible_facility(request, details.pop("facility"))
        if not reach.covers(facility):
            raise PermissionDenied(_("You may see this facility, but not send it notices."))
        key = request.headers.get("Idempotency-Key")
        try:
            notice = send_notice(facility, request.user, now, idempotency_key=key, **details)
        except NoticeNotSentError as error:
            if error.field == "idempotency_key":
                raise Conflict(str(error)) from None
            raise ValidationError({error.field: [str(error)]}) from None
        return Response(serialize_notice(notice, now), status=201)


class AmbulanceView(APIView):
    @extend_schema(summary="Read an ambulance notice", responses=Ambulance)
    def get(self, request: Request, id: str) -> Response:
        """Its `state` shows whether the facility has acknowledged or declined it."""
        return Response(serialize_notice(_get_notice(request, id), timezone.now()))

    @extend_schema(
        summary="Record an ambulance's progress", request=ProgressSerializer, responses=Ambulance
    )
    def patch(self, request: Request, id: str) -> Response:
        """Its sender and the facility's reporters may. A repeat changes nothing."""
        assert isinstance(request.user, User)
        notice = _get_notice(request, id)
        if not find_updatable_notices(request.user).contains(notice):
            raise PermissionDenied(_("Only its sender and the facility may update a notice."))
        serializer = ProgressSerializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        state, at = serializer.validated_data["state"], serializer.validated_data["at"]
        is_receiver = reach_of(request.user, Role.REPORTER).covers(notice.facility)
        if state == "acknowledged" and not is_receiver:
            raise PermissionDenied(_("Only the facility may acknowledge a notice."))
        now = timezone.now()
        with transaction.atomic():
            Sequence.lock()
            notice.refresh_from_db()
            if at:
                _check_order(notice, state, at)
            if not _record_progress(notice, state, request.user, at or now, now):
                text = _("This notice cannot become %(wanted)s, because its state is %(state)s.")
                raise Conflict(text % {"wanted": state, "state": notice.state(now)})
        return Response(serialize_notice(notice, now))


def _get_notice(request: Request, id: str) -> Assignment:
    if notice := find_visible_notices(request.user).filter(pk=id).first():
        return notice
    raise NotFound(_("There is no ambulance notice %(id)s.") % {"id": id})


def _check_order(notice: Assignment, state: str, at: datetime) -> None:
    """Refuse a time that would put the handover before the arrival."""
    arrival = notice.arrived_at or (at if state == "arrived" else None)
    handover = notice.handed_over_at or (at if state == "handed_over" else None)
    # Times are shown in whole seconds, and a sender may give one back.
    if arrival and handover and handover < arrival.replace(microsecond=0):
        text = _("The handover (%(handover)s) cannot come before the arrival (%(arrival)s).")
        words = {"handover": format_time(handover), "arrival": format_time(arrival)}
        raise ValidationError({"at": [text % words]})


def _record_progress(notice: Assignment, state: str, by: User, at: datetime, now: datetime) -> bool:
    """Record the state, and return whether the notice has now reached or passed it."""
    if state == "cancelled":
        return cancel(notice, by, now)
    if state == "handed_over":
        mark_handed_over([notice], by, at, arrival_may_follow=True)
    elif state == "arrived":
        mark_arrived([notice], by, at)
    else:
        acknowledge([notice], by, at)
    notice.refresh_from_db()
    reached = {"acknowledged": notice.acknowledged_at, "arrived": notice.arrived_at}
    return bool(notice.handed_over_at or reached.get(state))
