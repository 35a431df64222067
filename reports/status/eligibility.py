"""Decide whether a facility is eligible to take a patient with given needs, and if not, why."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from django.utils.translation import gettext as _
from msgspec import Struct

from reports import wording
from reports.formats.report import Value

from . import rules
from .commitments import NO_COMMITMENT, Commitment
from .explanations import condition_label, explain_barrier, explain_partial, with_reason
from .patients import Patient, is_childrens_hospital
from .readings import Barrier, FacilityReadings
from .snapshots import FacilityStatus
from .traffic import TRAFFIC, traffic_word

CAUTION_AGE = timedelta(hours=4)
"""Good news that is older than this still counts, but comes with a caution."""

Code = Literal[
    rules.BarrierCode,
    "diversion_expired",
    "stale",
    "unknown",
    "advisory",
    "suspended",
    "limited",
    "doubtful",
    "no_ed",
    "old",
    "childrens_hospital",
    "designated",
]


class Needs(NamedTuple):
    """Names what a patient needs by full keys, such as `service.burn_unit` and `beds.burn`.

    An empty key means that there is no such need.
    """

    service: str = ""
    beds: str = ""


class Reason(Struct, frozen=True):
    code: Code
    text: str


@dataclass
class Eligibility:
    """Holds the result of `assess`: the obstacles, the cautions and the evidence for them."""

    facility: FacilityReadings
    obstacles: list[Reason] = field(default_factory=list)
    """These are reasons not to send the patient. A facility with none is recommended."""
    cautions: list[Reason] = field(default_factory=list)
    """These are warnings for a crew that goes there."""
    services: list[str] = field(default_factory=list)
    """These are the keys of the services that were checked."""
    bed_keys: list[str] = field(default_factory=list)
    """For each bed type needed, this has the key of the reading that decides it, or ""."""
    trauma_level: int | None = None
    """This is the reported or else the designated level, if the patient needs a least one."""
    evidence: list[str] = field(default_factory=list)
    """These are the keys of the readings on which the answer rests."""

    @property
    def service(self) -> str:
        """Return the key of the reading that decides the first service, if any does."""
        return self.facility.service(self.services[0]).key if self.services else ""

    @property
    def beds(self) -> str:
        """Return the key of the reading that decides the first bed type, if any does."""
        return next(iter(self.bed_keys), "")

    @property
    def readings(self) -> dict[str, Value]:
        return dict(self.facility.values)

    @property
    def stale_keys(self) -> list[str]:
        return sorted(self.facility.stale_keys)

    @property
    def free_beds(self) -> int | None:
        """Return the free beds of the first type: negative over capacity, `None` if unknown."""
        free, barrier = self.facility.beds(self.beds)
        return free if free is None or barrier else self.facility.count_left(self.beds)

    @property
    def as_of(self) -> str | None:
        """Return the time of the oldest reading on which the answer rests."""
        return min((self.facility.get(key)["at"] for key in self.evidence), default=None)

    def has_caution(self, code: Code) -> bool:
        return any(caution.code == code for caution in self.cautions)

    def add_obstacle(self, code: Code, text: str) -> None:
        _add_reason(self.obstacles, Reason(code, text))

    def add_caution(self, code: Code, text: str, key: str = "") -> None:
        _add_reason(self.cautions, Reason(code, with_reason(self.facility, key, text)))

    def add_barrier(self, barrier: Barrier) -> None:
        is_expired = self.facility.has_expired(barrier.key)
        code: Code = "diversion_expired" if is_expired else barrier.code
        self.add_obstacle(code, explain_barrier(self.facility, barrier))


def assess(status: FacilityStatus, needs: Needs, now: datetime) -> Eligibility | None:
    """Return a facility's eligibility, or `None` if it reports nothing of what is needed.

    The status must come from a snapshot that was taken for `now`.
    """
    services, beds = ((key,) if key else () for key in needs)
    return _assess_needs(status, Patient(services, beds), now, NO_COMMITMENT)


def assess_patient(
    status: FacilityStatus, patient: Patient, now: datetime, commitment: Commitment
) -> Eligibility | None:
    """Return what `assess` does, for all of one patient's needs and with cautions for their age.

    It is also `None` for a facility that lacks the trauma level. The room that `commitment` takes
    is not free.
    """
    if not (result := _assess_needs(status, patient, now, commitment)):
        return None
    facility = result.facility
    if not patient.is_child and is_childrens_hospital(status, facility):
        text = _("Children’s hospital. Call before you bring an adult")
        result.add_caution("childrens_hospital", text)
    if patient.age == "child" and not result.obstacles:
        if barrier := facility.service(rules.PEDIATRICS).barrier:
            result.add_caution("limited", explain_barrier(facility, barrier))
        if rules.TRAUMA_SERVICE in result.services and not patient.trauma_level:
            result.add_caution("limited", _("No report of pediatric trauma care"))
    return result


def _assess_needs(
    status: FacilityStatus, patient: Patient, now: datetime, commitment: Commitment
) -> Eligibility | None:
    facility = FacilityReadings.of(status, now, commitment)
    result = Eligibility(
        facility,
        services=[_choose_service_key(facility, key, patient) for key in patient.services],
        bed_keys=[_choose_beds_key(facility, key) for key in patient.beds],
    )
    deciding = [*(facility.service(key).key for key in result.services), *result.bed_keys]
    result.evidence = [key for key in deciding if key]
    units = [facility.service(rules.service_of_beds(key)) for key in patient.beds]
    has_unit = any(unit.key and unit.state != "down" for unit in units)
    if not facility.values or (patient.needs and not (result.evidence or has_unit)):
        return None

    _check_facility(result)
    if patient.is_child:
        for barrier in facility.child_barriers():
            result.add_barrier(barrier)
    for key in result.services:
        _check_service(result, key)
    for wanted, key in zip(patient.beds, result.bed_keys, strict=True):
        _check_beds(result, wanted, key)
        if key in status.surprises:
            result.add_caution("doubtful", _("The count is surprising; confirm it by phone"))
    if patient.trauma_level:
        designated = status.pediatric_trauma_level if patient.is_child else status.trauma_level
        _check_trauma(result, patient.trauma_key, designated)
        if not 0 < (result.trauma_level or 0) <= patient.trauma_level:
            return None
    if not patient.needs and not result.evidence:
        _check_any_care(result)
    _check_age(result)
    return result


def _add_reason(reasons: list[Reason], reason: Reason) -> None:
    if reason not in reasons:
        reasons.append(reason)


def _choose_service_key(facility: FacilityReadings, wanted: str, patient: Patient) -> str:
    """Return the service's own key, or for an injured child the pediatric one, if reported."""
    is_injured_child = wanted == rules.TRAUMA_SERVICE and patient.age == "child"
    return patient.trauma_key if is_injured_child and patient.trauma_key in facility else wanted


