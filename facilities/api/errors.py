"""Tell a caller that sent no token how to send one."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework.exceptions import ErrorDetail, NotAuthenticated
from rest_framework.response import Response
from rest_framework.views import exception_handler


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    """Return REST framework's response to an error, with the remedy for missing credentials."""
    if isinstance(error, NotAuthenticated):
        remedy = _("Send a token from your account page as `Authorization: Bearer <token>`.")
        error.detail = ErrorDetail(f"{error.detail} {remedy}", error.default_code)
    return exception_handler(error, context)
