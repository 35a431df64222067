"""Post a message as JSON, signed according to the Standard Webhooks specification."""

import asyncio
import json
import secrets
from base64 import b64encode
from typing import Any

import httpx
from django.utils import timezone
from django.utils.translation import gettext as _
from standardwebhooks import Webhook

from alerts.models import Destination, Message
from facilities.access import reach_of
from reports.exports import exercise_mark, export
from reports.feeds.guard import describe_refusal, guarded_client
from reports.feeds.headers import parse_retry_after
from reports.status import status_now

from .messages import (
    SECONDS_TO_ANSWER,
    DeliveryError,
    RejectedError,
    Send,
    UndeliverableError,
    build_message_url,
)


def generate_secret() -> str:
    """Return a random secret for signing webhooks."""
    return "whsec_" + b64encode(secrets.token_bytes(32)).decode()


def prepare(message: Message) -> Send:
    """Return a function that posts the message to its webhook, with a fresh signature."""
    if not message.destination:
        raise UndeliverableError(_("Its destination was removed."))
    now = timezone.now()  # Receivers refuse an old signature, so each try is signed afresh.
    event = {
        "type": message.kind or "message",
        "timestamp": message.created_at.isoformat(),
        "data": _build_payload(message, message.destination),
    }
    body = json.dumps(event)
    headers = {
        "Content-Type": "application/json",
        "webhook-id": str(message.pk),
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Webhook(message.destination.secret).sign(str(message.pk), now, body),
    }
    return lambda: asyncio.run(_post(message.address, headers, body))


def _build_payload(message: Message, destination: Destination) -> dict[str, Any]:
    """Return the event's data, listing only the facilities that the user may still see."""
    facilities = reach_of(destination.user).facilities().filter(pk__in=message.facility_ids)
    data = {
        "subject": message.subject,
        "body": message.body,
        "link": build_message_url(message) or None,
        "facilities": [{"id": facility.slug, "name": facility.name} for facility in facilities],
        **exercise_mark(),
    }
    if destination.attach_have:
        now = timezone.now()
        # The document is empty if none of the facilities has reported.
        data["have"] = export(status_now(facilities, now), "have2", now).data.decode() or None
    return data


async def _post(url: str, headers: dict[str, str], body: str) -> None:
    try:
        async with (
            asyncio.timeout(SECONDS_TO_ANSWER),
            guarded_client() as client,
            # Streaming means that the response's body, of whatever size, is never read.
            client.stream("POST", url, headers=headers, content=body) as response,
        ):
            _check_response(response)
    except TimeoutError:
        raise DeliveryError(_("The receiver did not answer in time.")) from None
    except (httpx.HTTPError, OSError) as error:
        reason = describe_refusal(error) or _("The receiver could not be reached.")
        raise DeliveryError(reason) from None
    except (httpx.InvalidURL, ValueError):
        raise UndeliverableError(_("The address is not valid.")) from None


def _check_response(response: httpx.Response) -> None:
    """Raise unless the receiver took the message. Only 410 is final, as the specification says."""
    if response.status_code == httpx.codes.GONE:
        raise RejectedError(_("The receiver answered 410: it takes no more messages."))
    if not response.is_success:
        reason = _("The receiver answered %(status)s.") % {"status": response.status_code}
        raise DeliveryError(reason, retry_after=parse_retry_after(response) or None)