def _choose_beds_key(facility: FacilityReadings, wanted: str) -> str:
    """Return the bed type's own key, or that of its main part where only that is known."""
    keys = [key for key in (wanted, rules.MAIN_PART.get(wanted, "")) if key in facility]
    return min(keys, key=lambda key: facility.free_beds(key) is None, default="")


def _check_facility(result: Eligibility) -> None:
    facility = result.facility
    for barrier in (*facility.barriers(), *facility.ed_barriers()):
        result.add_barrier(barrier)
    for key in (*rules.FACILITY_KEYS, "ed.status"):
        if rules.is_limited(key, facility.get(key)):
            result.add_caution("limited", condition_label(facility, key), key)
    ed = facility.ed()
    if ed.status != "advisory":
        return
    if ed.suspended:
        word = traffic_word("closed", expired=ed.expired, suspended=True)
        result.add_caution("suspended", word, TRAFFIC)
    elif facility.get(ed.key).get("status") == "advisory":
        result.add_caution("advisory", traffic_word("advisory", expired=ed.expired), TRAFFIC)
    else:
        result.add_caution("limited", condition_label(facility, ed.key), ed.key)


def _check_service(result: Eligibility, wanted: str) -> None:
    facility = result.facility
    service = facility.service(wanted)
    need = {"need": wording.label_of(wanted, facility.get(wanted))}
    if service.barrier:
        result.add_barrier(service.barrier)
    elif not service.key:
        result.add_obstacle("unknown", _("%(need)s: not reported") % need)
    elif service.state == "down":
        result.add_obstacle("service_down", _("%(need)s: not available") % need)
    elif service.state == "unknown":
        result.add_obstacle(
            "unknown", _("%(need)s: the report does not say whether it works") % need
        )
    elif service.stale:
        result.add_obstacle("stale", _("%(need)s: the report is stale") % need)
    _warn_of_limits(result, wanted)


