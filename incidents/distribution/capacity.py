"""Compute each facility's remaining capacity: its fresh counts, less casualties already sent."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import msgspec
from django.utils.translation import gettext as _

from facilities.models import FacilityQuerySet
from incidents.models import Incident
from incidents.requests.summary import drill_answers
from reports import wording
from reports.formats.times import format_time
from reports.status import FacilityStatus, status_now
from reports.status.commitments import Commitment
from reports.status.eligibility import Eligibility, Needs, assess
from reports.status.explanations import explain_barrier
from reports.status.merge import Readings
from reports.status.patients import is_childrens_hospital, is_pediatric
from reports.status.readings import Barrier, FacilityReadings
from reports.status.rules import TRIAGE_CAPACITY

from .committed import committed
from .flow import URGENCY


@dataclass(frozen=True)
class FacilityCapacity:
    """A capacity holds the room that one facility has left, or the reason that it has none."""

    colours: dict[str, int] = field(default_factory=lambda: dict.fromkeys(URGENCY, 0))
    """These are the places left for red, yellow and green. An unknown count gives no room."""
    beds: int | None = None
    """All colours share these free beds of the service. It is `None` if no bed is needed."""
    obstacle: str = ""
    """This explains why nobody can go there, in which case it has no places."""
    reported: Collection[str] = ()
    """These are the colours for which the facility reported a number."""
    taken: Mapping[str, int] = field(default_factory=dict)
    """These casualties, by colour and bed key, were sent and count against what it reported."""
    cautions: tuple[str, ...] = ()
    trauma_level: int | None = None
    """This is the level of a working trauma centre, or 0 if it states no level."""
    is_only_designated: bool = False
    """The trauma level is the registry's, and no report says that the service works."""
    for_children: bool = False
    """It is a children's hospital, and the casualties are not known to be children."""


def measure_capacity(
    facilities: FacilityQuerySet, needs: Needs, now: datetime, incident: Incident | None
) -> Iterator[tuple[FacilityStatus, FacilityCapacity]]:
    """Yield the status and remaining capacity of each active facility."""
    pks = dict(facilities.values_list("slug", "pk"))
    taken = committed(list(pks.values()), now, incident=incident)
    for status in load_statuses(facilities, now, incident):
        yield status, _compute_capacity(status, needs, taken.get(pks[status.id], {}), now)


def load_statuses(
    facilities: FacilityQuerySet, now: datetime, incident: Incident | None
) -> list[FacilityStatus]:
    """Return each active facility's status as the incident sees it: a drill adds its answers."""
    statuses = status_now(facilities, now).facilities
    if not (incident and incident.drill):
        return list(statuses)
    answers = drill_answers(incident)
    by_slug = {
        slug: answers[pk] for slug, pk in facilities.values_list("slug", "pk") if pk in answers
    }
    return [
        _overlay_drill_answers(live, by_slug[live.id], now) if live.id in by_slug else live
        for live in statuses
    ]


def _overlay_drill_answers(
    status: FacilityStatus, answers: Sequence[tuple[datetime, Readings]], now: datetime
) -> FacilityStatus:
    readings, stale = status.read_readings(), set(status.stale_keys)
    for at, answered in sorted(answers, key=lambda answer: answer[0]):
        for key, value in answered.items():
            if value is None:
                readings.pop(key, None)
            else:
                readings[key] = {**value, "at": format_time(at)}
        is_stale = now - at >= timedelta(seconds=status.stale_after)
        stale = stale.union(answered) if is_stale else stale.difference(answered)
    return msgspec.structs.replace(
        status,
        readings=msgspec.Raw(msgspec.json.encode(readings)),
        stale_keys=sorted(stale),
        stale=stale.issuperset(readings),
    )


def _compute_capacity(
    status: FacilityStatus, needs: Needs, taken: Mapping[str, int], now: datetime
) -> FacilityCapacity:
    eligibility = assess(status, needs, now)
    if eligibility is None:
        return FacilityCapacity(obstacle=_explain_unreported(needs))
    if obstacle := _find_obstacle(eligibility, needs):
        return FacilityCapacity(obstacle=obstacle)
    facility = eligibility.facility
    offered = facility.casualty_room()
    claimed = Commitment({**taken, eligibility.beds: taken.get(needs.beds, 0)})
    left = facility.with_commitment(claimed)
    colours = dict.fromkeys(URGENCY, 0) | left.casualty_room()
    beds = left.free_beds(eligibility.beds)
    if beds == 0:
        text = _("%(need)s: all are taken by casualties already sent")
        return FacilityCapacity(
            beds=0, obstacle=text % {"need": wording.reading_subject(needs.beds)}
        )
    if not any(colours.values()):
        if any(offered.values()):
            return FacilityCapacity(obstacle=_("Its capacity is taken by casualties already sent"))
        if facility.ed().status == "not_applicable":
            return FacilityCapacity(obstacle=_("It has no emergency department"))
        return FacilityCapacity(obstacle=_("Reports no room for casualties"))
    are_children = is_pediatric(*needs)
    trauma_level, is_only_designated = _rank_trauma_center(status, facility, are_children)
    return FacilityCapacity(
        colours,
        beds,
        reported=offered.keys(),
        taken=taken,
        cautions=tuple(caution.text for caution in eligibility.cautions),
        trauma_level=trauma_level,
        is_only_designated=is_only_designated,
        for_children=not are_children and is_childrens_hospital(status, facility),
    )


def _explain_unreported(needs: Needs) -> str:
    if not any(needs):
        return _("Has never reported")
    return _("%(need)s: not reported") % {
        "need": wording.reading_subject(needs.beds or needs.service)
    }


def _find_obstacle(eligibility: Eligibility, needs: Needs) -> str:
    """Return why the facility cannot take casualties, or "" if it can."""
    facility = eligibility.facility
    # With no need named, a missing count of casualties is the more useful thing to say.
    obstacles = [
        obstacle for obstacle in eligibility.obstacles if any(needs) or obstacle.code != "unknown"
    ]
    if obstacles:
        return "; ".join(reason.text for reason in obstacles)
    if facility.casualty_room():
        return ""
    if "unrecognized" in facility.get(TRIAGE_CAPACITY):
        return explain_barrier(facility, Barrier("unrecognized", TRIAGE_CAPACITY))
    if facility.is_stale(TRIAGE_CAPACITY):
        return _("Its count of casualties that it can take is stale")
    return _("Has not said how many casualties it can take")


def _rank_trauma_center(
    status: FacilityStatus, facility: FacilityReadings, are_children: bool
) -> tuple[int | None, bool]:
    """Return the level by which a trauma center ranks, and whether no report confirms it.

    The level is `None` if the facility is no trauma center, or reports that it is down.
    """
    if are_children and ("trauma.pediatric" in facility or status.pediatric_trauma_level):
        key, designated = "trauma.pediatric", status.pediatric_trauma_level
    else:
        key, designated = "trauma.adult", status.trauma_level
    # A designation does not lapse with its report's age, and it only ranks: it makes no room.
    service = facility.service(key)
    if service.state == "down" or service.barrier:
        return None, False
    level = facility.get(key).get("level")
    if service.state != "unknown":
        return int((designated or 0) if level is None else level), False
    return (designated, True) if designated else (None, False)
