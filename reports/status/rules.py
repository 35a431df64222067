"""Define the tables by which readings are interpreted, and judge one reading by itself.

The browser receives these tables from the server, so each of them has one home.
"""

import re
from typing import Literal

from django.utils.translation import gettext_lazy as _

from reports.formats.have.v2.services import read_service_beds
from reports.formats.report import Value
from reports.formats.vocabulary import TERMS, colour_of
from reports.formats.vocabulary import is_service as is_service
from reports.formats.vocabulary.barriers import DEPENDS_ON as DEPENDS_ON
from reports.formats.vocabulary.barriers import ED_KEYS as ED_KEYS
from reports.formats.vocabulary.barriers import FACILITY_KEYS as FACILITY_KEYS
from reports.formats.vocabulary.barriers import LIMITING_COLOURS as LIMITING_COLOURS

from .traffic import TRAFFIC

BarrierCode = Literal[
    "closed",
    "evacuating",
    "locked_down",
    "critical",
    "full",
    "diversion",
    "not_accepting",
    "service_down",
    "unrecognized",
]

ED_SERVICE = "service.emergency_department"
TRAUMA_SERVICE = "service.trauma_center"
PEDIATRICS = "service.pediatrics"
ED_BEDS = "beds.emergency_department"
TRIAGE_CAPACITY = "ed.triage_capacity"

SPECIALTIES = {
    TRAUMA_SERVICE: _("trauma"),
    "service.stroke": _("stroke"),
    "service.cardiology.stemi": _("STEMI"),
    "service.ct": _("CT"),
    "service.obgyn": _("obstetrics"),
    PEDIATRICS: _("pediatrics"),
    "service.psychiatric": _("psychiatry"),
}
"""An ED is offered these services to divert alone. Each has its word for "no stroke"."""

BARRING_STATUSES: dict[str, dict[str, BarrierCode]] = {
    "operation.facility": {"closed": "closed", "evacuating": "evacuating"},
    "operation.security": {"lockdown": "locked_down", "quarantine": "locked_down"},
    "operation.clinical": {"full": "full"},
    TRAFFIC: {"closed": "diversion"},
}
BARRING_COLOURS: dict[str, BarrierCode] = {"black": "closed", "red": "critical"}
INTERNAL_DISASTER = re.compile(r"internal[\W_]*disaster", re.IGNORECASE)
"""A diversion with this reason means that the ED is out of service, and not that it is busy."""

ALIASES = {
    "service.trauma": TRAUMA_SERVICE,
    "service.obstetrics": "service.obgyn",
    "service.psychiatry": "service.psychiatric",
}
"""A sender or a dispatcher may name a specialty as the board does. This gives its own key."""

_SAME_SERVICES = (
    (TRAUMA_SERVICE, "trauma.adult", "service.trauma"),
    ("service.cardiology.stemi", "service.stemi"),
    ("service.obgyn", "service.obstetrics"),
    ("service.psychiatric", "service.psychiatry"),
)
SYNONYMS = {
    key: tuple(other for other in keys if other != key) for keys in _SAME_SERVICES for key in keys
} | {ED_SERVICE: (TRAFFIC,)}
"""This maps a service to the other readings that describe the same thing."""

SERVICE_OF_BEDS = {read_service_beds(key): key for key in TERMS if key.startswith("service.")} | {
    "beds.icu": "service.intensive_care"
}
"""This maps a bed type to the service it needs. Any other needs the service of its own name."""

_ICU_TYPES = ("beds.adult_icu", "beds.pediatric_icu", "beds.neonatal_icu")
_INPATIENT_TYPES = ("beds.icu", "beds.medical_surgical", "beds.pediatrics", "beds.burn")
CONTAINED_IN = {
    **{key: "beds.all" for key in TERMS if key.startswith("beds.") and key != "beds.all"},
    **dict.fromkeys(_INPATIENT_TYPES, "beds.inpatient"),
    **dict.fromkeys(_ICU_TYPES, "beds.icu"),
    "trauma.pediatric": "service.trauma_center",
    # Bad news under an alias bars the specialty's parts and beds too.
    **{key: alias for alias, key in ALIASES.items()},
}
"""This maps a reading to the next larger one that contains it, where its key does not show that."""

MAIN_PART = {"beds.icu": "beds.adult_icu"}
"""This maps a total of several bed types to the type that people mean when they ask for it."""


def service_synonyms(key: str) -> tuple[str, ...]:
    """Return the key, and the keys of other readings that describe the same thing."""
    return (key, *SYNONYMS.get(key, ()))


def containing_keys(key: str) -> list[str]:
    """Return the services or bed types that contain this one, the smallest first."""
    whole = key.rpartition(".")[0] if key.count(".") > 1 else CONTAINED_IN.get(key)
    return [whole, *containing_keys(whole)] if whole else []


def service_of_beds(key: str) -> str:
    """Return the key of the service that must work for these beds to be of use."""
    family, _, code = key.partition(".")
    if family != "beds":
        return ""
    bed_type, dot, part = code.partition(".")
    return SERVICE_OF_BEDS.get(f"beds.{bed_type}", f"service.{bed_type}") + dot + part


def find_bad_news(key: str, value: Value) -> BarrierCode | None:
    """Return the reason that one reading gives not to send a patient, or `None` if it gives none.

    Words that could not be read count as bad news, since they may be.
    """
    if key.startswith("beds."):
        if value.get("accepting") is False:
            return "not_accepting"
    elif is_service(key):
        if value.get("ok") is False or colour_of(key, value) in BARRING_COLOURS:
            return "service_down"
        if value.get("capacity", 1) <= 0:
            return "full"
    elif key in FACILITY_KEYS or key in ED_KEYS:
        if code := BARRING_STATUSES.get(key, {}).get(value.get("status", "")):
            return code
        if code := BARRING_COLOURS.get(colour_of(key, value) or ""):
            return "diversion" if key == TRAFFIC else code
    return "unrecognized" if "unrecognized" in value else None


def is_bad_news(key: str, value: Value | None) -> bool:
    """Return whether a reading plainly bars a facility, a service or a type of bed."""
    return find_bad_news(key, value or {}) not in (None, "unrecognized")


def is_suspendable(traffic: Value) -> bool:
    """Return whether an ED's traffic is a plain diversion, which a commander may suspend.

    Black or an internal disaster means out of service. Words that were not read may mean anything.
    """
    return (
        find_bad_news(TRAFFIC, traffic) == "diversion"
        and colour_of(TRAFFIC, traffic) != "black"
        and not INTERNAL_DISASTER.search(traffic.get("reason", ""))
        and "unrecognized" not in traffic
    )


def is_good_news(key: str, value: Value) -> bool:
    """Return whether a service's reading says that it works, even if with limits."""
    if find_bad_news(key, value):
        return False
    # A trauma level or a waiting time is only given for a service that is running.
    return colour_of(key, value) is not None or "level" in value or "wait_minutes" in value


def is_limited(key: str, value: Value) -> bool:
    """Return whether a reading's colour is yellow or orange, which means that it is limited."""
    return colour_of(key, value) in LIMITING_COLOURS


def is_bare_no(value: Value) -> bool:
    """Return whether a service's reading is only "no".

    HAVE 1.0 says that both of a service that is down and of one that was never offered.
    """
    return value.get("ok") is False and value.keys() <= {"ok", "name", "at"}
