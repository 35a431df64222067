"""Load the facilities that one document may refer to, change them in memory, and save in bulk."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple

import msgspec
from django.utils.text import slugify

from accounts.prepared_queries import PreparedQuery
from facilities import former_ids
from facilities.models import Facility, Identifier
from facilities.names import Street, normalise, parse_street
from facilities.places.approximation import approximate_position, clear_approximation
from reports.formats import report
from reports.formats.report import DESIGNATED, Description
from reports.models import LocalId, RegistryChange, Source, bulk

from .identifiers import bare_id, list_spellings, normalise_identifier

_FILLABLE_FIELDS = ("kind", "address", "city", "state", "postcode", "country", "phone")
_UPDATED_FIELDS = (
    *_FILLABLE_FIELDS,
    "name",
    "normal_name",
    "lat",
    "lon",
    *DESIGNATED,
    "position_is_approximate",
    "details",
    "region_id",
    "parent_id",
    "sequence",
)
_INSERTED_FIELDS = (*_UPDATED_FIELDS, "slug", "time_zone", "created_at", "retired_at")

_FACILITIES = PreparedQuery(Facility.objects.all)
_NAMES = PreparedQuery(lambda: Facility.objects.values_list("pk", "slug", "normal_name"))
_IDENTIFIERS = PreparedQuery(lambda: Identifier.objects.values_list("facility", "scheme", "value"))
_LOCAL_IDS = PreparedQuery(
    lambda: LocalId.objects.values_list("facility", "source", "sender", "value")
)

LocalKey = tuple[str, str]
"""A local key is a sender and that sender's id for a facility."""

_NATIVE_SENDER = "haveboard"
"""Every native `id` has this sender, since another board's id is one more local id here."""


def local_key(description: Description) -> LocalKey | None:
    """Return the sender and its own id for the facility, or `None` if it gives no id."""
    if description.local_id:
        return description.sender, description.local_id
    return (_NATIVE_SENDER, description.id) if description.id else None


@dataclass(eq=False)
class RegisteredFacility:
    """Holds a facility, which may not be saved yet, with its ids."""

    facility: Facility
    identifiers: set[report.Identifier] = field(default_factory=set)
    local_ids: set[LocalKey] = field(default_factory=set)
    changed: bool = False

    @property
    def is_open(self) -> bool:
        return self.facility.retired_at is None


class RegistryEdit(NamedTuple):
    """Holds the fields of a `RegistryChange`, until its document has been stored."""

    facility_id: int | None
    kind: str
    before: dict[str, Any] | None = None
    after: dict[str, Any] | None = None


def record_edits(edits: Iterable[RegistryEdit], document_id: int) -> None:
    """Store what a document changed in the registry, so that undoing it can take that back."""
    rows = [(document_id, *edit) for edit in edits]
    bulk.insert(RegistryChange, ("document_id", *RegistryEdit._fields), rows)


class SlugAllocator:
    """Hands out ids that are not taken: by default, as a facility's id or former id."""

    def __init__(self, taken: Iterable[str] | None = None) -> None:
        if taken is None:
            former = Identifier.objects.filter(scheme=former_ids.SCHEME)
            slugs = Facility.objects.order_by().values_list("slug", flat=True)
            taken = (*slugs, *former.values_list("value", flat=True))
        self._taken = set(taken)
        self._counters: defaultdict[str, count[int]] = defaultdict(lambda: count(2))

    def allocate(self, stem: str) -> str:
        """Return the stem if it is free, or else with the first number that makes it so."""
        slug = stem
        while slug in self._taken:
            slug = f"{stem[:70]}-{next(self._counters[stem])}"
        self._taken.add(slug)
        return slug


