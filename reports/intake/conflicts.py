"""Weigh the evidence against a match: in a report, in the registry and in the other reports."""

from functools import cached_property

from facilities.models import Facility
from facilities.names import normalise
from facilities.states import same_state
from reports.formats.report import Description

from . import doubts
from .doubts import Unmatched
from .identifiers import may_be_row_number, normalise_identifier
from .near_names import NearNameIndex, is_near_name
from .registry import RegisteredFacility, Registry, local_key
from .similarity import (
    compare_places,
    is_elsewhere,
    names_contrast,
    names_differ,
    same_site,
    same_street,
)


class ConflictChecker:
    """Finds the evidence against matching one document's reports to a facility."""

    def __init__(self, registry: Registry) -> None:
        self.registry = registry
        self._by_name = registry.descriptions_by_name
        self.ids_given = {description.id for description in registry.descriptions}
        self.keys_given = {local_key(description) for description in registry.descriptions}

    @cached_property
    def near_names(self) -> NearNameIndex:
        return NearNameIndex(Facility.objects.open())

    def ids_differ(self, description: Description, registered: RegisteredFacility) -> bool:
        """Return whether the two have different ids in one scheme.

        A sender's own ids count as a scheme.
        """
        key, slug = local_key(description), registered.facility.slug
        is_its_id = description.id == slug or any(
            i.value == description.id for i in registered.identifiers
        )
        # Our own HAVE 1.0 export gives the facility's id as the local one.
        is_its_id |= description.local_id == slug and self.keys_given.isdisjoint(
            registered.local_ids
        )
        if key and key not in registered.local_ids and not is_its_id:
            has_other = any(sender == key[0] for sender, _ in registered.local_ids)
            if has_other or (description.id and slug in self.ids_given):
                return True
        return identifiers_differ(description, registered)

    def may_be_renumbered(self, description: Description, registered: RegisteredFacility) -> bool:
        """Return whether the report differs from a facility of its name only by a row number."""
        facility = registered.facility
        return (
            may_be_row_number(description.local_id or description.id)
            and facility.pk is not None
            and registered.is_open
            and not identifiers_differ(description, registered)
            and compare_places(description, facility) != "different"
            and not any(
                local_key(other) in registered.local_ids or other.id == facility.slug
                for other in self._by_name.get(facility.normal_name, ())
            )
        )

    def has_rival(self, description: Description, registered: RegisteredFacility) -> bool:
        """Return whether a namesake from elsewhere in the document fits the facility as well."""
        facility = registered.facility
        return not same_site(description, facility) and any(
            is_elsewhere(description, other)
            and not is_elsewhere(other, facility)
            and compare_places(other, facility) == compare_places(description, facility)
            for other in self._by_name.get(facility.normal_name, ())
        )

    def find_id_conflict(
        self, description: Description, registered: RegisteredFacility, *, is_weak: bool
    ) -> Unmatched | None:
        """Return why a match by id is in doubt, or `None` if it is not.

        `is_weak` marks an id that may be a row number, which the name or address must confirm.
        """
        facility = registered.facility
        if names_differ(description, facility):
            if compare_places(description, facility) == "different":
                return doubts.OTHER_FACILITY
            return self._find_name_conflict(description, registered, is_weak=is_weak)
        if is_elsewhere(description, facility) and (
            is_weak
            or same_state(description.state, facility.state) is False
            or self._find_namesakes(description, registered)
        ):
            return doubts.OTHER_PLACE
        return None

    def _find_name_conflict(
        self, description: Description, registered: RegisteredFacility, *, is_weak: bool
    ) -> Unmatched | None:
        facility = registered.facility
        is_at_site = same_site(description, facility)
        for other in self._find_namesakes(description, registered):
            if same_site(description, other.facility) or not is_at_site:
                return doubts.ID_AGAINST_NAME
        is_near = is_near_name(normalise(description.name), facility.normal_name)
        is_at_address = is_at_site and same_street(description, facility)
        if is_weak:
            is_confirmed = (is_near and not is_elsewhere(description, facility)) or (
                is_at_address and not names_contrast(description, facility)
            )
            if not is_confirmed or self._is_listed_separately(description, registered):
                return doubts.OTHER_NAME
        elif is_near or is_at_address:
            return None
        elif not is_at_site and (
            names_contrast(description, facility) or facility.normal_name in self._by_name
        ):
            return doubts.OTHER_NAME
        fits_another = any(other.pk != facility.pk for other in self.near_names.find(description))
        return doubts.ID_AGAINST_NAME if fits_another else None

    def _is_listed_separately(
        self, description: Description, registered: RegisteredFacility
    ) -> bool:
        """Return whether the document gives the facility's name to a row with another id."""
        listed = self._by_name.get(registered.facility.normal_name, ())
        return any(local_key(other) != local_key(description) for other in listed)

    def _find_namesakes(
        self, description: Description, besides: RegisteredFacility
    ) -> list[RegisteredFacility]:
        """Return the other open facilities that have the report's name and may be at its place."""
        return [
            registered
            for registered in self.registry.find_namesakes(description)
            if registered is not besides
            and registered.is_open
            and compare_places(description, registered.facility) != "different"
        ]


def identifiers_differ(description: Description, registered: RegisteredFacility) -> bool:
    """Return whether both have identifiers in some scheme, and share none of them."""
    given = set(map(normalise_identifier, description.identifiers))
    stored = set(map(normalise_identifier, registered.identifiers))
    shared = {i.scheme for i in given} & {i.scheme for i in stored}
    return bool(shared - {i.scheme for i in given & stored})
