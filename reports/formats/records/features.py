"""Turn the features of GeoJSON, ArcGIS and OpenStreetMap into plain records."""

from collections.abc import Sequence
from typing import Any

from reports.formats.findings import Findings, quote
from reports.formats.sheets import columns
from reports.formats.translation import gettext as _

from . import geometry
from .members import Record, format_cell, format_unix_time, get_object, list_objects

_OSM_KINDS = ("amenity", "healthcare")
_OSM_TAGS = {
    "name": ("name", "official_name", "name:en"),
    "city": ("addr:city",),
    "state": ("addr:state", "addr:province"),
    "postcode": ("addr:postcode",),
    "country": ("addr:country",),
    "phone": ("phone", "contact:phone"),
}
"""Other tags are left out. `emergency=yes` says that there is an ED, not that it is open."""


def is_feature(record: Record) -> bool:
    """Return whether a record keeps its facts in a member, apart from its geometry."""
    return (
        record.get("type") == "Feature"
        or ("geometry" in record and "properties" in record)
        or ("attributes" in record and record.keys() <= {"attributes", "geometry", "centroid"})
        or ("tags" in record and record.get("type") in ("node", "way", "relation"))
    )


class Layer:
    """Holds what a collection says of all its features: their fields and coordinate system."""

    def __init__(self, collection: Record, findings: Findings) -> None:
        self._findings = findings
        self._system = geometry.get_system(collection)
        fields = {format_cell(f.get("name")): f for f in list_objects(collection.get("fields"))}
        self._dates = {name for name, f in fields.items() if f.get("type") == "esriFieldTypeDate"}
        self._codes = {
            (name, format_cell(coded.get("code"))): coded.get("name")
            for name, field in fields.items()
            for coded in list_objects(get_object(field, "domain").get("codedValues"))
        }
        if any(
            holder.get("exceededTransferLimit") is True
            for holder in (collection, get_object(collection, "properties"))
        ):
            message = _(
                "the server sent only some of the features (exceededTransferLimit), so facilities "
                "are missing; narrow the query with where=, or fetch it in pages."
            )
            findings.add("warning", "partial-layer", message)

    def build_records(self, features: Sequence[Record]) -> list[Record]:
        """Return each feature's facts, with the position of its geometry if it has one."""
        records = [self._get_facts(feature) for feature in features]
        if _is_osm(records) or any("tags" in feature for feature in features):
            records = list(map(_read_osm_tags, features, records))
        names = dict.fromkeys(name for record in records[:1] for name in record)
        own = {columns.target_for(name): name for name in names}
        axes = (own.get("lat", "latitude"), own.get("lon", "longitude"))
        for feature, record in zip(features, records, strict=True):
            if position := self._find_position(feature):
                record.update(zip(axes, position, strict=True))
        return records

    def _get_facts(self, feature: Record) -> Record:
        facts = (get_object(feature, name) for name in ("properties", "attributes", "tags"))
        return {
            name: self._decode(name, raw) for name, raw in next(filter(None, facts), {}).items()
        }

    def _decode(self, name: str, raw: Any) -> Any:
        """Return an ArcGIS date or code in words, and any other value as it is."""
        if name in self._dates and type(raw) in (int, float):
            return format_unix_time(raw, 1000)
        return self._codes.get((name, format_cell(raw)), raw) if self._codes else raw

    def _find_position(self, feature: Record) -> tuple[float, float] | None:
        point = get_object(feature, "center") or feature  # This is where Overpass has it.
        shape = get_object(feature, "geometry") or {"x": point.get("lon"), "y": point.get("lat")}
        system = geometry.get_system(shape) or self._system
        if geometry.is_known_system(system):
            return geometry.find_position(shape, system)
        message = _(
            "its geometry is in the coordinate system %(system)s, and was left out; "
            "ask for WGS 84, which in ArcGIS is outSR=4326."
        ) % {"system": quote(system)}
        self._findings.add("warning", "bad-position", message)
        return None


def _is_osm(records: Sequence[Record]) -> bool:
    """Return whether these are OpenStreetMap's tags."""
    tags = {tag for record in records for tag in record}
    return not tags.isdisjoint(_OSM_KINDS) and (
        not tags.isdisjoint(("@id", "osm_id"))
        or tags.issuperset(_OSM_KINDS)
        or any(tag.startswith("addr:") for tag in tags)
    )


def _read_osm_tags(feature: Record, tags: Record) -> Record:
    record = {
        heading: next(filter(None, map(tags.get, names)), None)
        for heading, names in _OSM_TAGS.items()
    }
    street = format_cell(tags.get("addr:street") or tags.get("addr:place"))
    record["address"] = street and f"{format_cell(tags.get('addr:housenumber'))} {street}"
    element = format_cell(tags.get("@id") or feature.get("id"))
    if "tags" in feature:
        element = f"{feature.get('type')}/{element}"
    record["identifiers"] = f"osm: {element}" if "/" in element else None
    return record
