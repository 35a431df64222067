"""Provide the vocabulary and phrases that the board's scripts show, in the user's language."""

import json
from itertools import product
from typing import Any

from django.utils.translation import gettext as _

from facilities.models import FacilityQuerySet, RegionTree
from reports.formats.vocabulary import COLOURS, KINDS, Field, Term, colour_of
from reports.status import crowding, rules
from reports.status.traffic import RESTRICTED, TRAFFIC
from reports.wording import headline_of

from .terms import regions_containing, terms_for_regions

_ONE_OF_EACH_WORDING = {"service": "service.surgery", "other": "facility.status"}


def vocabulary_data(facilities: FacilityQuerySet) -> dict[str, Any]:
    """Return the vocabulary, with the bed types and services that these regions have added."""
    return {
        "terms": {
            key: _serialize_term(term) for key, term in terms_for_regions(facilities).items()
        },
        "kinds": {kind: _(label) for kind, label in KINDS.items()},
        "colours": COLOURS,
        "conditions": {
            family: _build_conditions(key) for family, key in _ONE_OF_EACH_WORDING.items()
        },
        "rules": _build_rule_tables(),
    }


def region_data(facilities: FacilityQuerySet) -> list[dict[str, Any]]:
    """Return the regions that contain these facilities, each listed after its parent."""
    tree = RegionTree()
    lineages = [list(tree.lineage(region.pk)) for region in regions_containing(facilities, tree)]
    lineages.sort(key=lambda lineage: [(r.name, r.pk) for r in reversed(lineage)])
    return [
        {"id": lineage[0].slug, "name": lineage[0].name, "lineage": [r.slug for r in lineage]}
        for lineage in lineages
    ]


def picker_data() -> dict[str, str]:
    """Return the label of each filter menu, keyed by its query parameter."""
    return {
        "beds": _("Free beds"),
        "service": _("Service"),
        "ed": _("ED status"),
        "trauma": _("Trauma"),
        "region": _("Region"),
        "kind": _("Kind"),
        "fresh": _("Freshness"),
    }


def _build_rule_tables() -> dict[str, object]:
    """Return the tables by which `static/js/board/interpretation.js` interprets readings."""
    return {
        "traffic": TRAFFIC,
        "restricted": RESTRICTED,
        "edService": rules.ED_SERVICE,
        "edBeds": rules.ED_BEDS,
        "triageCapacity": rules.TRIAGE_CAPACITY,
        "facilityKeys": rules.FACILITY_KEYS,
        "edKeys": rules.ED_KEYS,
        "barringStatuses": rules.BARRING_STATUSES,
        "barringColours": rules.BARRING_COLOURS,
        "internalDisaster": rules.INTERNAL_DISASTER.pattern,
        "limitingColours": rules.LIMITING_COLOURS,
        "synonyms": rules.SYNONYMS,
        "dependsOn": rules.DEPENDS_ON,
        "specialties": {key: str(word) for key, word in rules.SPECIALTIES.items()},
        "crowdingKey": crowding.CROWDING,
        "crowdingHoldsForMs": crowding.HOLDS_FOR.total_seconds() * 1000,
        "crowdingLimits": crowding.LEVEL_LIMITS,
        "serviceOfBeds": rules.SERVICE_OF_BEDS,
        "containedIn": rules.CONTAINED_IN,
        "mainPart": rules.MAIN_PART,
    }


def _serialize_term(term: Term) -> dict[str, Any]:
    return {
        "label": _(term.label),
        "short": _(term.short or term.label),
        "statuses": _serialize_choices(term.field("status")),
    }


def _serialize_choices(field: Field | None) -> dict[str, Any]:
    choices = field.choices if field else ()
    return {choice.value: {"label": _(choice.label), "colour": choice.colour} for choice in choices}


def _build_conditions(key: str) -> dict[str, Any]:
    """Return the label and colour of each `ok` and `colour` pair, so no script decides them."""
    conditions = {}
    for ok, colour in product((True, False, None), (*COLOURS, None)):
        fields = {"ok": ok, "colour": colour}
        if value := {name: field for name, field in fields.items() if field is not None}:
            verdict = {"label": headline_of(key, value).text, "colour": colour_of(key, value)}
            conditions[f"{json.dumps(ok)} {colour or ''}"] = verdict
    return conditions
