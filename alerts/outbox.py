"""Queue messages for `alerts.delivery`, build digests, list inboxes and delete old messages."""

from collections.abc import Iterable, Sequence
from copy import copy
from datetime import datetime, timedelta
from threading import Event
from uuid import uuid4

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.models import User
from facilities.models import Facility

from .models import Channel, Destination, Message, Topic

KEPT_FOR = timedelta(days=90)
MAX_DIGEST_LINES = 50


def post(
    now: datetime,
    subject: str,
    body: str,
    *,
    path: str = "",
    user: User | None = None,
    destination: Destination | None = None,
    email: str = "",
    facility_ids: Iterable[int] = (),
    kind: str = "",
    topics: Iterable[Topic] = (),
    staff_of: Facility | None = None,
) -> None:
    """Queue a message to `destination`, else to `email`, else to the inbox of `user`.

    Call it in the transaction that records the cause, so that neither is kept without the other. A
    report link belongs in `path`, never in `body`, which the log shows. `topics` and `staff_of` say
    what access the recipient must still have at delivery.
    """
    if destination:
        user, channel, address = destination.user, destination.channel, destination.address
    elif email:
        channel, address = Channel.EMAIL, email
    elif user:
        channel, address = Channel.APP, ""
    else:
        raise ValueError("A message needs a destination, an email address or a user.")
    subject, body = _mark_exercise(subject), _mark_exercise(body)
    in_app = channel == Channel.APP
    Message.objects.create(
        user=user,
        destination=destination,
        channel=channel,
        address=address,
        kind=kind,
        subject=" ".join(subject.split()),
        body=body,
        path=path,
        facility_ids=list(facility_ids),
        topics=list(topics),
        staff_of=staff_of,
        created_at=now,
        due_at=now,
        state=Message.State.DELIVERED if in_app else Message.State.WAITING,
        delivered_at=now if in_app else None,
    )


def build_digest(topics: Sequence[Topic]) -> tuple[str, str]:
    """Return the subject and body of one message that lists many alerts."""
    lines = [f"{topic['sentence']}." for topic in topics[:MAX_DIGEST_LINES]]
    if more := len(topics) - len(lines):
        lines.append(_("And %(count)s more; see the board.") % {"count": more})
    subject = ngettext("%(count)s alert", "%(count)s alerts at once", len(topics))
    return subject % {"count": len(topics)}, "\n".join(lines)


def shorten_digest(message: Message, topics: list[Topic]) -> None:
    """Rewrite a waiting digest so that it has only these topics."""
    message.subject, message.body = map(_mark_exercise, build_digest(topics))
    message.topics = topics
    message.save(update_fields=["subject", "body", "topics"])


@transaction.atomic
def split_by_target(message: Message, targets: Sequence[str]) -> None:
    """Give a waiting message the first target, and queue a copy of it for each of the others."""
    message.target, *others = targets
    if not Message.objects.filter(pk=message.pk, target="").update(target=message.target):
        return  # Another worker has split it.
    for target in others:
        sibling = copy(message)
        sibling.id, sibling.target = uuid4(), target
        sibling.lease = sibling.leased_until = None
        sibling.save(force_insert=True)


def _mark_exercise(text: str) -> str:
    return _("EXERCISE: %(text)s") % {"text": text} if settings.EXERCISE else text


def inbox_of(user: User) -> QuerySet[Message]:
    """Return the user's in-app messages."""
    return user.alert_messages.filter(channel=Channel.APP)


def unread_by(user: User) -> QuerySet[Message]:
    """Return the user's unread in-app messages."""
    return inbox_of(user).filter(read_at=None)


def discard_old(stopping: Event) -> None:
    """Delete messages past the retention period, except those still waiting to be sent."""
    old = Message.objects.filter(created_at__lt=timezone.now() - KEPT_FOR)
    old.exclude(state=Message.State.WAITING).delete()
