"""Define the delivery errors, and build the link and text that every channel sends."""

from collections.abc import Callable
from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.mail import build_site_url
from alerts.models import Message
from reports.wording import time_text

Send = Callable[[], None]
"""A channel's `prepare` returns one. It runs in its own thread and must not use the database."""

SECONDS_TO_ANSWER = 15
LATE_AFTER = timedelta(minutes=5)


class DeliveryError(Exception):
    """An attempt failed and may be retried. The text is logged, so it holds no credential."""

    def __init__(self, *args: object, retry_after: timedelta | None = None) -> None:
        """`retry_after` is how long the receiver asked us to wait, if it did."""
        super().__init__(*args)
        self.retry_after = retry_after


class UndeliverableError(DeliveryError):
    """The message can never be delivered, so it is not retried."""


class RejectedError(UndeliverableError):
    """The receiver refused the message for good. It is not retried, and its owner is told."""


class AccountRejectedError(RejectedError):
    """The service refused the sender's account, so it would refuse any other recipient too."""


def build_message_url(message: Message) -> str:
    """Return the full URL of the message's link, or "" if it has none."""
    return build_site_url(message.path) if message.path else ""


def build_message_text(message: Message, body: str) -> str:
    """Return the body followed by the link.

    A delayed message starts with a notice, since it may arrive after one that superseded it.
    """
    delay_notice = ""
    if timezone.now() - message.created_at > LATE_AFTER:
        delay_notice = _("This message was delayed. It is from %(time)s.")
        delay_notice %= {"time": time_text(message.created_at)}
    return "\n\n".join(filter(None, [delay_notice, body.strip(), build_message_url(message)]))
