"""Build a grid from the records of a JSON document: a row of headings, then one for each."""

from collections.abc import Iterable, Sequence
from typing import Any

from reports.formats import limits
from reports.formats.findings import Findings, UnreadableError, quote
from reports.formats.sheets import columns
from reports.formats.sheets.grid import Grid
from reports.formats.sheets.layout import Layout
from reports.formats.sheets.table import TableRow
from reports.formats.size_checks import check_count
from reports.formats.spelling import normalise_key
from reports.formats.translation import gettext as _
from reports.formats.vocabulary import TERMS

from . import enclosures, paths, search, sparse
from .features import Layer, is_feature
from .members import Cells, Record, flatten, format_cell, get_object

HEADER_LINE = 1
_FIRST_LINE = HEADER_LINE + 1
_HEADING_LISTS = ("columns", "fields", "headers", "header", "headings")
_GROUP = "group."
_OUR_SHAPE = '{"facilities": [{"name": …, "readings": {…}}]}'


def build_grid(
    document: object, path: str, layout: Layout, findings: Findings, *, is_given: bool = False
) -> tuple[Grid, list[Record]]:
    """Return the grid of the records at a path, and the objects that enclose them all.

    If the sender gave the layout, its optional members have columns even if no record has them.
    """
    found = paths.evaluate(path, document) if path else None
    keys, records = _list_records(found)
    if not records:
        raise _build_refusal(layout.records)
    if len(records) > limits.MAX_REPORTS + 1:  # The first may hold the headings.
        message = _("it has more than %(limit)s records; send it in parts.") % {
            "limit": f"{limits.MAX_REPORTS:,}"
        }
        raise UnreadableError("too-many", message)
    shared, groups = _split_enclosures(document, records)
    nearest = shared[0] if shared else {}
    if all(isinstance(record, list) for record in records):
        headings, rows = _read_arrays(records, nearest)
    else:
        cells = _read_objects(records, nearest, layout, findings)
        if keys:
            _add_keys(cells, keys)
        if is_given:
            sparse.add_absent_members(cells, _list_headings(groups), layout)
        headings, rows = _align_cells(cells, groups)
    rows = [TableRow(HEADER_LINE, headings), *(row for row in rows if any(row.cells))]
    if not any(headings):
        raise _build_refusal(layout.records)
    return Grid("", rows, is_records=True), shared


def _list_records(found: object) -> tuple[list[str], list[Any]]:
    """Return the records that a path found, and their keys if they are an object's members."""
    if not found or not isinstance(found, dict | list):
        return [], []
    if isinstance(found, list):
        return [], found if any(isinstance(item, dict | list) for item in found) else []
    if search.is_keyed(found) and not is_feature(found):
        return list(found), list(found.values())
    return [], [found]


def _split_enclosures(document: object, records: Sequence[Any]) -> tuple[list[Record], list[Cells]]:
    """Return the objects around all the records, and for each record the cells of its groups."""
    nearest = enclosures.find_enclosures(
        document, (r for r in records if isinstance(r, dict | list))
    )
    chains = {id(e): enclosures.list_outwards(e) for e in nearest.values()}
    if not chains:  # The path made new records, as a multiselect does.
        return [document] if isinstance(document, dict) else [], [{} for _ in records]
    common = set.intersection(
        *({id(e) for e in chain if not e.is_in_list} for chain in chains.values())
    )
    shared = [e.members for e in next(iter(chains.values())) if id(e) in common]
    own: dict[int, Cells] = {}
    inherited: dict[int, Cells] = {}
    count = 0
    for key, chain in chains.items():
        inherited[key] = {}
        for depth, group in enumerate((e for e in chain if id(e) not in common), 1):
            if id(group) not in own:
                members = group.members.items()
                own[id(group)] = flatten(
                    {n: raw for n, raw in members if not isinstance(raw, dict | list)}
                )
            count += len(own[id(group)])
            check_count(count, limits.MAX_CELLS, _("cells"))
            inherited[key] |= {_GROUP * depth + name: cell for name, cell in own[id(group)].items()}
    return shared, [inherited.get(id(nearest.get(id(record))), {}) for record in records]


