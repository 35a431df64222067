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
        "limitingColours": rules.LIMITING_COLOURS,
        "synonyms": rules.SYNONYMS,
        "dependsOn": rules.DEPENDS_ON,
        "specialties": {key: str(word) for key, word in rules.SPECIALTIES.items()},
        "crowdingKey": crowding.CROWDING,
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


def translated_phrases() -> dict[str, str | list[str]]:
    """Return the scripts' phrases. A pair is a singular and a plural, chosen by `{count}`."""
    return {
        "live": _("Live · {time}"),
        "liveBriefly": _("Live"),
        "replaying": _("Replay"),
        "frozen": _("Frozen since {time}"),
        "departments": _("Emergency departments"),
        "andOutOfDate": _("{covered}; {count} out of date"),
        "andInDoubt": _("{covered}; {count} in doubt"),
        "free": _("free"),
        "freeOf": _("free of {total}"),
        "covers": [_("from {count} facility"), _("from {count} facilities")],
        "noneFresh": _("no fresh reports"),
        "overdue": _("Overdue"),
        "facilities": [_("facility"), _("facilities")],
        "leftOut": _("left out of totals"),
        "leftOutBriefly": _("not in totals"),
        "facilityCount": [_("{count} facility"), _("{count} facilities")],
        "showing": _("{count} of {total} shown"),
        "withFree": _("{beds}: free beds"),
        "removeFilter": _("Remove filter:"),
        "withService": _("{service} available"),
        "traumaOrBetter": _("Trauma {level} or better"),
        "reportedOrDesignated": _("{level}, reported or designated"),
        "designated": _("{level} (designated)"),
        "anyPediatricTrauma": _("Pediatric trauma"),
        "upToDate": _("Up to date"),
        "any": _("Any"),
        "clearAll": _("Clear all"),
        "usualOrder": _("Usual order"),
        "freeBeds": _("Free beds"),
        "services": _("Services"),
        "overall": _("Overall status"),
        "edStatus": _("ED status"),
        "freeCount": _("{beds}: {count} free"),
        "someFree": _("Free"),
        "fewFree": _("Under 10% free"),
        "noneFree": _("None free"),
        "open": _("Open"),
        "advisoryOrInDoubt": _("Advisory or in doubt"),
        "diversion": _("Diversion"),
        "diversionOrCritical": _("Diversion or critical"),
        "staleOrUnknown": _("Stale or unknown"),
        "noEd": _("No ED"),
        "available": _("Available"),
        "limited": _("Limited"),
        "unavailable": _("Unavailable"),
        "ignored": _("Part of this link means nothing on this board, and was ignored: {values}."),
        "exportShown": [
            _("Export the {count} facility shown"),
            _("Export the {count} facilities shown"),
        ],
        "facility": _("Facility"),
        "department": _("Emergency department"),
        "reported": _("Reported"),
        "reportedAt": _("Reported {time}"),
        "never": _("Never"),
        "unknown": _("Not reported"),
        "stale": _("Stale"),
        "lastSaid": _("Last said: {status}"),
        "until": _("until {time}"),
        "expired": _("{status} expired, unconfirmed"),
        "offload": _("Offload delay"),
        "offloadMinutes": _("Offload delay {count} min"),
        "trauma": _("Trauma {level}"),
        "pediatricTrauma": _("Pediatric trauma {level}"),
        "overCapacity": _("Over capacity"),
        "notAccepting": _("Not accepting"),
        "serviceDown": _("Service down"),
        "reportedFree": _("{count} reported free"),
        "inDoubt": _("In doubt"),
        "notUnderstood": _("“{words}” is not understood"),
        "quoted": _("“{words}”"),
        "partOnly": _("{service} in part: only {parts}"),
        "partWithout": _("{service} in part: without {parts}"),
        "over_total": _("Check this count: more are free than exist"),
        "overfull": _("Check this count: far more are occupied than exist"),
        "over_whole": _("Check this count: it is more than the total that includes it"),
        "jump": _("Check this count: the total changed sharply"),
        "countInDoubt": _("A count is in doubt"),
        "abroad": _("Position in doubt"),
        "onTheirWay": _("{count} on their way"),
        "taken": _("{count} taken"),
        "takenByCasualties": _("{count} taken by casualties already sent"),
        "canTake": _("Can take {casualties}"),
        "red": _("{count} red"),
        "yellow": _("{count} yellow"),
        "green": _("{count} green"),
        "details": _("Details"),
        "cluster": _("{count} facilities. Worst: {worst}"),
        "unplaced": [
            _("{count} facility has no position"),
            _("{count} facilities have no position"),
        ],
        "approximate": _("Approximate position"),
        "noPosition": _("No position"),
        "outOfView": _("{count} out of view · Show all"),
    }
