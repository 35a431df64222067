"""Start subscriptions, suggest those that suit a person's role, and turn them on for a new user."""

from collections.abc import Iterable
from datetime import datetime
from threading import Event

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from alerts.models import Destination, Subscription
from facilities.access import highest_role
from facilities.models import NewAccount, Sequence

from .catalog import RULES
from .watching import record_initial_state

_SUGGESTED_THRESHOLD = 3
_IDENTIFYING_FIELDS = ("user_id", "rule", "facility_id", "region_id", "beds", "threshold")


@transaction.atomic
def subscribe(
    wanted: Subscription, now: datetime, destinations: Iterable[Destination] = ()
) -> Subscription:
    """Save and return a subscription. A duplicate only updates where the first is delivered."""
    Sequence.lock()
    lookup = {name: getattr(wanted, name) for name in _IDENTIFYING_FIELDS}
    subscription = Subscription.objects.filter(**lookup).first() or wanted
    is_new = subscription.pk is None
    subscription.by_email = wanted.by_email
    subscription.save()
    subscription.destinations.set(destinations)
    if is_new:
        record_initial_state(subscription, now)
    return subscription


@transaction.atomic
def unsubscribe(subscription: Subscription) -> None:
    """Delete the subscription and its conditions."""
    Sequence.lock()  # A worker may be storing its conditions.
    subscription.delete()


def suggest_subscriptions(user: User) -> list[Subscription]:
    """Return unsaved subscriptions to the rules that suit the user's role and are not yet on."""
    role = highest_role(user)
    followed = set(user.subscriptions.values_list("rule", flat=True))
    return [
        Subscription(
            user=user,
            rule=name,
            threshold=_SUGGESTED_THRESHOLD if rule.needs_threshold else 0,
            by_email=bool(user.email),
        )
        for name, rule in RULES.items()
        if role in rule.suggested_to and name not in followed
    ]


@transaction.atomic
def subscribe_to_suggestions(user: User, now: datetime) -> None:
    """Turn on the alerts that suit the user's role."""
    Sequence.lock()
    for suggestion in suggest_subscriptions(user):
        subscribe(suggestion, now)


def subscribe_if_new(user: User, now: datetime) -> None:
    """Turn on a new user's suggested alerts. It happens once, so what they turn off stays off."""
    waiting = NewAccount.objects.filter(user=user)
    if waiting.exists():
        with transaction.atomic():
            Sequence.lock()
            was_waiting, _counts = waiting.delete()
            if was_waiting:
                subscribe_to_suggestions(user, now)


def subscribe_new_users(stopping: Event) -> None:
    """Run `subscribe_if_new` as a worker job.

    An invited person waits until they accept, so that no alert is mailed to a mistyped address.
    """
    for account in NewAccount.objects.in_use().select_related("user"):
        if stopping.is_set():
            return
        subscribe_if_new(account.user, timezone.now())
