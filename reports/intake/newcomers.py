"""Decide whether a report that matches no facility is about a new one, or is in doubt."""

from functools import cached_property

from facilities import former_ids
from facilities.access import Reach
from facilities.models import Identifier
from reports.formats.report import Description

from . import doubts
from .conflicts import ConflictChecker
from .doubts import Unmatched
from .near_names import NearNameIndex
from .registry import RegisteredFacility, Registry
from .similarity import compare_places, has_place, is_in_same_town, same_street


class NewcomerChecker:
    """Finds the evidence against adding a facility. It runs no query until it is asked."""

    def __init__(
        self, registry: Registry, conflicts: ConflictChecker, reach: Reach, named_id: int | None
    ) -> None:
        self.registry = registry
        self.conflicts = conflicts
        self.reach = reach
        self.named_id = named_id
        """This is the id of the facility that the sender named, if it named one."""

    @property
    def may_create(self) -> bool:
        """Return whether the source may add facilities."""
        return self._home[0]

    @property
    def region_id(self) -> int | None:
        """Return the id of the region that a new facility goes into."""
        return self._home[1]

    def find_doubt(self, description: Description) -> Unmatched | None:
        """Return why a report that matches nothing may still be about a registered facility."""
        if description.closed or not description.name:
            return None
        namesakes = self.registry.find_namesakes(description)
        if any(
            self.conflicts.ids_differ(description, registered)
            and self.conflicts.may_be_renumbered(description, registered)
            for registered in namesakes
        ):
            return doubts.RENUMBERED
        if self.may_create_despite_doubt(description):
            # Official lists have many near names in one town, and all are distinct hospitals.
            near = [
                f
                for f in self._unidentified.find(description)
                if compare_places(description, f) == "same"
            ]
        elif any(
            self.reach.covers(registered.facility)
            and not self.conflicts.ids_differ(description, registered)
            and _may_be_readdressed(description, registered)
            for registered in namesakes
        ):
            return doubts.NAMESAKE
        elif self.named_id:
            near = self.conflicts.near_names.find(description)
            if any(facility.pk == self.named_id for facility in near):
                return None
        elif self.may_create:
            near = list(filter(self.reach.covers, self.conflicts.near_names.find(description)))
        else:
            return None
        for registered in (self.registry.load(facility.pk) for facility in near):
            if not self.conflicts.ids_differ(
                description, registered
            ) or self.conflicts.may_be_renumbered(description, registered):
                return doubts.near_name_doubt(
                    registered.facility if self.reach.covers(registered.facility) else None
                )
        return None

    def may_create_despite_doubt(self, description: Description) -> bool:
        """Return whether to create the facility despite a doubtful namesake.

        An admin can merge the two later.
        """
        is_complete = bool(description.identifiers) and has_place(description)
        return is_complete and self.may_create and not self.named_id

    @cached_property
    def _home(self) -> tuple[bool, int | None]:
        return self.registry.source.home_for_new()

    @cached_property
    def _unidentified(self) -> NearNameIndex:
        identified = Identifier.objects.exclude(scheme=former_ids.SCHEME).values("facility")
        return NearNameIndex(self.reach.facilities().open().exclude(pk__in=identified))


def _may_be_readdressed(description: Description, registered: RegisteredFacility) -> bool:
    """Return whether a namesake has the same street address under a neighbouring town's name."""
    facility = registered.facility
    return (
        registered.is_open
        and same_street(description, facility)
        and is_in_same_town(description, facility)
    )
