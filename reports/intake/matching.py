"""Match each report to a facility. A doubtful report is held, since a wrong match is worse."""

from collections.abc import Callable, Mapping
from datetime import datetime

from django.utils.translation import gettext as _

from facilities import former_ids
from facilities.models import Facility
from facilities.names import normalise
from reports.formats.report import Description, FacilityReport
from reports.models import Source

from . import doubts
from .conflicts import ConflictChecker, identifiers_differ
from .decisions import Decision, find_remembered_matches
from .doubts import Unmatched, report_match_outcomes
from .identifiers import bare_id, may_be_row_number
from .near_names import is_near_name
from .newcomers import NewcomerChecker
from .receipt import Receipt
from .registry import RegisteredFacility, Registry, local_key
from .renamed_facilities import RenamedFacilityFinder
from .similarity import (
    areas_differ,
    compare_places,
    has_place,
    identity,
    identity_without_area,
    is_elsewhere,
    is_in_same_town,
    names_differ,
    same_care,
    same_postcode,
    same_site,
    same_street,
)

MatchResult = RegisteredFacility | Unmatched
"""A report has a facility, or a reason why it has none."""


class Matcher:
    """Matches one document's reports to facilities, and records new facts in `registry`."""

    def __init__(
        self,
        source: Source,
        reports: list[FacilityReport],
        named: Facility | None,
        decisions: Mapping[str, Decision] | None,
    ):
        self.source = source
        self.reports = reports
        descriptions = [report.facility for report in reports]
        self.reach = source.reach()
        self.named_id = named.pk if named else source.facility_id
        self.only_id = self.reach.only_facility_id
        self.named_identity = ""
        """This is the identity of the description that fell back to the caller's facility."""
        self.identities = [identity(description) for description in descriptions]
        self.by_admin = find_remembered_matches(
            source, {*self.identities, *map(identity_without_area, descriptions)}
        )
        self.decisions = decisions or {}
        self.decided: set[str] = set()
        """A decision gave a facility to the descriptions with these identities."""
        chosen = [pk for pk in self.decisions.values() if isinstance(pk, int)]
        extra_ids = filter(None, [self.named_id, self.only_id, *self.by_admin.values(), *chosen])
        self.registry = Registry(source, descriptions, extra_ids)
        self.renamings = RenamedFacilityFinder(self.registry)
        self.conflicts = ConflictChecker(self.registry)
        self.newcomers = NewcomerChecker(self.registry, self.conflicts, self.reach, self.named_id)

    def match(self, now: datetime, receipt: Receipt) -> list[MatchResult]:
        """Return each report's facility, or the reason why it has none, in order.

        Held and rejected reports are counted and explained on the receipt.
        """
        outcomes: dict[str, MatchResult] = {}
        for identity_key, description in zip(
            self.identities, self.registry.descriptions, strict=True
        ):
            if identity_key not in outcomes:
                outcomes[identity_key] = self._match(identity_key, description, now)
            if isinstance(registered := outcomes[identity_key], RegisteredFacility):
                self.registry.fill_gaps(registered, description)
        self._fall_back_to_named(outcomes, receipt)
        in_order = [outcomes[identity_key] for identity_key in self.identities]
        report_match_outcomes(self.reports, in_order, receipt)
        return in_order

    def _match(self, identity_key: str, description: Description, now: datetime) -> MatchResult:
        """Try a decision, an earlier match, then ids, name and address, then create a facility."""
        if decided := self._match_by_decision(identity_key, description, now):
            return decided
        if chosen := self._match_by_admin(identity_key, description):
            return chosen if self._is_in_reach(chosen) else doubts.OUT_OF_REACH
        if not (description.name or local_key(description) or description.identifiers):
            return doubts.ANONYMOUS
        description = self.registry.respell(description)
        found = (
            self._match_by_own_id(description)
            or self._match_by_identifier(description)
            or self._match_by_shared_number(description)
        )
        if found is None:
            found = self._match_by_name(description) or self._match_by_address(description)
            if isinstance(found, Unmatched) and self.newcomers.may_create_despite_doubt(
                description
            ):
                found = None
        found = found or self.newcomers.find_doubt(description)
        if found is None:
            if not self.newcomers.may_create or self.named_id:
                return doubts.UNKNOWN
            found = self.registry.create(description, self.newcomers.region_id, now)
        if isinstance(found, RegisteredFacility):
            if not self._is_in_reach(found):
                return doubts.OUT_OF_REACH
            self.registry.learn_ids(found, description)
        return found

    def _match_by_decision(
        self, identity_key: str, description: Description, now: datetime
    ) -> MatchResult | None:
        decision = self.decisions.get(identity_key)
        if decision == "skip":
            return doubts.SKIPPED
        if decision == "add" and self.newcomers.may_create:
            found = self.registry.create(description, self.newcomers.region_id, now)
        elif isinstance(decision, int) and decision in self.registry.by_pk:
            found = self.registry.by_pk[decision]
        else:
            return None
        if not self._is_in_reach(found):
            return doubts.OUT_OF_REACH
        if self.newcomers.may_create:
            # An identifier routes every source's reports, so only admins add one.
            self.registry.learn_ids(found, description)
        self.decided.add(identity_key)
        return found

    def _match_by_admin(
        self, identity_key: str, description: Description
    ) -> RegisteredFacility | None:
        if identity_key in self.by_admin:
            return self.registry.by_pk[self.by_admin[identity_key]]
        if self.by_admin and (pk := self.by_admin.get(identity_without_area(description))):
            registered = self.registry.by_pk[pk]
            if not (
                areas_differ(description, registered.facility)
                or self.conflicts.has_rival(description, registered)
            ):
                return registered
        return None

    def _fall_back_to_named(self, outcomes: dict[str, MatchResult], receipt: Receipt) -> None:
        """Give the facility that the caller named to the one description that matches no other."""
        eligible = (
            (doubts.UNKNOWN, doubts.ANONYMOUS, doubts.AMBIGUOUS, doubts.NAMESAKE)
            if self.named_id
            else (doubts.ANONYMOUS,)
        )
        unmatched = [
            identity_key for identity_key, outcome in outcomes.items() if outcome in eligible
        ]
        named = self.registry.by_pk.get(self.named_id or self.only_id or 0)
        if named is None or len(unmatched) != 1 or named in outcomes.values():
            return
        report = self.reports[self.identities.index(unmatched[0])]
        description = report.facility
        self.named_identity = key = unmatched[0]
        if not self._is_in_reach(named):
            outcomes[key] = doubts.OUT_OF_REACH
        elif identifiers_differ(description, named):
            outcomes[key] = doubts.OTHER_ID
        elif areas_differ(description, named.facility):
            outcomes[key] = doubts.OTHER_PLACE
        else:
            outcomes[key] = named
            if names_differ(description, named.facility):
                message = _("it matches no facility, so it is taken as %(facility)s's report.") % {
                    "facility": named.facility
                }
                receipt.note(report, "note", "named-facility", message)
            # Its ids are not learnt, so a mistaken `--facility` misleads no later report.
            self.registry.fill_gaps(named, description)

    def _match_by_own_id(self, description: Description) -> MatchResult | None:
        key = local_key(description)
        linked = self.registry.by_local_id.get(key) if key else None
        by_slug = self.registry.by_slug.get(description.id)
        if self.source.kind == Source.Kind.FEED:
            # The feed may be another board, with a "mercy-hospital" of its own.
            if by_slug and (
                compare_places(description, by_slug.facility) == "different"
                or self.conflicts.ids_differ(description, by_slug)
            ):
                by_slug = None
            registered = linked or by_slug
        else:
            registered = by_slug or linked
        if registered is None:
            return None
        if identifiers_differ(description, registered):
            return doubts.OTHER_ID
        holders = {other for i in description.identifiers for other in self.registry.holders(i)}
        if registered not in holders and any(
            other.is_open and not self.conflicts.ids_differ(description, other) for other in holders
        ):
            return doubts.ID_AGAINST_ID
        is_weak = registered not in holders and may_be_row_number(
            description.local_id or description.id
        )
        return (
            self.conflicts.find_id_conflict(description, registered, is_weak=is_weak) or registered
        )

    def _match_by_identifier(self, description: Description) -> MatchResult | None:
        holders = [held for i in description.identifiers if (held := self.registry.holders(i))]
        found = [registered for held in holders for registered in held]
        if not found and description.id:
            found = self.registry.by_identifier_value[bare_id(description.id)]
        found = [
            registered
            for registered in dict.fromkeys(found)
            if not self.conflicts.ids_differ(description, registered)
        ]
        if not found:
            is_split = len(holders) > 1 and not set(holders[0]).intersection(*holders)
            return doubts.ID_AGAINST_ID if is_split else None
        found = _narrow_candidates(
            found,
            _is_open,
            lambda registered: not names_differ(description, registered.facility),
            lambda registered: compare_places(description, registered.facility) == "same",
        )
        if len(found) > 1:
            return doubts.AMBIGUOUS
        is_weak = not holders and may_be_row_number(description.id)
        return self.conflicts.find_id_conflict(description, found[0], is_weak=is_weak) or found[0]

    def _match_by_shared_number(self, description: Description) -> MatchResult | None:
        """Match a sender's own id to an identifier, since a "Facility ID" is often the CCN.

        The scheme is a guess, so the address or the name must confirm it.
        """
        numbers = [i.value for i in description.identifiers if not may_be_row_number(i.value)]
        found = [
            registered for number in numbers for registered in self.registry.find_by_own_id(number)
        ]
        if not may_be_row_number(description.local_id):
            found += self.registry.by_identifier_value[bare_id(description.local_id)]
        found = [
            registered
            for registered in dict.fromkeys(found)
            if registered.is_open
            and not self.conflicts.ids_differ(description, registered)
            and _is_confirmed(description, registered)
        ]
        if len(found) != 1:
            return None
        return self.conflicts.find_id_conflict(description, found[0], is_weak=False) or found[0]

    def _match_by_name(self, description: Description) -> MatchResult | None:
        namesakes = [
            registered
            for registered in self.registry.find_namesakes(description)
            if not self.conflicts.ids_differ(description, registered)
        ]
        if description.closed:
            # A list keeps a hospital's former site under the name that the new one bears.
            namesakes = [registered for registered in namesakes if not registered.is_open]
        elif self.newcomers.may_create_despite_doubt(description):
            # A list's "closed" may be out of date, and must not hide a hospital that reports.
            namesakes = [
                registered for registered in namesakes if not _was_listed_as_closed(registered)
            ]
        places = {
            registered: compare_places(description, registered.facility) for registered in namesakes
        }
        namesakes = [registered for registered in namesakes if places[registered] != "different"]
        if at_same_place := [
            registered for registered in namesakes if places[registered] == "same"
        ]:
            found = _narrow_candidates(
                at_same_place,
                _is_open,
                self._is_in_reach,
                lambda registered: same_care(description, registered.facility),
                lambda registered: same_street(description, registered.facility),
            )
            return self._require_single(description, found)
        if not namesakes:
            return None
        if len(namesakes) == 1 and (
            _is_listed_twice(description, namesakes[0])
            or self._is_pinned_nearby(description, namesakes[0].facility)
        ):
            return self._require_single(description, namesakes)
        found = _narrow_candidates(
            [registered for registered in namesakes if self._is_in_reach(registered)], _is_open
        )
        if not found:
            return doubts.NAMESAKE if self.newcomers.may_create else doubts.OUT_OF_REACH
        if len(found) == 1 and has_place(description) and has_place(found[0].facility):
            return doubts.NAMESAKE
        return self._require_single(description, found)

    def _is_pinned_nearby(self, description: Description, facility: Facility) -> bool:
        """Return whether this is the one position that the document gives in the facility's town.

        A facility that has a pin is compared by that instead.
        """
        return (
            description.lat is not None
            and facility.lat is None
            and not is_elsewhere(description, facility)
            and is_in_same_town(description, facility)
            and not any(
                compare_places(description, other) == "different"
                and is_in_same_town(other, facility)
                for other in self.registry.descriptions_by_name[facility.normal_name]
            )
        )

    def _require_single(
        self, description: Description, found: list[RegisteredFacility]
    ) -> MatchResult:
        """Return the facility if it is the only candidate and has no rival in the document."""
        is_sure = len(found) == 1 and not self.conflicts.has_rival(description, found[0])
        return found[0] if is_sure else doubts.AMBIGUOUS

    def _match_by_address(self, description: Description) -> RegisteredFacility | None:
        if self.named_id or description.closed:
            return None
        found = [
            other
            for other in self.renamings.find(description)
            if not self.conflicts.ids_differ(description, other)
        ]
        return found[0] if len(found) == 1 else None

    def _is_in_reach(self, registered: RegisteredFacility) -> bool:
        return self.reach.covers(registered.facility)


