"""Read schema.org's `CDCPMDRecord` from JSON-LD. A context is never fetched."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from reports.formats.builders import DocumentBuilder, ReportBuilder
from reports.formats.findings import UnreadableError, quote
from reports.formats.translation import gettext as _

from .record import FACILITY_ID, MONTH_FIRST, read_record
from .rules import COUNTS, DATE

Node = dict[str, Any]

LINE = "@line"
"""This member holds the line of a node that was taken from a web page."""

_FIELDS = {
    "cvdcollectiondate": DATE,
    "cvdfacilityid": FACILITY_ID,
    **{count.schema_name.lower(): name for name, count in COUNTS.items()},
}
_OTHERS = frozenset({"cvdfacilitycounty", "dateposted"})
_ADDRESS = {
    "streetaddress": "address",
    "addresslocality": "city",
    "addressregion": "state",
    "postalcode": "postcode",
}
_SEPARATOR = re.compile("[/#:]")


def recognises(document: object) -> bool:
    if isinstance(document, dict) and "facilities" in document:
        return False  # Haveboard's own JSON, which can be too large to search for nothing.
    return any(_is_record(node) for node in _iter_nodes(document))


def read(document: object, batch: DocumentBuilder) -> str:
    """Add every record in parsed JSON-LD to the batch, and return the format's name."""
    nodes = list(_iter_nodes(document))
    by_id = {node["@id"]: node for node in nodes if _has_id(node) and len(node) > 1}
    hospitals = {
        id(_resolve_reference(record, by_id)): node
        for node in nodes
        for record in _to_list(_normalise_members(node).get("healthcarereportingdata"))
    }
    for record in filter(_is_record, nodes):
        line = record.get(LINE)
        draft = ReportBuilder(line if type(line) is int else None)
        batch.read(partial(_read_record, record, hospitals.get(id(record), {})), draft)
    return "jsonld"


def _iter_nodes(document: object) -> Iterator[Node]:
    """Yield every object in document order, except the terms of a context."""
    stack = [document]
    while stack:
        item = stack.pop()
        if isinstance(item, dict):
            yield item
            item = [value for name, value in item.items() if name != "@context"]
        if isinstance(item, list):
            stack.extend(inner for inner in reversed(item) if isinstance(inner, dict | list))


def _is_record(node: Node) -> bool:
    types = _to_list(node.get("@type", node.get("type")))
    if types:
        return any(
            isinstance(name, str) and _get_local_name(name) == "cdcpmdrecord" for name in types
        )
    return any(_get_local_name(name) == "cvdcollectiondate" for name in node)


def _read_record(record: Node, hospital: Node, draft: ReportBuilder) -> None:
    line = draft.report.line
    _describe_facility(_normalise_members(hospital), draft)
    fields = {}
    for given, raw in record.items():
        name = _get_local_name(given)
        if name in _FIELDS:
            fields[_FIELDS[name]] = _get_only_value(raw, given, line)
        elif not name.startswith("@") and name not in (*_OTHERS, "type", "id"):
            draft.warn(
                "unknown-field",
                _("%(given)s was left out; check its name.") % {"given": quote(given)},
                line,
            )
    if county := _get_first_value(_normalise_members(record).get("cvdfacilitycounty")):
        draft.facility.details = {"county": county}
    read_record(draft, fields, MONTH_FIRST)


def _describe_facility(hospital: Node, draft: ReportBuilder) -> None:
    line = draft.report.line
    draft.describe("name", _get_first_value(hospital.get("name")), "name", line)
    draft.describe("phone", _get_first_value(hospital.get("telephone")), "telephone", line)
    address = _get_first_value(hospital.get("address"))
    parts = _normalise_members(address) if isinstance(address, dict) else {"streetaddress": address}
    for name, fact in _ADDRESS.items():
        draft.describe(fact, _get_first_value(parts.get(name)), "address", line)
    geo = _get_first_value(hospital.get("geo"))
    point = _normalise_members(geo) if isinstance(geo, dict) else hospital
    draft.locate(
        _get_first_value(point.get("latitude")),
        _get_first_value(point.get("longitude")),
        "geo",
        line,
    )


def _get_only_value(raw: object, label: str, line: int | None) -> object:
    first = _get_first_value(raw)
    if any(_get_first_value(other) != first for other in _to_list(raw)):
        message = _("%(label)s has several values; give one record for each facility and day.") % {
            "label": quote(label)
        }
        raise UnreadableError("repeated", message, line)
    return first


def _get_first_value(raw: object) -> object:
    value = next(iter(_to_list(raw)), None)
    return value.get("@value", value) if isinstance(value, dict) else value


def _to_list(raw: object) -> list[Any]:
    if isinstance(raw, list):
        return raw
    return [] if raw is None else [raw]


def _has_id(node: object) -> bool:
    return isinstance(node, dict) and isinstance(node.get("@id"), str)


def _resolve_reference(reference: Any, by_id: dict[str, Node]) -> object:
    if isinstance(reference, str):
        return by_id.get(reference)
    is_bare = _has_id(reference) and len(reference) == 1
    return by_id.get(reference["@id"]) if is_bare else reference


def _normalise_members(node: Node) -> Node:
    return {_get_local_name(name): value for name, value in node.items()}


def _get_local_name(name: str) -> str:
    """Return `cvdnumbeds` for both `schema:cvdNumBeds` and `https://schema.org/cvdNumBeds`."""
    return _SEPARATOR.split(name)[-1].strip().lower()
