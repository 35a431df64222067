"""Write and evaluate the JMESPath expressions of a layout."""

import json
import re
from collections import Counter
from contextlib import suppress
from typing import Any

import jmespath

from reports.formats.findings import UnreadableError, quote
from reports.formats.translation import gettext as _

ROOT = "@"
MAX_PATH = 200
"""This limits the characters in a JMESPath expression."""
NAMED_TIMES = ("", "title", "receipt")
"""Any other `Layout.time` is a path."""

_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_FUNCTIONS = frozenset({"contains", "starts_with", "ends_with", "not_null", "values"})
"""None of these returns more than it is given."""


def join(path: str, name: str) -> str:
    """Return the path of a member of the object at this path."""
    step = name if _IDENTIFIER.fullmatch(name) else json.dumps(name)
    return step if path == ROOT else f"{path}.{step}"


def is_valid(path: str) -> bool:
    """Return whether a path is JMESPath that is cheap to evaluate."""
    try:
        return len(path) <= MAX_PATH and _is_bounded(jmespath.compile(path).parsed)
    except (ValueError, RecursionError):
        return False


def evaluate(path: str, document: object) -> Any:
    """Return what a path finds, or raise `UnreadableError` if it cannot be used."""
    if is_valid(path):
        # The library's own errors are value errors, and comparing unlike values is a type error.
        with suppress(ValueError, TypeError):
            return jmespath.search(path, document)
    message = _(
        "the layout's path %(path)s cannot be used; "
        'use a short JMESPath expression such as "data.hospitals".'
    ) % {"path": quote(path)}
    raise UnreadableError("bad-layout", message)


def _is_bounded(tree: Any) -> bool:
    """Return whether the result stays in proportion to the document.

    Each multiselect, such as `[@, @]`, can double it, so only one is allowed.
    """
    types: Counter[str] = Counter()
    nodes = [tree]
    for node in nodes:
        if node["type"] == "function_expression" and node["value"] not in _FUNCTIONS:
            return False
        types[node["type"]] += 1
        nodes.extend(child for child in node["children"] if isinstance(child, dict))
    return types["multi_select_list"] + types["multi_select_dict"] <= 1
