"""Tell the people who can act when a message fails for good, and record who is unreachable."""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.mail import is_mail_configured
from accounts.models import Role, User
from alerts.models import Channel, Message
from alerts.outbox import inbox_of, post
from facilities.access import reach_of
from facilities.models import Bounce, Facility

from .messages import AccountRejectedError, DeliveryError

NOTICE_KIND = "failure"
REPEAT_NOTICE_AFTER = timedelta(days=1)

ReachabilityListener = Callable[[Facility, datetime, datetime], None]
"""It gets the facility, the time at which the message to it was written, and the present time."""

_listeners: list[ReachabilityListener] = []


def register_reachability_listener(listener: ReachabilityListener) -> None:
    """Have a function called, under the write lock, when mail to staff fails or works again."""
    _listeners.append(listener)


def has_bounced(message: Message) -> bool:
    """Return whether the message is an email to an address whose previous one failed."""
    is_email = message.channel == Channel.EMAIL
    return is_email and Bounce.objects.filter(email=message.address.lower()).exists()


def record_delivery(message: Message, now: datetime) -> None:
    """Count the message's address as reachable again."""
    if has_bounced(message):
        Bounce.objects.filter(email=message.address.lower()).delete()
        _call_listeners(message, now)


def record_failure(message: Message, error: DeliveryError, now: datetime) -> None:
    """Count a staff member's address as unreachable, and tell whoever can correct it."""
    if message.staff_of and message.channel == Channel.EMAIL:
        Bounce.objects.get_or_create(email=message.address.lower())
        _call_listeners(message, now)
    if message.kind == NOTICE_KIND:
        return
    is_sites_account = message.channel in {Channel.EMAIL, Channel.SMS}
    if is_sites_account and isinstance(error, AccountRejectedError):
        _notify_site_admins(message, error, now)
    elif message.user is None:
        _notify_facility_admins(message, error, now)
    if message.user:
        subject = _("Messages to %(recipient)s are failing") % {"recipient": message.recipient}
        _notify(message.user, message, subject, str(error), reverse("alert-log"), now)


def _call_listeners(message: Message, now: datetime) -> None:
    if message.staff_of:
        for listener in _listeners:
            listener(message.staff_of, message.created_at, now)


def _notify_site_admins(message: Message, error: DeliveryError, now: datetime) -> None:
    if message.channel == Channel.EMAIL:
        subject = _("The mail server refuses this site's email")
    else:
        subject = _("The SMS gateway refuses this site's text messages")
    for admin in _list_admins(None):
        _notify(admin, message, subject, str(error), reverse("site-settings"), now)


def _notify_facility_admins(message: Message, error: DeliveryError, now: datetime) -> None:
    words = {"recipient": message.recipient, "facility": message.staff_of, "reason": error}
    if facility := message.staff_of:
        subject = _("Email to %(recipient)s at %(facility)s is failing") % words
        body = _("%(reason)s\nCall the facility, and correct the address.") % words
        path = reverse("admin:facilities_facility_change", args=[facility.pk])
    else:
        subject = _("Messages to %(recipient)s are failing") % words
        body, path = str(error), reverse("alert-log")
    for admin in _list_admins(facility):
        _notify(admin, message, subject, body, path, now)


def _list_admins(facility: Facility | None) -> list[User]:
    """Return the admins of the facility, or with no facility those of the whole site."""
    users = User.objects.filter(Q(is_superuser=True) | Q(grants__role=Role.ADMIN)).distinct()
    if facility:
        return [user for user in users if reach_of(user, Role.ADMIN).covers(facility)]
    return [user for user in users if reach_of(user, Role.ADMIN).site]


def _notify(user: User, failed: Message, subject: str, body: str, path: str, now: datetime) -> None:
    """Put a notice in the user's inbox, at most once a day, and email it unless that has failed."""
    recent = inbox_of(user).filter(kind=NOTICE_KIND, created_at__gt=now - REPEAT_NOTICE_AFTER)
    if recent.filter(subject__endswith=" ".join(subject.split())).exists():
        return
    post_notice = partial(post, now, subject, body, path=path, user=user, kind=NOTICE_KIND)
    post_notice()
    if user.email and user.email.lower() != failed.address.lower() and is_mail_configured():
        ids = [failed.staff_of_id] if failed.staff_of_id else []
        post_notice(email=user.email, facility_ids=ids)
