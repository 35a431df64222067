"""List the alert rules that a user may subscribe to.

To add one, add an entry to `RULES`. A package above this one calls `register_rule` instead.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from datetime import datetime

from django.utils.translation import gettext, gettext_noop

from accounts.models import Role
from alerts.models import Subscription
from reports import wording

from . import facility_conditions, regional_conditions, specialty_conditions
from .snapshot import AlertSnapshot, ConditionResult, WatchedFacility

Evaluator = Callable[[AlertSnapshot, Subscription, Collection[int]], Iterator[ConditionResult]]
"""An evaluator yields a rule's results. Its last argument is the ids of the facilities to check."""


@dataclass(frozen=True)
class Rule:
    """A rule defines one kind of alert, how it is evaluated and who may subscribe to it."""

    label: str
    evaluate: Evaluator
    title: str = ""
    """This is the label with placeholders for a subscription's `beds` and `threshold`."""
    needs_beds: bool = False
    least_threshold: int = 0
    """This is the lowest threshold allowed, or 0 if the rule takes no number."""
    threshold_help: str = ""
    """If the rule has a default, so that its number may be left out, this explains both."""
    is_total: bool = False
    """If this is true, a change at one facility means that all of them are evaluated again."""
    follows_changes: bool = True
    must_be_seen_clear: bool = False
    """If this is true, a condition alerts only after it has once been seen not to hold."""
    role: Role = Role.VIEWER
    page: str = "board"
    """An alert that is not about a single facility links to this URL name."""
    suggested_to: Collection[Role] = ()

    @property
    def needs_threshold(self) -> bool:
        return bool(self.least_threshold) and not self.threshold_help


def _for_each_facility(
    evaluate: Callable[[WatchedFacility, Subscription, datetime], Iterator[ConditionResult]],
) -> Evaluator:
    """Return an evaluator that applies a single-facility check to each facility."""
    return lambda snapshot, subscription, ids: (
        result
        for facility in snapshot.facilities(ids)
        for result in evaluate(facility, subscription, snapshot.now)
    )


def _together(*evaluators: Evaluator) -> Evaluator:
    """Return an evaluator that yields the results of all these."""
    return lambda snapshot, subscription, ids: (
        result for evaluate in evaluators for result in evaluate(snapshot, subscription, ids)
    )


def _no_conditions(
    snapshot: AlertSnapshot, subscription: Subscription, ids: Collection[int]
) -> Iterator[ConditionResult]:
    """Evaluate a rule about an event, whose cause calls `notify_of_event` instead."""
    return iter(())


INCIDENT_OPENS = "incident"
DIVERSION = "diversion"

RULES = {
    INCIDENT_OPENS: Rule(
        gettext_noop("An incident opens"),
        _no_conditions,
        follows_changes=False,
        # A hospital hears of an incident when it is asked for its status or sent casualties.
        suggested_to=(Role.VIEWER, Role.CREW, Role.COMMANDER, Role.ADMIN),
    ),
    DIVERSION: Rule(
        gettext_noop("A diversion starts or ends"),
        _together(
            _for_each_facility(facility_conditions.diversion), specialty_conditions.diversion
        ),
        suggested_to=(Role.VIEWER, Role.CREW, Role.COMMANDER),
    ),
    "emergency": Rule(
        gettext_noop("A facility becomes critical, evacuates or locks down"),
        _for_each_facility(facility_conditions.emergency),
        suggested_to=(Role.VIEWER, Role.CREW, Role.COMMANDER, Role.ADMIN),
    ),
    "service_red": Rule(
        gettext_noop("A service becomes critical or unavailable"),
        _for_each_facility(facility_conditions.service_red),
    ),
    "few_beds": Rule(
        gettext_noop("Free beds at a facility fall under a number"),
        _for_each_facility(facility_conditions.few_beds),
        title=gettext_noop("%(beds)s at a facility fall under %(threshold)s free"),
        needs_beds=True,
        least_threshold=1,
    ),
    "few_beds_in_all": Rule(
        gettext_noop("Free beds across a region fall under a number"),
        regional_conditions.few_beds,
        title=gettext_noop("%(beds)s fall under %(threshold)s free in all"),
        needs_beds=True,
        least_threshold=1,
        is_total=True,
    ),
    "diversions": Rule(
        gettext_noop("A number of hospitals are on diversion at once"),
        regional_conditions.diversions,
        title=gettext_noop("%(threshold)s hospitals are on diversion at once"),
        least_threshold=2,
        is_total=True,
        suggested_to=(Role.COMMANDER,),
    ),
    "expiring": Rule(
        gettext_noop("A diversion is about to expire"),
        _together(_for_each_facility(facility_conditions.expiring), specialty_conditions.expiring),
        suggested_to=(Role.REPORTER,),
    ),
    # Imported history adds facilities that stopped reporting long ago, which must not alert.
    "overdue": Rule(
        gettext_noop("A report is overdue"),
        _for_each_facility(facility_conditions.overdue),
        must_be_seen_clear=True,
        suggested_to=(Role.REPORTER, Role.COMMANDER, Role.ADMIN),
    ),
    "feed_failing": Rule(
        gettext_noop("A feed is failing"),
        regional_conditions.failing_feeds,
        follows_changes=False,
        role=Role.ADMIN,
        page="overdue",
        suggested_to=(Role.ADMIN,),
    ),
}


def register_rule(name: str, rule: Rule) -> None:
    """Add a rule about data that this package cannot import. Call it from `AppConfig.ready`."""
    RULES[name] = rule


def describe_subscription(subscription: Subscription) -> str:
    """Return the translated title of a subscription, with its bed type and threshold."""
    rule = RULES[subscription.rule]
    if not (rule.title and subscription.threshold):
        return gettext(rule.label)
    beds = wording.reading_subject(subscription.beds) if rule.needs_beds else ""
    return gettext(rule.title) % {"beds": beds, "threshold": subscription.threshold}
