"""Find `CDCPMDRecord` in a web page: as Microdata, as RDFa, or as JSON-LD in a script."""

import json
from itertools import islice
from typing import NamedTuple

from lxml import etree, html

from reports.formats.builders import DocumentBuilder
from reports.formats.findings import UnreadableError
from reports.formats.limits import MAX_ITEMS, MAX_TEXT
from reports.formats.markup import Element, line_number
from reports.formats.size_checks import build_depth_error, check_json, check_markup
from reports.formats.translation import gettext as _

from . import schemaorg
from .schemaorg import LINE, Node


class _Syntax(NamedTuple):
    """Names the attributes that start an item, give its type, and name a property."""

    scope: str
    type: str
    properties: tuple[str, ...]


_SYNTAXES = (
    _Syntax("itemscope", "itemtype", ("itemprop",)),
    _Syntax("typeof", "typeof", ("property", "rel")),
)


def recognises(text: str) -> bool:
    return "CDCPMDRecord" in text and schemaorg.recognises(_extract_items(text))


def read(text: str, batch: DocumentBuilder) -> str:
    schemaorg.read(_extract_items(text), batch)
    return "html"


def _extract_items(text: str) -> list[object]:
    if "<!ENTITY" in text:
        message = _("its DOCTYPE declares entities, which are refused as unsafe; remove it.")
        raise UnreadableError("doctype", message, text.count("\n", 0, text.index("<!ENTITY")) + 1)
    check_markup(text)
    check_json(text)
    parser = html.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True)
    root = etree.fromstring(text.encode(errors="replace"), parser)
    for error in parser.error_log:
        if "Excessive depth" in error.message:  # The parser drops the rest of the page.
            raise build_depth_error("too-deep", error.line)
    if root is None:
        return []
    items = [_parse_script(script) for script in root.iter("script") if _is_record_script(script)]
    for syntax in _SYNTAXES:
        _collect_items(root, syntax, None, items)
    return items


def _is_record_script(script: Element) -> bool:
    return "ld+json" in script.get("type", "").lower() and "CDCPMDRecord" in (script.text or "")


def _parse_script(script: Element) -> object:
    try:
        return json.loads(script.text or "", strict=False)
    except (ValueError, RecursionError) as error:
        line = (line_number(script) or 1) + getattr(error, "lineno", 1) - 1
        message = _("the JSON-LD in this page's script element is not valid JSON; fix it there.")
        raise UnreadableError("bad-json", message, line) from None


def _collect_items(
    element: Element, syntax: _Syntax, item: Node | None, items: list[object]
) -> None:
    """Put the element's properties on `item`, and an item that belongs to none in `items`."""
    names = [name for key in syntax.properties for name in element.get(key, "").split()]
    inner = None
    if element.get(syntax.scope) is not None:
        inner = {"@type": element.get(syntax.type, "").split(), LINE: line_number(element)}
    if item is not None and names:
        # An item under several names is still one item.
        for name in names[:1] if inner else names:
            item.setdefault(name, []).append(inner or _get_property_value(element))
    elif inner:
        items.append(inner)
    for child in element.iterchildren("*"):
        _collect_items(child, syntax, inner or item, items)


def _get_property_value(element: Element) -> str:
    for attribute in ("content", "datetime", "value"):
        if (value := element.get(attribute)) is not None:
            return value
    # Properties may nest, and each would hold a copy of all the text inside it.
    pieces = islice(element.itertext(), MAX_ITEMS)
    return "".join(piece[: 2 * MAX_TEXT] for piece in pieces).strip()[: 2 * MAX_TEXT]