def _read_arrays(records: list[list[Any]], holder: Record) -> tuple[list[str], list[TableRow]]:
    """Read rows that are lists. The headings are in a member beside them, or in the first."""
    rows = [list(map(format_cell, cells)) for cells in records]
    lists = (names for name in _HEADING_LISTS if isinstance(names := holder.get(name), list))
    if names := next(lists, None):
        headings = [
            format_cell(n.get("name") or n.get("id") if isinstance(n, dict) else n) for n in names
        ]
    else:
        headings = rows.pop(0)
    _check_size(len(headings), len(rows))
    return headings, [TableRow(line, cells) for line, cells in enumerate(rows, _FIRST_LINE)]


def _read_objects(
    records: list[Any], holder: Record, layout: Layout, findings: Findings
) -> list[Cells]:
    for line, record in enumerate(records, _FIRST_LINE):
        if not isinstance(record, dict):
            message = _("%(record)s was left out; a record is an object.") % {
                "record": quote(record)
            }
            findings.add("warning", "bad-record", message, line)
    objects = [record if isinstance(record, dict) else {} for record in records]
    if not layout.records:
        _refuse_misplaced(objects[0])
    if not any(map(is_feature, objects)):
        return [flatten(record) for record in objects]
    cells = [flatten(record) for record in Layer(holder, findings).build_records(objects)]
    _skip_nameless(cells, layout, findings)
    return cells


def _refuse_misplaced(record: Record) -> None:
    """Refuse our own reports, or FHIR resources, that lack the document around them."""
    if "resourceType" in record:
        raise UnreadableError("unknown-format", _("its FHIR resources must be sent in a Bundle."))
    if any(normalise_key(key) in TERMS for key in get_object(record, "readings")):
        message = _('this JSON has no "facilities" list; send an object such as %(our_shape)s.') % {
            "our_shape": _OUR_SHAPE
        }
        raise UnreadableError("unknown-format", message)


def _skip_nameless(records: list[Cells], layout: Layout, findings: Findings) -> None:
    """Empty the features that have no name and report nothing, such as outbuildings."""
    targets = {h: layout.columns.get(h) or columns.target_for(h) for h in _list_headings(records)}
    if "name" not in targets.values():
        return
    informative = {
        heading for heading, target in targets.items() if target == "name" or ":" in target
    }
    nameless = [
        r for r in records if not any(r[heading] for heading in r if heading in informative)
    ]
    for record in nameless:
        record.update(dict.fromkeys(record, ""))
    if count := len(nameless):
        message = (
            _("1 feature has no name, and was skipped.")
            if count == 1
            else _("%(count)s features have no name, and were skipped.") % {"count": f"{count:,}"}
        )
        findings.add("warning", "nameless-features", message)


def _add_keys(records: list[Cells], keys: list[str]) -> None:
    """Give each record its key: as its name if it has none, or else as its id."""
    headings = _list_headings(records)
    targets = set(map(columns.target_for, headings))
    if "name" not in targets and not any(key[-1:].isdecimal() for key in keys):
        heading = "name"
    else:
        heading = "record key" if "local_id" in targets else "id"
    for record, key in zip(records, keys, strict=True):
        record.setdefault(heading, format_cell(key))


def _align_cells(records: list[Cells], groups: list[Cells]) -> tuple[list[str], list[TableRow]]:
    headings = _list_headings([*records, *{id(group): group for group in groups}.values()])
    # An object that is null in one record is not a column beside its own members.
    parents = {heading.rpartition(".")[0] for heading in headings}
    filled = {heading for record in records for heading, cell in record.items() if cell}
    headings = [h for h in headings if h in filled or h not in parents]
    _check_size(len(headings), len(records))
    rows = [
        TableRow(line, [record.get(h) or group.get(h, "") for h in headings])
        for line, (record, group) in enumerate(zip(records, groups, strict=True), _FIRST_LINE)
        if any(record.values())
    ]
    return headings, rows


def _list_headings(records: Iterable[Cells]) -> list[str]:
    headings = list(dict.fromkeys(heading for record in records for heading in record))
    check_count(len(headings), limits.MAX_COLUMNS, _("columns"))
    return headings


def _check_size(width: int, height: int) -> None:
    check_count(width, limits.MAX_COLUMNS, _("columns"))
    check_count(width * height, limits.MAX_CELLS, _("cells"))


def _build_refusal(path: str) -> UnreadableError:
    if path:
        message = _("it has no records at %(path)s; check the layout against the document.") % {
            "path": quote(path)
        }
        return UnreadableError("no-records", message)
    message = _(
        "this JSON has no list of records; send one, or an object such as %(our_shape)s."
    ) % {"our_shape": _OUR_SHAPE}
    return UnreadableError("unknown-format", message, 1)
