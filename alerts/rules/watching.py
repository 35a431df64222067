"""Evaluate subscriptions as reports arrive and time passes, and notify their subscribers.

Each condition's state is stored under the write lock, in the transaction that queues its alert.
Only a change of state is notified, so evaluating it again queues no duplicate alert.
"""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from threading import Event
from typing import NamedTuple

from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils import timezone

from accounts.prepared_queries import PreparedQuery
from alerts.models import Condition, Subscription
from facilities.models import Sequence
from reports.models import Change, Retraction, bulk

from .catalog import RULES
from .debounce import AlertState, advance, is_news
from .notifications import notify_subscribers
from .retractions import find_retracted
from .snapshot import AlertSnapshot, ConditionResult

TICK = timedelta(seconds=1)
SWEEP = timedelta(seconds=30)
_MARKED_AT_ONCE = 5000

_STATES = PreparedQuery(
    lambda: Condition.objects.values_list("subscription", "key", *AlertState._fields)
)


class _Transition(NamedTuple):
    subscription: Subscription
    result: ConditionResult
    state: AlertState
    is_news: bool
    is_first_sight: bool = False
    """The condition has no stored state yet, and needs one before it can alert."""


def watch_changes(stopping: Event) -> None:
    """Run `handle_changes` as a worker job, if any change or undo is waiting."""
    changed = Change.objects.filter(handled=False).values("facility")
    if changed.union(Retraction.objects.values("facility"), all=True).exists():
        handle_changes(timezone.now())


def watch_clock(stopping: Event) -> None:
    """Run `sweep` as a worker job."""
    sweep(timezone.now())


def handle_changes(now: datetime) -> None:
    """Evaluate the subscriptions that cover changed facilities, and queue their alerts.

    Changes only say where to look. The current status is evaluated, so imported history causes no
    alert. Only subscriptions with something new are evaluated again under the write lock.
    """
    # Changes are numbered in the order of their commits, so a later one waits for the next run.
    last = Change.objects.filter(handled=False).aggregate(last=Max("pk"))["last"] or 0
    waiting = Change.objects.filter(handled=False, pk__lte=last)
    changed = frozenset(waiting.values_list("facility", flat=True).distinct())
    rule_names = [name for name, rule in RULES.items() if rule.follows_changes]
    subscriptions = _load_subscriptions().filter(rule__in=rule_names)
    outdated_ids = _evaluate_without_lock(subscriptions.all(), now, changed)
    with transaction.atomic():
        Sequence.lock()  # No other worker sends a duplicate alert.
        if retracted := frozenset(Retraction.objects.values_list("facility", flat=True)):
            withdrawals = [
                _Transition(subscription, result, AlertState(cleared_at=now), is_news=True)
                for subscription, result in find_retracted(subscriptions, now)
            ]
            _store_and_notify(withdrawals, now)
            Retraction.objects.all().delete()
        else:
            subscriptions = subscriptions.filter(pk__in=outdated_ids)
        _store_and_notify(list(_find_transitions(subscriptions, now, changed | retracted)), now)
    _mark_handled(waiting)


def _mark_handled(changes: QuerySet[Change]) -> None:
    """Mark changes a batch at a time and without the write lock, so that reporters need not wait.

    A change that a writer holds is skipped. It is evaluated again, which does no harm.
    """
    batch = changes.select_for_update(skip_locked=True).order_by().values("pk")[:_MARKED_AT_ONCE]
    marked = _MARKED_AT_ONCE
    while marked == _MARKED_AT_ONCE:
        with transaction.atomic():
            marked = Change.objects.filter(pk__in=batch).update(handled=True)


def sweep(now: datetime) -> None:
    """Evaluate every subscription, to catch what time alone changes, such as an overdue report.

    The write lock is taken only if a condition has changed, so reporters seldom wait.
    """
    if outdated_ids := _evaluate_without_lock(_load_subscriptions(), now):
        with transaction.atomic():
            Sequence.lock()
            outdated = _load_subscriptions().filter(pk__in=outdated_ids)
            _store_and_notify(list(_find_transitions(outdated, now)), now)


def record_initial_state(subscription: Subscription, now: datetime) -> None:
    """Store a new subscription's conditions without alerting.

    The caller holds `Sequence.lock()`.
    """
    _store_conditions(_find_transitions([subscription], now, is_new=True))


def _load_subscriptions() -> QuerySet[Subscription]:
    return Subscription.objects.select_related("user", "facility", "region")


def _evaluate_without_lock(
    subscriptions: Iterable[Subscription], now: datetime, changed: frozenset[int] | None = None
) -> set[int]:
    """Return the ids of the subscriptions that must be evaluated again under the write lock.

    Conditions that are seen for the first time are stored here, since a large import brings
    thousands. They alert nobody, and replace no state that another worker has stored.
    """
    transitions = list(_find_transitions(subscriptions, now, changed))
    for batch in bulk.batches((each for each in transitions if each.is_first_sight), 500):
        Condition.objects.bulk_create([*map(_build_condition, batch)], ignore_conflicts=True)
    return {each.subscription.pk for each in transitions if not each.is_first_sight}


def _find_transitions(
    subscriptions: Iterable[Subscription],
    now: datetime,
    changed: frozenset[int] | None = None,
    *,
    is_new: bool = False,
) -> Iterator[_Transition]:
    """Yield a transition for each condition whose stored state is out of date."""
    snapshot = AlertSnapshot(now)
    for subscription in subscriptions:
        rule = RULES[subscription.rule]
        ids = snapshot.covered_by(subscription, rule.role)
        if changed is not None:
            if ids.isdisjoint(changed):
                continue
            ids = ids if rule.is_total else ids & changed
        results = list(rule.evaluate(snapshot, subscription, ids))
        rows = _STATES.rows(subscription=subscription.pk, key=[result.key for result in results])
        states = {key: AlertState(*fields) for _, key, *fields in rows}
        for result in results:
            if rule.must_be_seen_clear and result.key not in states:
                if result.holds is not None and (is_new or not result.holds):
                    state = AlertState(result.holds)
                    yield _Transition(subscription, result, state, False, is_first_sight=True)
                continue
            before = states.get(result.key, AlertState())
            if (after := advance(before, result.holds, result.lapses_at, now)) != before:
                yield _Transition(subscription, result, after, is_news(before, after, now))


def _store_and_notify(transitions: list[_Transition], now: datetime) -> None:
    _store_conditions(transitions)
    news = [(each.subscription, each.result) for each in transitions if each.is_news]
    notify_subscribers(news, now)


def _build_condition(transition: _Transition) -> Condition:
    subscription, key = transition.subscription, transition.result.key
    return Condition(subscription=subscription, key=key, **transition.state._asdict())


def _store_conditions(transitions: Iterable[_Transition]) -> None:
    Condition.objects.bulk_create(
        [*map(_build_condition, transitions)],
        update_conflicts=True,
        unique_fields=["subscription", "key"],
        update_fields=AlertState._fields,
    )
