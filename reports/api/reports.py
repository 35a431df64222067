"""Serve `POST /api/v1/reports`, which takes a document and returns its receipt."""

from typing import Any, cast

from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework.parsers import BaseParser
from rest_framework.request import Request
from rest_framework.views import APIView

from accounts.models import User
from facilities.access import Reach, reach_of
from facilities.models import Facility
from reports.formats.limits import MAX_BYTES
from reports.formats.report import Finding
from reports.intake import Receipt, receive
from reports.models import Source

_EXAMPLE = {
    "facilities": [{"id": "riverside-general", "readings": {"beds.adult_icu": {"available": 4}}}]
}
_OUTCOMES = {
    200: "Something was accepted or already known; the receipt says if the rest was not.",
    202: "Nothing was accepted, but something is held for an admin.",
    400: "Nothing could be read.",
    403: "These facilities are not yours to report for.",
    404: "There is no such `facility`.",
}


class IgnoreBodyParser(BaseParser):
    """Leave the body to the view. A session's CSRF check asks for it parsed, whatever its type."""

    media_type = "*/*"

    def parse(self, *args: Any, **kwargs: Any) -> QueryDict:
        return QueryDict()


class ReportsView(APIView):
    parser_classes = (IgnoreBodyParser,)

    @extend_schema(
        summary="Send a report",
        parameters=[
            OpenApiParameter("facility", description="For a report that matches no other.")
        ],
        request={
            "application/json": {"type": "object", "examples": [_EXAMPLE]},
            "application/xml": {"type": "string"},
            "application/octet-stream": bytes,
        },
        responses={code: OpenApiResponse(Receipt, text) for code, text in _OUTCOMES.items()},
    )
    def post(self, request: Request) -> HttpResponse:
        """Take a document in any format, and answer with its receipt."""
        user = cast(User, request.user)
        source = Source.of(user)
        source.user = user  # This saves reading the user again.
        reach = source.reach()
        if not reach:
            return _refuse(403, "not-a-reporter", "You may not report; ask an admin for the role.")
        if request.content_type.lower().startswith("multipart/"):
            message = (
                "Send the file itself as the body, as curl's --data-binary does, not in a form."
            )
            return _refuse(400, "multipart", message)
        facility = None
        if id := request.query_params.get("facility"):
            try:
                facility = _find_facility(id, reach, reach_of(user))
            except LookupError as error:
                return _refuse(404, "no-facility", f"{error} Name one that you may report for.")
            if not reach.covers(facility):
                message = f"You may not report for {facility}; ask an admin if you should."
                return _refuse(403, "out-of-reach", message)
        data = _read_body(request._request)
        receipt = receive(data, source, timezone.now(), facility=facility)
        receipt.advise("no-facility", "Or name the facility with ?facility=ID.")
        return _build_response(_choose_status_code(receipt), receipt)


def _find_facility(id: str, reportable: Reach, visible: Reach) -> Facility:
    """Look among the sender's own facilities first, since two may share an identifier's value."""
    try:
        return reportable.facilities().by_id(id)
    except LookupError:
        return visible.facilities().by_id(id)


def _read_body(request: HttpRequest) -> bytes:
    # Read directly: `request.body` is capped at a size meant for forms, and DRF's stream is empty
    # without a Content-Length. One byte past the limit is enough for the reader to refuse it.
    return request.read(MAX_BYTES + 1)


def _choose_status_code(receipt: Receipt) -> int:
    """Return the HTTP status code that sums up a receipt."""
    if receipt.accepted or receipt.unchanged:
        return 200
    if receipt.held:
        return 202
    if receipt.has("out-of-reach"):
        return 403
    # A sound document may hold no report. A sheet without rows warns: `curl -d` makes one.
    return 400 if any(finding.level != "note" for finding in receipt.findings) else 200


def _refuse(status: int, code: str, message: str) -> HttpResponse:
    finding = Finding(level="error", code=code, message=message)
    return _build_response(status, Receipt(rejected=1, findings=[finding]))


def _build_response(status: int, receipt: Receipt) -> HttpResponse:
    return HttpResponse(receipt.to_json(), status=status, content_type="application/json")
