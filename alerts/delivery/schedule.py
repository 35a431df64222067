"""Schedule deliveries and retries. Messages are leased, so that any worker may send them."""

import random
from datetime import datetime, timedelta
from itertools import cycle
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet

from alerts.models import Channel, Message
from facilities.models import Sequence

from . import outcomes
from .messages import DeliveryError, RejectedError, UndeliverableError

TICK = timedelta(seconds=1)
LEASE = timedelta(seconds=30)
"""A lease outlasts a delivery run. The messages of a dead worker wait this long."""
BATCH = 200
RECEIVERS = 20
"""One tick contacts at most this many receivers, besides the mail server."""
MAIL_CONNECTIONS = 3
"""All workers together open this many at most, which is what Exchange Online allows a mailbox."""
FIRST_RETRY = timedelta(seconds=5)
LONGEST_RETRY = timedelta(minutes=15)
LONGEST_RETRY_AFTER = timedelta(days=1)
"""A receiver that asks for a longer pause gets this one."""
GIVE_UP_AFTER = timedelta(days=3)


def claim(lease: UUID, now: datetime) -> list[list[Message]]:
    """Lease the due messages, and return them in queues that can be sent in parallel.

    There is a queue for each free mail connection, and for each other receiver that no worker is
    sending to. All messages to one address are in one queue.
    """
    waiting = Message.objects.filter(state=Message.State.WAITING)
    leased = waiting.filter(leased_until__gt=now)
    due = waiting.filter(due_at__lte=now).exclude(leased_until__gt=now)
    due = due.exclude(address__in=leased.values("address")).order_by("due_at", "created_at")
    if not due.exists():  # An idle tick takes no write lock.
        return []
    with transaction.atomic():
        queues = _queue_mail(due.filter(channel=Channel.EMAIL), leased)
        queues += _group_by_address(due.exclude(channel=Channel.EMAIL))[:RECEIVERS]
        for queue in queues:
            for message in queue:
                message.lease = lease
            Message.objects.filter(pk__in=[message.pk for message in queue]).update(
                lease=lease, leased_until=now + LEASE, mail_connection=queue[0].mail_connection
            )
    return queues


def _group_by_address(due: QuerySet[Message]) -> list[list[Message]]:
    queues: dict[str, list[Message]] = {}
    for message in due.select_for_update(skip_locked=True)[:BATCH]:
        queues.setdefault(message.address, []).append(message)
    return list(queues.values())


def _queue_mail(due: QuerySet[Message], leased: QuerySet[Message]) -> list[list[Message]]:
    """Deal the due emails out to the connections that no worker is using."""
    if not due.exists():
        return []
    Sequence.lock()  # Two workers must not both find a connection free.
    in_use = set(leased.values_list("mail_connection", flat=True))
    queues: dict[int, list[Message]] = {n: [] for n in range(MAIL_CONNECTIONS) if n not in in_use}
    for number, messages in zip(cycle(queues), _group_by_address(due), strict=False):
        for message in messages:
            message.mail_connection = number
        queues[number] += messages
    return [queue for queue in queues.values() if queue]


def release(lease: UUID, messages: list[Message]) -> None:
    """Release the lease on messages that were not sent. They are still due."""
    leased = Message.objects.filter(lease=lease, pk__in=[message.pk for message in messages])
    leased.update(lease=None, leased_until=None)


@transaction.atomic
def record(message: Message, error: DeliveryError | None, now: datetime) -> None:
    """Record the result of a delivery attempt, unless another worker now holds the lease.

    A failed message is retried with exponential backoff until `GIVE_UP_AFTER` has passed, unless
    the receiver refused it for good.
    """
    state = _choose_state(message, error, now)
    times: dict[str, datetime] = {}
    if state == Message.State.DELIVERED:
        times["delivered_at"] = now
    elif state == Message.State.WAITING:
        times["due_at"] = now + _choose_pause(message.attempts)
    if state == Message.State.FAILED or outcomes.has_bounced(message):
        Sequence.lock()  # As in `claim`, it is taken before any message's row.
    is_ours = Message.objects.filter(pk=message.pk, lease=message.lease).update(
        state=state,
        attempts=message.attempts + 1,
        last_error=str(error or message.last_error),
        lease=None,
        leased_until=None,
        **times,
    )
    if not is_ours:
        return
    if error is None:
        outcomes.record_delivery(message, now)
    elif state == Message.State.FAILED:
        outcomes.record_failure(message, error, now)
    elif error.retry_after:
        _postpone(message.address, now + min(error.retry_after, LONGEST_RETRY_AFTER))


def _choose_state(message: Message, error: DeliveryError | None, now: datetime) -> Message.State:
    if error is None:
        return Message.State.DELIVERED
    if isinstance(error, RejectedError):
        return Message.State.FAILED
    if isinstance(error, UndeliverableError):
        return Message.State.NOT_SENT
    is_too_old = message.attempts and now - message.created_at > GIVE_UP_AFTER
    return Message.State.FAILED if is_too_old else Message.State.WAITING


def _choose_pause(attempts: int) -> timedelta:
    """Return the backoff, with jitter so that messages that failed together do not retry so."""
    longest: timedelta = min(FIRST_RETRY * 2 ** min(attempts, 10), LONGEST_RETRY)
    return longest * random.uniform(0.5, 1)


def _postpone(address: str, until: datetime) -> None:
    """Hold back everything that waits for a receiver that asked for a pause."""
    waiting = Message.objects.filter(state=Message.State.WAITING, address=address)
    waiting.filter(due_at__lt=until).update(due_at=until)
