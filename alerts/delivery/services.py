"""Hand a text to an SMS or chat service, and find out why if the service does not take it."""

import logging
import os
import re
import sys
from typing import Any
from urllib.parse import unquote

import httpx
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from reports.feeds.guard import describe_refusal

from .messages import SECONDS_TO_ANSWER, AccountRejectedError, DeliveryError, RejectedError

# Each table gives the error for a code. A code that is not listed may pass, and is retried.
_ERRORS_BY_STATUS: dict[int, type[DeliveryError]] = {
    **dict.fromkeys((400, 403, 404, 405, 410, 413, 422), RejectedError),
    401: AccountRejectedError,
    # For Twilio, Apprise logs the service's own code in place of the HTTP status.
    **dict.fromkeys(range(21200, 21700), RejectedError),
    **dict.fromkeys((20003, 20005, 20404, 21212, 21606, 21659, 21660), AccountRejectedError),
    21611: DeliveryError,  # The sender's queue is full.
}
# https://developer.vonage.com/en/api-errors/sms. For no credit (9), it says to top up and retry.
_VONAGE_ERRORS: dict[str, type[DeliveryError]] = {
    **dict.fromkeys(("2", "3", "6", "7", "12", "22", "29", "33"), RejectedError),
    **dict.fromkeys(("4", "8", "11", "14", "15", "32"), AccountRejectedError),
}
_CLICKSEND_ERRORS: dict[str, type[DeliveryError]] = {"INVALID_RECIPIENT": RejectedError}
# Slack answers a bot with 200, and gives one of these words in the body.
_SLACK_ERRORS: dict[str, type[DeliveryError]] = {
    **dict.fromkeys(("channel_not_found", "is_archived", "not_in_channel"), RejectedError),
    **dict.fromkeys(
        ("invalid_auth", "account_inactive", "token_revoked", "missing_scope"), AccountRejectedError
    ),
}


def send(service: Any, address: str, subject: str, text: str) -> None:
    """Send through the Apprise service of that address, or raise a `DeliveryError` with the reason.

    The service must have at most one target.
    """
    # Apprise takes these two services' refusals for success, since they come with status 200.
    if address.startswith("vonage://"):
        _send_by_vonage(service, address, f"{subject}\n{text}".strip())
    elif address.startswith("clicksend://") and service.targets:
        _send_by_clicksend(service, address, f"{subject}\n{text}".strip())
    else:
        _send_by_apprise(service, address, subject, text)


class _LastWarning(logging.Handler):
    """Apprise returns only `False` for a failure. This keeps what it logs about the cause."""

    text = ""
    response = ""
    exception: BaseException | None = None

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            self.text, self.exception = record.getMessage(), sys.exception()
        elif str(record.msg).startswith("Response Details"):
            self.response = record.getMessage()


def _send_by_apprise(service: Any, address: str, subject: str, text: str) -> None:
    warning = _LastWarning()
    service.logger = logging.Logger("apprise", logging.DEBUG)
    service.logger.addHandler(warning)
    # Apprise uses requests, which reads a variable of its own, and not SSL_CERT_FILE.
    if not os.environ.get("REQUESTS_CA_BUNDLE"):
        service.verify_certificate = os.environ.get("SSL_CERT_FILE") or True
    if service.notify(title=subject, body=text or subject, body_format="text"):
        return
    if isinstance(warning.exception, OSError):
        raise _build_connection_error(warning.exception)
    word = re.search(r'"error": ?"(\w+)"', warning.response)
    if word and address.startswith("slack://"):
        raise _SLACK_ERRORS.get(word[1], DeliveryError)(_quote_reason(word[1], address))
    code = re.search(r"error=(\d+)\.?$", warning.text)
    kind = _ERRORS_BY_STATUS.get(int(code[1]) if code else 0, DeliveryError)
    raise kind(_quote_reason(warning.text or _("It gave no reason."), address))


def _send_by_vonage(service: Any, address: str, text: str) -> None:
    form = {
        "api_key": service.apikey,
        "api_secret": service.secret,
        "from": service.source,
        "to": service.targets[0] if service.targets else service.source,
        "text": text,
        "type": "text" if text.isascii() else "unicode",
    }
    response = _post(service.notify_url, data=form)
    try:
        parts = response.json()["messages"]
        # A long text has a receipt for each part.
        receipt = next((part for part in parts if str(part["status"]) != "0"), parts[0])
    except (ValueError, LookupError, TypeError):
        raise _build_no_receipt_error(response, address) from None
    if (status := str(receipt["status"])) != "0":
        reason = str(receipt.get("error-text") or status)
        raise _VONAGE_ERRORS.get(status, DeliveryError)(_quote_reason(reason, address))


def _send_by_clicksend(service: Any, address: str, text: str) -> None:
    body = {"messages": [{"body": text, "to": f"+{service.targets[0]}"}]}
    response = _post(service.notify_url, json=body, auth=(service.user, service.password))
    try:
        status = str(response.json()["data"]["messages"][0]["status"])
    except (ValueError, LookupError, TypeError):
        raise _build_no_receipt_error(response, address) from None
    if status != "SUCCESS":
        raise _CLICKSEND_ERRORS.get(status, DeliveryError)(_quote_reason(status, address))


def _post(url: str, **request: Any) -> httpx.Response:
    try:
        return httpx.post(url, timeout=SECONDS_TO_ANSWER, **request)
    except httpx.HTTPError as error:
        raise _build_connection_error(error) from None


def _build_no_receipt_error(response: httpx.Response, address: str) -> DeliveryError:
    reason = _("It answered %(status)s, with no receipt.") % {"status": response.status_code}
    kind = _ERRORS_BY_STATUS.get(response.status_code, DeliveryError)
    return kind(_quote_reason(reason, address))


def _quote_reason(reason: str, address: str) -> str:
    """Quote the service's reason, without the address's password or any of its tokens."""
    for secret in re.findall(r"(?<=:)[^/:@]+(?=@)|[^/:@]{16,}", address):
        reason = reason.replace(unquote(secret), "…")
    return _("The service did not take it: %(reason)s") % {"reason": Truncator(reason).chars(300)}


def _build_connection_error(error: BaseException) -> DeliveryError:
    return DeliveryError(describe_refusal(error) or _("The service could not be reached."))
