"""Reconstruct facilities' readings as of a past moment."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from operator import attrgetter
from typing import Any

from django.db.models import Expression, OuterRef, QuerySet, Subquery

from facilities.models import FacilityQuerySet
from reports.models import Change, KeySet, Report

from .merge import FacilityState, TotalJump

Facilities = FacilityQuerySet | Collection[int]


def deciding_reports(
    facilities: Facilities,
    moment: datetime | Expression,
    after: datetime | Expression | None = None,
    **conditions: Any,
) -> QuerySet[Report]:
    """Return the few reports that, applied in order, give the status at a moment.

    With `after`, return only those that must be applied to the status at that earlier moment.
    With `conditions`, only the reports that meet them count.
    """
    latest = Report.objects.filter(
        facility=OuterRef("facility"),
        key_set=OuterRef("digest"),
        reported_at__lte=moment,
        **conditions,
    ).order_by(*(f"-{name}" for name in Report.MERGE_ORDER))
    if after:
        latest = latest.filter(reported_at__gt=after)
    key_sets = KeySet.objects.filter(facility__in=facilities)
    # Without `distinct`, PostgreSQL makes each lookup twice.
    ids = key_sets.values(report=Subquery(latest.values("pk")[:1])).distinct()
    return Report.objects.filter(pk__in=ids).order_by(*Report.MERGE_ORDER)


def readings_at(facilities: Facilities, moment: datetime) -> defaultdict[int, FacilityState]:
    """Return each facility's state at a moment, without the marks on surprising counts."""
    states: defaultdict[int, FacilityState] = defaultdict(FacilityState)
    reports = deciding_reports(facilities, moment)
    for facility_id, at, readings in reports.values_list("facility", "reported_at", "readings"):
        states[facility_id].lay_over(at, readings)
    return states


def states_at(facilities: Facilities, moment: datetime) -> defaultdict[int, FacilityState]:
    """Return each facility's state at a moment, by id, leaving out any with no report by then."""
    states = readings_at(facilities, moment)
    # Given a time to filter or sort by, SQLite walks every change instead of the few jumps.
    jumps = Change.objects.filter(facility__in=facilities, jump=True)
    for change in sorted(jumps, key=attrgetter("at")):
        if change.at <= moment:
            jump = TotalJump(change.at, change.before["baseline"], change.after["baseline"])
            states[change.facility_id].jumps[change.key] = jump
    return states
