"""Explain which of an element's children are unknown, missing, repeated or out of order."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from typing import Any

from reports.formats.markup import Element, element_name, local_name
from reports.formats.report import Finding
from reports.formats.translation import gettext as _

from .faults import (
    describe_namespace,
    describe_wrong_namespace,
    find_closest_name,
    join_alternatives,
    make_finding,
)


def explain_children(parent: Element, model: Any, error: Any) -> list[Finding]:
    """Return a finding for each fault among the element's children.

    xmlschema stops at the first fault among siblings, so the rest are found from its model.
    """
    return list(_find_child_faults(parent, model)) or [_explain_first_fault(parent, error)]


def _find_child_faults(parent: Element, model: Any) -> Iterator[Finding]:
    particles = list(model.iter_elements())
    declared = {each.name: each for each in particles if each.name}
    suggested: set[str] = set()
    declared_children = []
    for child in parent:
        if child.tag in declared:
            declared_children.append(child)
        elif not any(each.is_matching(child.tag) for each in particles):
            names = {local_name(name): name for name in declared}
            guess = find_closest_name(element_name(child), names)
            suggested.update([names[guess]] if guess else [])
            yield make_finding(
                child, "unknown-element", _describe_unknown_child(child, parent, names, guess)
            )

    counts: Counter[Any] = Counter()
    kept = []
    for child in declared_children:
        counts[child.tag] += 1
        max_occurs = model.overall_max_occurs(declared[child.tag])
        if max_occurs is None or counts[child.tag] <= max_occurs:
            kept.append(child)
        else:
            times = _("once") if max_occurs == 1 else _("%(limit)s times") % {"limit": max_occurs}
            message = _("%(child)s is repeated; %(parent)s may have it only %(times)s.") % {
                "child": element_name(child),
                "parent": element_name(parent),
                "times": times,
            }
            yield make_finding(child, "repeated-element", message)

    for name, particle in declared.items():
        if not counts[name] and name not in suggested and model.overall_min_occurs(particle):
            message = _("%(parent)s has no %(name)s, which is required.") % {
                "parent": element_name(parent),
                "name": local_name(name),
            }
            yield make_finding(parent, "missing-element", message)

    if model.model == "sequence" and model.max_occurs == 1:
        yield from _find_misplaced(parent, kept, {name: rank for rank, name in enumerate(declared)})


def _describe_unknown_child(
    child: Element, parent: Element, names: dict[str, str], guess: str | None
) -> str:
    name = element_name(child)
    if name in names:
        return describe_wrong_namespace(name, child.tag, names[name])
    start = _("%(name)s is not allowed in %(parent)s") % {
        "name": name,
        "parent": element_name(parent),
    }
    if len(child) and all(element_name(inner) in names for inner in child):
        return _("%(start)s; put what it holds directly in %(parent)s.") % {
            "start": start,
            "parent": element_name(parent),
        }
    if guess:
        return _("%(start)s; did you mean %(guess)s?") % {"start": start, "guess": guess}
    if names:
        return _("%(start)s, which takes %(choices)s.") % {
            "start": start,
            "choices": join_alternatives(names),
        }
    return _("%(start)s; it is %(namespace)s.") % {
        "start": start,
        "namespace": describe_namespace(child.tag),
    }


def _find_misplaced(
    parent: Element, children: list[Element], ranks: dict[Any, int]
) -> Iterator[Finding]:
    """Yield a finding for the fewest children that must move to put the rest in order."""
    ends: list[Element] = []
    before: dict[Element, Element | None] = {}
    for child in children:
        length = bisect_right(ends, ranks[child.tag], key=lambda end: ranks[end.tag])
        before[child] = ends[length - 1] if length else None
        ends[length : length + 1] = [child]
    in_order: dict[Element, int] = {}
    link = ends[-1] if ends else None
    while link is not None:
        in_order[link] = ranks[link.tag]
        link = before[link]
    names = {rank: element_name(child) for child, rank in in_order.items()}
    for child in children:
        if child not in in_order:
            earlier = [rank for rank in names if rank < ranks[child.tag]]
            later = [rank for rank in names if rank > ranks[child.tag]]
            places = [_("after %(names)s") % {"names": names[max(earlier)]}] if earlier else []
            places += [_("before %(names)s") % {"names": names[min(later)]}] if later else []
            message = _("%(child)s is out of order in %(parent)s; put it %(names)s.") % {
                "child": element_name(child),
                "parent": element_name(parent),
                "names": _(" and ").join(places),
            }
            yield make_finding(child, "element-order", message)


def _explain_first_fault(parent: Element, error: Any) -> Finding:
    expected = [local_name(each.name) for each in error.expected or () if each.name]
    advice = (
        _("; expected %(choices)s.") % {"choices": join_alternatives(expected)} if expected else "."
    )
    if error.index >= len(parent):
        return make_finding(
            parent,
            "missing-element",
            _("%(parent)s is incomplete%(advice)s")
            % {"parent": element_name(parent), "advice": advice},
        )
    child = parent[error.index]
    place = (
        _("follow %(parent)s") % {"parent": element_name(parent[error.index - 1])}
        if error.index
        else _("come first")
    )
    message = _("%(child)s cannot %(place)s in %(parent)s%(advice)s") % {
        "child": element_name(child),
        "place": place,
        "parent": element_name(parent),
        "advice": advice,
    }
    return make_finding(child, "element-order", message)
