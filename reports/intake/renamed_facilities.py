"""Find the facility that is registered at a report's street address under another name."""

from collections import defaultdict
from functools import cached_property

from facilities.names import Street, parse_street
from reports.formats.report import Description

from .registry import RegisteredFacility, Registry
from .similarity import compare_places, is_renamed


class RenamedFacilityFinder:
    """Finds renamed facilities by street address.

    It runs no query until it is asked, so a document of known facilities costs nothing extra.
    """

    def __init__(self, registry: Registry) -> None:
        self.registry = registry

    def find(self, description: Description) -> list[RegisteredFacility]:
        """Return the facilities that fit this description and no other in the document."""
        street = parse_street(description.address)
        if street is None:
            return []
        return [
            registered
            for registered in self._facilities_by_street.get(street, [])
            if is_renamed(description, registered.facility)
            and not self._has_rival(description, registered, street)
        ]

    def _has_rival(
        self, description: Description, registered: RegisteredFacility, street: Street
    ) -> bool:
        namesakes = self.registry.descriptions_by_name.get(registered.facility.normal_name, [])
        return any(
            _is_another(description, other)
            and compare_places(other, registered.facility) != "different"
            for other in namesakes
        ) or any(
            _is_another(description, other) and is_renamed(other, registered.facility)
            for other in self._descriptions_by_street[street]
        )

    @cached_property
    def _facilities_by_street(self) -> dict[Street, list[RegisteredFacility]]:
        return self.registry.load_streets(self._descriptions_by_street)

    @cached_property
    def _descriptions_by_street(self) -> dict[Street, list[Description]]:
        found = defaultdict(list)
        for description in self.registry.descriptions:
            if street := parse_street(description.address):
                found[street].append(description)
        return found


def _is_another(description: Description, other: Description) -> bool:
    if other.closed:
        return False
    if description.identifiers or other.identifiers:
        return set(description.identifiers) != set(other.identifiers)
    return description.name != other.name