def _is_confirmed(description: Description, registered: RegisteredFacility) -> bool:
    facility = registered.facility
    return same_site(description, facility) or (
        is_near_name(normalise(description.name), facility.normal_name)
        and compare_places(description, facility) != "different"
    )


def _is_listed_twice(description: Description, registered: RegisteredFacility) -> bool:
    """Return whether two official lists have this name at one postcode.

    Such lists often give one hospital different streets: another entrance, or its former site.
    """
    is_listed = any(identifier.scheme != former_ids.SCHEME for identifier in registered.identifiers)
    has_id = bool(
        description.identifiers
        or (description.local_id and not may_be_row_number(description.local_id))
    )
    return is_listed and has_id and same_postcode(description, registered.facility) is True


def _is_open(registered: RegisteredFacility) -> bool:
    return registered.is_open


def _was_listed_as_closed(registered: RegisteredFacility) -> bool:
    return registered.facility.retired_at == registered.facility.created_at


def _narrow_candidates(
    found: list[RegisteredFacility], *preferences: Callable[[RegisteredFacility], bool]
) -> list[RegisteredFacility]:
    """Narrow the candidates by each preference in turn, skipping any that none meets."""
    for prefer in preferences:
        if len(found) > 1:
            found = [registered for registered in found if prefer(registered)] or found
    return found
