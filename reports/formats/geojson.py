"""Write reports as GeoJSON (RFC 7946), with flat properties for a GIS, and read that back."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

import msgspec

from . import limits, native
from .builders import DocumentBuilder
from .findings import Findings
from .marks import barred, exercise, unread
from .records.geometry import find_position, get_system, is_known_system
from .records.members import get_object, list_objects
from .report import DESCRIBED, FacilityReport, WrittenDocument
from .times import format_time
from .translation import gettext as _
from .translation import gettext_noop
from .vocabulary import TERMS, colour_of, term_for

_OWN_PROPERTIES = frozenset({"local_id", "sender", "reported_at", "stale"})
_KEYS = {key.replace(".", "_"): key for key in TERMS}
_WORDS_ONLY = gettext_noop("the sender's words are given in place of its value")


def write(reports: Sequence[FacilityReport], now: datetime) -> WrittenDocument:
    """Return a FeatureCollection with one feature for each report."""
    findings = Findings()
    exercise.warn_of_mark(
        reports, findings, "GeoJSON", _('the property "%(member)s"') % {"member": exercise.MEMBER}
    )
    ids = [report.facility.id for report in reports]
    # A GIS takes a feature's id for a key, and a converted file may repeat a facility.
    ids_are_keys = all(ids) and len(set(ids)) == len(ids)
    features = []
    for report in reports:
        facility = report.facility
        feature: dict[str, Any] = {"type": "Feature", "id": facility.id, "geometry": None}
        if not ids_are_keys:
            del feature["id"]
        if facility.lat is not None and facility.lon is not None:
            feature["geometry"] = {"type": "Point", "coordinates": [facility.lon, facility.lat]}
        else:
            message = _("it has no position, so a map will not show it.")
            findings.add("note", "no-position", message, facility=facility.label)
        if facility.details:
            message = _("its further details, such as hours and contacts, are not carried.")
            findings.add("note", "not-carried", message, facility=facility.label)
        unread.warn_of_words(
            report, unread.collect_words(report.readings), findings, _(_WORDS_ONLY)
        )
        features.append(feature | {"properties": _build_properties(report)})
    collection = {"type": "FeatureCollection", "features": features}
    return WrittenDocument(msgspec.json.encode(collection) + b"\n", findings.to_list())


def _build_properties(report: FacilityReport) -> dict[str, Any]:
    facility = report.facility
    properties = {name: getattr(facility, name) or None for name in DESCRIBED}
    for identifier in facility.identifiers:
        name = f"identifier_{identifier.scheme}"
        properties[name] = ", ".join(filter(None, [properties.get(name), identifier.value]))
    readings = {
        key: unread.strip_good_news(key, value) for key, value in report.readings.items() if value
    }
    properties["reported_at"] = report.reported_at and format_time(report.reported_at)
    properties["stale"] = readings.keys() <= report.stale if readings else None
    if facility.closed:
        properties["closed"] = True
    if report.exercise:
        properties[exercise.MEMBER] = True
    for key, value in readings.items():
        at = report.time_of(key)
        derived = {"at": at and format_time(at), "stale": key in report.stale}
        if colour := colour_of(key, value):
            derived["condition"] = colour
        for name, cell in (value | derived).items():
            is_nested = isinstance(cell, list | dict)
            # Dots are replaced, since expressions in a GIS take them for a table's name.
            column = f"{key}_{name}".replace(".", "_")
            properties[column] = msgspec.json.encode(cell).decode() if is_nested else cell
    return properties


def recognises(document: object) -> bool:
    """Return whether this is our own export. Any other GeoJSON is read as records."""
    features = list_objects(document.get("features")) if isinstance(document, dict) else []
    return bool(features) and get_object(features[0], "properties").keys() >= _OWN_PROPERTIES


def read(document: Any, batch: DocumentBuilder) -> str:
    """Add the reports of our own export to the batch, and return the format's name."""
    system = get_system(document)
    facilities = [_build_facility(f, system) for f in list_objects(document["features"])]
    native.read({"facilities": facilities}, batch)
    return "geojson"


def _build_facility(feature: dict[str, Any], system: str) -> dict[str, Any]:
    """Return a feature in Haveboard's own JSON. A GIS saves the properties it lacks as null."""
    properties = {n: raw for n, raw in get_object(feature, "properties").items() if raw is not None}
    # Each reading has one such property, so these tell where a key ends and its field begins.
    keys = {
        stem: _restore_key(stem)
        for name in properties
        if (stem := name.removesuffix("_stale")) != name
    }
    facility: dict[str, Any] = {"identifiers": [], "readings": {key: {} for key in keys.values()}}
    for name, raw in properties.items():
        if stem := _find_stem(name, keys):
            field = name[len(stem) + 1 :]
            if field not in ("stale", "condition"):
                facility["readings"][keys[stem]][field] = _decode_field(keys[stem], field, raw)
        elif (scheme := name.removeprefix("identifier_")) != name:
            facility["identifiers"] += [
                {"scheme": scheme, "value": v} for v in str(raw).split(", ")
            ]
        else:
            facility.setdefault(name, raw)
    for fields in facility["readings"].values():
        barred.restore_count(fields)
    # Our own format would take a time with no other field for a withdrawal.
    readings = facility["readings"].items()
    facility["readings"] = {key: fields for key, fields in readings if fields.keys() - {"at"}}
    if is_known_system(system) and (at := find_position(get_object(feature, "geometry"), system)):
        facility["lat"], facility["lon"] = at
    return facility


def _find_stem(name: str, stems: dict[str, str]) -> str:
    """Return the longest of the stems that is followed in the name by an underscore."""
    name = name[: limits.MAX_KEY + 1]
    while name and (name := name.rpartition("_")[0]) not in stems:
        pass
    return name


def _restore_key(stem: str) -> str:
    """Put the dots back in a key. The part after a declared key or a family is the sender's."""
    if stem in _KEYS:
        return _KEYS[stem]
    if declared := _find_stem(stem, _KEYS):
        return f"{_KEYS[declared]}.{stem[len(declared) + 1 :]}"
    return stem.replace("_", ".", 1)


def _decode_field(key: str, name: str, raw: object) -> object:
    field = (term := term_for(key)) and term.field(name)
    if field and field.type in ("json", "supplies") and isinstance(raw, str):
        with suppress(msgspec.DecodeError, UnicodeError):
            return msgspec.json.decode(raw)
    return raw