def _check_trauma(result: Eligibility, key: str, designated: int | None) -> None:
    """Record the trauma level. A designation gives one, but is no evidence that it works."""
    service, reported = result.facility.service(key), result.facility.get(key).get("level")
    result.trauma_level = designated if reported is None else reported
    if is_reported := service.barrier or service.state != "unknown":
        result.evidence.append(service.key)
        _check_service(result, key)
    if reported is None and designated:
        text = (
            _("Level %(level)d by designation, not by report")
            if is_reported
            else _("Designated level %(level)d, but no report says that trauma care works. Call")
        )
        result.add_caution("designated", text % {"level": designated})


def _warn_of_limits(result: Eligibility, key: str) -> None:
    if key == rules.ED_SERVICE:
        return  # The ED's limits are a caution for every need.
    service = result.facility.service(key)
    if service.state == "partial":
        result.add_caution("limited", explain_partial(result.facility, key, service))
    elif service.state == "limited":
        result.add_caution("limited", condition_label(result.facility, service.key), service.key)


def _check_beds(result: Eligibility, wanted: str, key: str) -> None:
    facility = result.facility
    need = {"need": wording.reading_subject(key or wanted)}
    available = facility.get(key).get("available")
    if key and (barriers := facility.bed_barriers(key)):
        for barrier in barriers:
            result.add_barrier(barrier)
    elif available is None:
        result.add_obstacle("unknown", _("%(need)s: no count reported") % need)
    elif facility.is_stale(key):
        result.add_obstacle("stale", _("%(need)s: the count is stale") % need)
    elif available <= 0:
        result.add_obstacle("full", _("%(need)s: none free") % need)
    elif facility.count_left(key) == 0:
        result.add_obstacle("full", _("%(need)s: all are taken by casualties already sent") % need)
    _warn_of_limits(result, rules.service_of_beds(key or wanted))


def _check_any_care(result: Eligibility) -> None:
    """Require a fresh reading that shows the facility takes patients. A remark does not count."""
    facility, ed = result.facility, result.facility.ed()
    if ed.status == "not_applicable":
        result.add_caution("no_ed", _("It has no emergency department"))
    elif ed.key:
        result.evidence.append(ed.key)
    if result.obstacles or ed.is_open:
        return
    if signs := [key for key in facility.values if _shows_room(facility, key)]:
        result.evidence.append(max(signs, key=lambda key: facility.get(key)["at"]))
    elif ed.stale or facility.stale_keys.issuperset(facility.values):
        result.add_obstacle("stale", _("No fresh report"))
    else:
        result.add_obstacle("unknown", _("No fresh report says that it can take a patient"))


def _shows_room(facility: FacilityReadings, key: str) -> bool:
    if key == rules.TRIAGE_CAPACITY:
        return bool(facility.casualty_room())
    if rules.is_service(key):
        return facility.offers(key)
    return key.startswith("beds.") and bool(facility.free_beds(key))


def _check_age(result: Eligibility) -> None:
    if result.obstacles:
        return
    facility, ed = result.facility, result.facility.ed()
    keys = [*result.evidence, ed.key] if ed.status == "normal" else result.evidence
    for key in keys:
        if (age := facility.age(key)) and age > CAUTION_AGE:
            words = {
                "subject": wording.reading_subject(key, facility.get(key)),
                "hours": age // timedelta(hours=1),
            }
            result.add_caution("old", _("%(subject)s: last reported %(hours)d hours ago") % words)
