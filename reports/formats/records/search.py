"""Guess where a JSON document keeps its records."""

import re
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

from reports.formats import limits
from reports.formats.findings import Findings, quote
from reports.formats.sheets import columns
from reports.formats.translation import gettext as _

from . import paths
from .features import is_feature
from .members import Record, flatten, list_objects

_SAMPLE = 20
_MAX_PATHS = 300
_FACILITIES = re.compile(r"hospital|facilit|\bsites\b", re.IGNORECASE)
_SCHEMA = re.compile(r"\b(fields|columns|headers?|headings|links|errors|legend)\W*$")
"""A list at such a path describes the records, although its items may have names."""


class _Candidate(NamedTuple):
    path: str
    records: Sequence[Any]


class _Score(NamedTuple):
    """Ranks the candidates. An earlier member outweighs all that follow it."""

    is_layer: bool
    is_called_facilities: bool
    has_names: bool
    has_readings: bool
    known_headings: int
    records: int


def find_records(document: object, findings: Findings) -> str:
    """Return the path of the likeliest records, or "" if the document has none."""
    if isinstance(document, dict) and (is_feature(document) or _is_report(document)):
        return paths.ROOT
    scores = {
        candidate.path: _score(candidate)
        for candidate in _iter_candidates(document)
        if not _SCHEMA.search(candidate.path)
    }
    best = max(scores, key=scores.__getitem__, default="")
    if isinstance(document, dict) and _is_one_record(document, best):
        return paths.ROOT
    for path, score in scores.items():
        is_apart = not (
            path.startswith(best) or best.startswith(path) or paths.ROOT in (path, best)
        )
        if is_apart and "*" not in path + best and score.has_names and score.known_headings > 1:
            message = _(
                "the records at %(path)s were left out, and those at %(best)s were read; "
                "to read others, give their path in a layout."
            ) % {"path": quote(path), "best": quote(best)}
            findings.add("warning", "ignored-records", message)
    return best


def is_keyed(members: Record) -> bool:
    """Return whether an object holds records under their ids or names."""
    return bool(members) and all(isinstance(raw, dict) for raw in members.values())


def has_readings(records: Sequence[Record]) -> bool:
    """Return whether any member of the records is named like a status or a count."""
    return any(map(_is_reading, _find_targets(records)))


def _is_reading(target: str) -> bool:
    return columns.is_reading(target) and target != "remarks:text"


def _is_report(members: Record) -> bool:
    return "name" in members and isinstance(members.get("readings"), dict)


def _is_one_record(document: Record, best: str) -> bool:
    """Return whether the document is one facility, and any list in it holds only its counts."""
    counts = {best: document.get(best)} if best else document
    return "name" in _find_targets([document]) and has_readings([counts])


def _iter_candidates(document: object) -> Iterator[_Candidate]:
    """Yield each list or object that could hold the records, the shallowest first."""
    queue: deque[tuple[str, list[Any]]] = deque([(paths.ROOT, [document])])
    for _attempt in range(_MAX_PATHS):
        if not queue:
            return
        path, nodes = queue.popleft()
        is_projected = "[]" in path or "*" in path
        items = list(chain.from_iterable(node for node in nodes if isinstance(node, list)))
        if objects := list_objects(items):
            yield _Candidate(f"{path}[]" if is_projected else path, objects)
            if not is_feature(objects[0]):
                queue += _list_members("[]" if path == paths.ROOT else f"{path}[]", objects)
        elif nodes == [[]] and _FACILITIES.search(path.rpartition(".")[2]):
            yield _Candidate(path, [{}])  # No other list may stand in for an empty one.
        elif items and not is_projected and all(isinstance(item, list) for item in items):
            yield _Candidate(path, items)
        elif objects := list_objects(nodes):
            members = list(objects[0].values())
            wildcard = "*" if path == paths.ROOT else f"{path}.*"
            if path != paths.ROOT and not is_projected and _is_one_record(objects[0], ""):
                yield _Candidate(path, objects)
            if not is_projected and _has_keyed_records(objects[0]):
                yield _Candidate(path, members)
                queue += _list_members(wildcard, members)
            elif not is_projected and len(members) > 1 and _are_lists_alike(members):
                queue.append((wildcard, members))
            queue += _list_members(path, objects)


def _list_members(path: str, objects: list[Record]) -> list[tuple[str, list[Any]]]:
    """Return the path of each member that is a list or an object, with its values."""
    members = defaultdict(list)
    for name, raw in chain.from_iterable(node.items() for node in objects):
        if isinstance(raw, dict | list) and len(path) + len(name) < paths.MAX_PATH // 2:
            members[name].append(raw)
    return [(paths.join(path, name), nodes) for name, nodes in islice(members.items(), _MAX_PATHS)]


def _has_keyed_records(members: Record) -> bool:
    """Return whether an object holds records, and does not only wrap one thing, as `data` does."""
    if not is_keyed(members):
        return False
    if len(members) > 1:
        return _are_alike(list(members.values()))
    [(key, record)] = members.items()
    is_named_by_key = not key.islower() and "name" not in _find_targets([record])
    return key[-1:].isdecimal() or (is_named_by_key and has_readings([record]))


def _are_alike(objects: Sequence[Record]) -> bool:
    """Return whether objects share most of their members, as records do and sections do not."""
    first, *others = objects[:_SAMPLE]
    return all(2 * len(first.keys() & o.keys()) > min(len(first), len(o)) for o in others)


def _are_lists_alike(members: Sequence[Any]) -> bool:
    if not all(isinstance(member, list) for member in members):
        return False
    firsts = [member[0] for member in members if member]
    return len(firsts) > 1 and list_objects(firsts) == firsts and _are_alike(firsts)


def _score(candidate: _Candidate) -> _Score:
    sample = candidate.records[:_SAMPLE]
    if isinstance(sample[0], list):
        sample = [{cell: None for cell in row if isinstance(cell, str)} for row in sample]
    targets = _find_targets(sample)
    return _Score(
        is_layer=is_feature(sample[0]),
        is_called_facilities=bool(_FACILITIES.search(candidate.path.rpartition(".")[2])),
        has_names="name" in targets,
        has_readings=any(map(_is_reading, targets)),
        known_headings=len(targets),
        records=len(candidate.records),
    )


def _find_targets(records: Sequence[Record]) -> set[str]:
    headings = dict.fromkeys(heading for record in records for heading in flatten(record))
    return set(filter(None, map(columns.target_for, islice(headings, limits.MAX_ITEMS))))
