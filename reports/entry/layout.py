"""Decide which readings the form shows, in which section, and which more can be added."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from reports.formats.vocabulary import Term
from reports.status.merge import Readings


class Section(NamedTuple):
    name: str
    title: str
    prefixes: tuple[str, ...]
    unfolded: bool = False
    family: str = ""
    """The reporter may add a reading with a name of their own to this family."""
    add_label: str = gettext_noop("Add a reading")


SPECIALTIES_SECTION = Section("specialties", gettext_noop("Divert one specialty"), (), True)
"""This holds no reading of its own. It is a short way to edit some of those under "Services"."""

SECTIONS = (
    Section("traffic", gettext_noop("Emergency department"), ("ed.traffic",), True),
    SPECIALTIES_SECTION,
    Section(
        "beds",
        gettext_noop("Free staffed beds"),
        ("beds.", "ventilators"),
        True,
        "beds",
        gettext_noop("Add a bed type"),
    ),
    Section("triage", gettext_noop("Casualties you can take"), ("ed.triage_capacity",)),
    Section("ed", gettext_noop("ED crowding and offload"), ("ed.",)),
    Section(
        "services",
        gettext_noop("Services"),
        ("service.", "trauma."),
        family="service",
        add_label=gettext_noop("Add a service"),
    ),
    Section(
        "future",
        gettext_noop("Planned services"),
        ("future.",),
        family="future",
        add_label=gettext_noop("Add a planned service"),
    ),
    Section(
        "operations", gettext_noop("Operations"), ("operation.", "facility."), family="operation"
    ),
    Section(
        "resources", gettext_noop("Resources, needs and offers"), ("resource.",), family="resource"
    ),
    Section("other", gettext_noop("Remarks and other counts"), ("",)),
)
_ASKED_OF_ALL = (
    "ed.traffic",
    "ed.triage_capacity",
    "ed.crowding",
    "operation.",
    "resource.",
    "remarks",
)
_FIRST_BEDS = ("beds.adult_icu", "beds.medical_surgical")


def find_section(key: str) -> Section:
    """Return the section of the report form that a reading's key belongs in."""
    return next(section for section in SECTIONS if key.startswith(section.prefixes))


def keys_to_show(readings: Readings, terms: Iterable[str]) -> list[str]:
    """Return the keys that every facility is asked for, and those that this one has reported."""
    asked = [key for key in terms if key.startswith(_ASKED_OF_ALL)]
    if not any(key.startswith("beds.") for key in readings):
        asked += _FIRST_BEDS
    return list(dict.fromkeys([*asked, *(key for key, value in readings.items() if value)]))


def addable(
    section: Section, terms: dict[str, Term], shown: Collection[str]
) -> list[tuple[str, str]]:
    """Return the keys and labels of the readings that can be added to a section, by label."""
    labels = {key: _(term.label) for key, term in terms.items()}
    for key in terms:
        if key.startswith("service."):
            labels[f"future.{key.removeprefix('service.')}"] = labels[key]
    keys = [key for key in labels if key not in shown and find_section(key) is section]
    return sorted(((key, labels[key]) for key in keys), key=lambda pair: pair[1])
