"""Deliver due messages, to all receivers in parallel and to each receiver in order."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field
from threading import Event, Thread
from uuid import uuid4

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.mail import MailConnection
from accounts.secrets import describe_unreadable, is_unreadable
from alerts.access import find_permitted_topics, find_refusal
from alerts.models import Channel, Message
from alerts.outbox import shorten_digest

from . import chat, mail, schedule, sms, webhook
from .messages import SECONDS_TO_ANSWER, DeliveryError, Send, UndeliverableError

logger = logging.getLogger(__name__)

SECONDS_TO_START = 5
"""After this many seconds, the rest of a receiver's queue is left for a later run."""
RUN_SECONDS = SECONDS_TO_START + SECONDS_TO_ANSWER + 1
_SECONDS_TO_HANG_UP = 1

_CHANNELS = {
    Channel.SMS: sms.prepare,
    Channel.APPRISE: chat.prepare,
    Channel.WEBHOOK: webhook.prepare,
}


@dataclass
class _Queue:
    """A queue's messages are sent one after another. Its emails share a connection."""

    messages: list[Message]
    connection: MailConnection = field(default_factory=MailConnection)


def deliver_due(stopping: Event) -> None:
    """Claim the messages that are due, send them, and record the result of each attempt."""
    lease, started = uuid4(), time.monotonic()
    queues = map(_Queue, schedule.claim(lease, timezone.now()))
    sending = {_start_attempt(queue): queue for queue in queues}
    while sending and not stopping.is_set():
        done, _pending = wait(sending, timeout=0.2, return_when=FIRST_COMPLETED)
        seconds = time.monotonic() - started
        for attempt in list(sending) if seconds > RUN_SECONDS else done:
            queue, error = sending.pop(attempt), _get_error(attempt)
            message = queue.messages.pop(0)
            must_pause = error is not None and error.retry_after
            if queue.messages and seconds < SECONDS_TO_START and not must_pause:
                schedule.record(message, error, timezone.now())
                sending[_start_attempt(queue)] = queue
                continue
            # Another worker may connect as soon as the leases end, so hang up first.
            wait([_start_thread(queue.connection.close)], timeout=_SECONDS_TO_HANG_UP)
            schedule.record(message, error, timezone.now())
            schedule.release(lease, queue.messages)
    for queue in sending.values():
        schedule.release(lease, queue.messages)


def _start_attempt(queue: _Queue) -> Future[None]:
    """Start sending the queue's first message, and return the attempt's future."""
    try:
        return _start_thread(_prepare_send(queue.messages[0], queue.connection))
    except Exception as error:  # One message's fault must not stop the others.
        attempt: Future[None] = Future()
        attempt.set_exception(error)
        return attempt


def _start_thread(work: Callable[[], None]) -> Future[None]:
    """Start the work in a daemon thread, and return its future.

    A thread pool is not used, because its hung threads would keep the process from stopping.
    """
    future: Future[None] = Future()

    def run() -> None:
        try:
            work()
        except Exception as error:
            future.set_exception(error)
        else:
            future.set_result(None)

    Thread(target=run, daemon=True).start()
    return future


def _prepare_send(message: Message, connection: MailConnection) -> Send:
    """Check the recipient's permission again, and return the function that sends the message."""
    if refusal := find_refusal(message):
        raise UndeliverableError(refusal)
    if is_unreadable(message.address):
        raise DeliveryError(describe_unreadable(_("The destination")))
    if message.user and len(message.topics) > 1:
        topics = find_permitted_topics(message, message.user)
        if topics != message.topics:
            shorten_digest(message, topics)
    if message.channel == Channel.EMAIL:
        return mail.prepare(message, connection)
    return _CHANNELS[Channel(message.channel)](message)


def _get_error(attempt: Future[None]) -> DeliveryError | None:
    """Return the attempt's error, or `None` if it succeeded. An unfinished one has timed out."""
    if not attempt.done():
        return DeliveryError(_("The receiver did not answer in time."))
    error = attempt.exception()
    if error is None or isinstance(error, DeliveryError):
        return error
    logger.error("A message could not be sent.", exc_info=error)
    return DeliveryError(_("Something went wrong on this site. The server's log has the cause."))
