"""Serve `GET /api/v1/stream`."""

from typing import cast

from django.core.handlers.asgi import ASGIRequest
from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.views import APIView

from accounts.models import Token, User
from facilities.access import reach_of

from .admission import StreamCredentials
from .events import Roster
from .hub import Subscriber, hub

_TYPE = "text/event-stream"
_HEADERS = {"Content-Type": _TYPE, "Cache-Control": "no-store, no-transform"}
_EVENT = {
    "type": "object",
    "properties": {name: {"type": "string"} for name in ("event", "id", "data")},
}


class StreamView(APIView):
    @extend_schema(
        summary="Follow the board",
        parameters=[
            OpenApiParameter("since", int, description="The `id` of the last event received."),
            OpenApiParameter("Last-Event-ID", int, "header", description="Overrules `since`."),
        ],
        responses={(200, _TYPE): _EVENT},
    )
    def get(self, request: Request) -> HttpResponseBase:
        """Stream the facilities that you may see as server-sent events, then each change."""
        reach, since = reach_of(request.user), _parse_since(request)
        if request.method == "HEAD" or not isinstance(request._request, ASGIRequest):
            # WSGI would spend a thread on each stream, so its clients catch up and ask again.
            update = Roster().load_update(timezone.now())
            news, _commitments = update.catch_up(reach, since, is_first=True, sent={})
            return HttpResponse(news, headers=_HEADERS)
        events = hub.stream(Subscriber(_get_credentials(request), reach, since))
        return StreamingHttpResponse(events, headers=_HEADERS | {"X-Accel-Buffering": "no"})


def _parse_since(request: Request) -> int | None:
    text = request.headers.get("Last-Event-ID") or request.query_params.get("since")
    if text and not (text.isdecimal() and len(text) < 20):
        raise ValidationError({"since": ["Give the id of an event, which is a whole number."]})
    return int(text) if text else None


def _get_credentials(request: Request) -> StreamCredentials:
    user = cast(User, request.user)
    if isinstance(request.auth, Token):
        return StreamCredentials(user.pk, user.password, request.auth.pk, None)
    return StreamCredentials(user.pk, user.password, None, request.session.session_key)