class Registry:
    """Indexes the facilities that a document may refer to, and collects changes until `save`."""

    def __init__(self, source: Source, descriptions: list[Description], extra_ids: Iterable[int]):
        self.source = source
        self.descriptions = descriptions
        self.descriptions_by_name: dict[str, list[Description]] = {}
        """This holds the document's own descriptions by normalised name."""
        for description in descriptions:
            if description.name:
                self.descriptions_by_name.setdefault(normalise(description.name), []).append(
                    description
                )
        self.by_pk: dict[int, RegisteredFacility] = {}
        self.by_slug: dict[str, RegisteredFacility] = {}
        self.by_local_id: dict[LocalKey, RegisteredFacility] = {}
        self.by_identifier_value: defaultdict[str, list[RegisteredFacility]] = defaultdict(list)
        """The keys are identifier values as `bare_id` returns them."""
        self._spellings: dict[LocalKey, str] = {}
        self._by_name: defaultdict[str, list[RegisteredFacility]] = defaultdict(list)
        self._created: list[RegisteredFacility] = []
        self._new_identifiers: list[tuple[RegisteredFacility, report.Identifier]] = []
        self._new_local_ids: list[tuple[RegisteredFacility, LocalKey]] = []
        self._parents: dict[RegisteredFacility, LocalKey] = {}
        self._load(self._find_candidate_ids(descriptions).union(extra_ids))

    def create(
        self, description: Description, region_id: int | None, now: datetime
    ) -> RegisteredFacility:
        """Add a facility from a description, as retired if it is listed as closed."""
        slug = self._allocate_slug(description)
        facility = Facility(slug=slug, name=description.label, region_id=region_id, created_at=now)
        facility.retired_at = now if description.closed else None
        registered = self.by_slug[slug] = RegisteredFacility(facility, changed=True)
        self._created.append(registered)
        for identifier in set(description.identifiers):
            self._add_identifier(registered, identifier)
        return registered

    def holders(self, identifier: report.Identifier) -> list[RegisteredFacility]:
        """Return the facilities that have this identifier, however it is spelled."""
        sought = normalise_identifier(identifier)
        found = self.by_identifier_value[sought.value]
        return [
            registered
            for registered in found
            if sought in map(normalise_identifier, registered.identifiers)
        ]

    def respell(self, description: Description) -> Description:
        """Return the description with the sender's own id as stored: `000739` for `739`."""
        key = local_key(description)
        if key is None or key in self.by_local_id:
            return description
        stored = self._spellings.get((key[0], bare_id(key[1])))
        # A document that gives 7 and 007 to different names means two ids.
        if (
            stored is None
            or self._names_by_key.get((key[0], stored), description.name) != description.name
        ):
            return description
        if description.local_id:
            return msgspec.structs.replace(description, local_id=stored)
        return msgspec.structs.replace(description, id=stored)

    def find_namesakes(self, description: Description) -> list[RegisteredFacility]:
        """Return the facilities, open or retired, that have the description's name."""
        return self._by_name[normalise(description.name)] if description.name else []

    def find_by_own_id(self, value: str) -> list[RegisteredFacility]:
        """Return the facilities to which any source of several facilities gave this own id."""
        return [self.load(pk) for pk in self._by_any_own_id.get(bare_id(value), ())]

    def load(self, pk: int) -> RegisteredFacility:
        """Return a facility, reading it if the document's ids and names did not lead to it."""
        if pk not in self.by_pk:
            self._load({pk})
        return self.by_pk[pk]

    def learn_ids(self, registered: RegisteredFacility, description: Description) -> None:
        """Give the facility those ids in the description that no other facility has.

        An identifier routes every source's reports, so a source of one facility may add none.
        """
        if (key := local_key(description)) and key not in self.by_local_id:
            self._index_local_id(registered, key)
            self._new_local_ids.append((registered, key))
        for identifier in description.identifiers:
            if not self.holders(identifier) and self._may_add_identifiers:
                self._add_identifier(registered, identifier)

    def fill_gaps(self, registered: RegisteredFacility, description: Description) -> None:
        """Fill the facility's empty fields from the description, and overwrite none."""
        facility = registered.facility
        gaps = {
            name: v
            for name in _FILLABLE_FIELDS
            if (v := getattr(description, name)) and not getattr(facility, name)
        }
        for name in DESIGNATED:
            if getattr(facility, name) is None and getattr(description, name) is not None:
                gaps[name] = getattr(description, name)
        if description.name and not facility.normal_name:
            gaps |= {"name": description.name, "normal_name": normalise(description.name)}
            self._by_name[gaps["normal_name"]].append(registered)
        if facility.lat is None and description.lat is not None and description.lon is not None:
            gaps |= {"lat": description.lat, "lon": description.lon}
        if description.details.keys() - facility.details.keys():
            gaps["details"] = description.details | facility.details
        if description.parent and facility.parent_id is None:
            self._parents[registered] = (
                description.sender if description.local_id else _NATIVE_SENDER,
                description.parent,
            )
        for name, value in gaps.items():
            setattr(facility, name, value)
            registered.changed = True

    def overwrite(self, registered: RegisteredFacility, fields: dict[str, Any]) -> None:
        """Set fields of the facility, whatever they held."""
        for name, value in fields.items():
            setattr(registered.facility, name, value)
        registered.changed = True

    def load_streets(self, streets: Container[Street]) -> dict[Street, list[RegisteredFacility]]:
        """Return, by street address, the open facilities registered before this document."""
        addresses = Facility.objects.open().exclude(address="").order_by("pk")
        found = {
            pk: street
            for pk, address in addresses.values_list("pk", "address")
            if (street := parse_street(address)) and street in streets
        }
        self._load(found.keys() - self.by_pk.keys())
        by_street: dict[Street, list[RegisteredFacility]] = {}
        for pk, street in found.items():
            by_street.setdefault(street, []).append(self.by_pk[pk])
        return by_street

    def save(self, sequence: int) -> list[RegistryEdit]:
        """Write what changed, under this sequence number, and return a record of it."""
        altered = {registered for registered in self.by_pk.values() if registered.changed}
        for registered in self._created:
            registered.facility.sequence = sequence
            approximate_position(registered.facility)
        rows = [[getattr(one.facility, name) for name in _INSERTED_FIELDS] for one in self._created]
        ids = bulk.insert_for_ids(Facility, _INSERTED_FIELDS, rows)
        for registered, pk in zip(self._created, ids, strict=True):
            registered.facility.pk = pk
        altered.update(self._link_parents())
        edits = list(self._describe_edits(altered))
        for registered in altered:
            registered.facility.sequence = sequence
            approximate_position(registered.facility)
        bulk.update([registered.facility for registered in altered], _UPDATED_FIELDS)
        bulk.insert(
            Identifier,
            ("facility_id", "scheme", "value"),
            [
                (registered.facility.pk, i.scheme, i.value)
                for registered, i in self._new_identifiers
            ],
        )
        bulk.insert(
            LocalId,
            ("facility_id", "source_id", "sender", "value"),
            [
                (registered.facility.pk, self.source.pk, *key)
                for registered, key in self._new_local_ids
            ],
        )
        return edits

    def _describe_edits(self, altered: set[RegisteredFacility]) -> Iterator[RegistryEdit]:
        """Yield what is about to be saved. A new facility's facts and ids go with it, unlisted."""
        kind, created = RegistryChange.Kind, set(self._created)
        for registered in self._created:
            yield RegistryEdit(registered.facility.pk, kind.FACILITY)
        facilities = {one.facility.pk: one.facility for one in altered - created}
        names = [name for name in _UPDATED_FIELDS if name != "sequence"]
        for batch in bulk.batches(facilities):
            for old in Facility.objects.filter(pk__in=batch).values("pk", *names):
                new = facilities[old["pk"]]
                if old["position_is_approximate"]:
                    old |= {"lat": None, "lon": None, "position_is_approximate": False}
                if after := {n: getattr(new, n) for n in names if getattr(new, n) != old[n]}:
                    yield RegistryEdit(new.pk, kind.FACTS, {n: old[n] for n in after}, after)
        for registered, identifier in self._new_identifiers:
            if registered not in created:
                row: dict[str, Any] = {"scheme": identifier.scheme, "value": identifier.value}
                yield RegistryEdit(registered.facility.pk, kind.IDENTIFIER, after=row)
        for registered, (sender, value) in self._new_local_ids:
            if registered not in created:
                row = {"source_id": self.source.pk, "sender": sender, "value": value}
                yield RegistryEdit(registered.facility.pk, kind.LOCAL_ID, after=row)

    def _find_candidate_ids(self, descriptions: list[Description]) -> set[int]:
        ids = {id for d in descriptions for id in (d.id, d.local_id, d.parent) if id}
        ids = list_spellings(ids)
        values = list_spellings(i.value for d in descriptions for i in d.identifiers) | ids
        rows = (
            *_NAMES.rows(slug=ids),
            *_NAMES.rows(normal_name=self.descriptions_by_name.keys()),
            *_LOCAL_IDS.rows(source=self.source.pk, value=ids),
            *_IDENTIFIERS.rows(value=values),
        )
        return {row[0] for row in rows}

    def _load(self, facility_ids: set[int]) -> None:
        for facility in sorted(_FACILITIES.objects(id=facility_ids), key=lambda one: one.pk):
            clear_approximation(facility)  # It is no evidence, and a real position replaces it.
            registered = RegisteredFacility(facility)
            self.by_pk[facility.pk] = self.by_slug[facility.slug] = registered
            self._by_name[facility.normal_name].append(registered)
        for pk, scheme, value in _IDENTIFIERS.rows(facility=facility_ids):
            self._index_identifier(self.by_pk[pk], report.Identifier(scheme, value))
        # Filtered here, or SQLite would walk all of the source's ids for each small report.
        for pk, source_id, sender, value in _LOCAL_IDS.rows(facility=facility_ids):
            if source_id == self.source.pk:
                self._index_local_id(self.by_pk[pk], (sender, value))

    def _index_identifier(
        self, registered: RegisteredFacility, identifier: report.Identifier
    ) -> None:
        registered.identifiers.add(identifier)
        if registered not in (holders := self.by_identifier_value[bare_id(identifier.value)]):
            holders.append(registered)

    def _index_local_id(self, registered: RegisteredFacility, key: LocalKey) -> None:
        registered.local_ids.add(key)
        self.by_local_id[key] = registered
        self._spellings.setdefault((key[0], bare_id(key[1])), key[1])

    def _add_identifier(
        self, registered: RegisteredFacility, identifier: report.Identifier
    ) -> None:
        self._index_identifier(registered, identifier)
        self._new_identifiers.append((registered, identifier))
        registered.changed = True

    def _link_parents(self) -> Iterable[RegisteredFacility]:
        if not self._parents:
            return
        parents = dict(Facility.objects.exclude(parent=None).values_list("pk", "parent"))
        for child, key in self._parents.items():
            parent = self.by_local_id.get(key) or self.by_slug.get(key[1])
            ancestor = parent.facility.pk if parent else None
            while ancestor not in (None, child.facility.pk):
                ancestor = parents.get(ancestor)
            if parent and ancestor is None:
                parents[child.facility.pk] = child.facility.parent_id = parent.facility.pk
                yield child

    @cached_property
    def _may_add_identifiers(self) -> bool:
        return self.source.reach().only_facility_id is None

    @cached_property
    def _names_by_key(self) -> dict[LocalKey | None, str]:
        return {local_key(description): description.name for description in self.descriptions}

    @cached_property
    def _by_any_own_id(self) -> dict[str, list[int]]:
        sources = Source.objects.filter(pk__in=LocalId.objects.values("source"), facility=None)
        multi_facility = [source for source in sources if source.reach().only_facility_id is None]
        found = defaultdict(list)
        for value, pk in LocalId.objects.filter(source__in=multi_facility).values_list(
            "value", "facility"
        ):
            found[bare_id(value)].append(pk)
        return found

    @cached_property
    def _slugs(self) -> SlugAllocator:
        return SlugAllocator()

    def _allocate_slug(self, description: Description) -> str:
        is_slug = description.id.isascii() and slugify(description.id) == description.id.lower()
        own = description.id[:80] if is_slug else ""
        return self._slugs.allocate(own or slugify(description.label)[:70].strip("-") or "facility")
