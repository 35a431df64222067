"""Parse XML safely, and read elements by their local names."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, TypeAlias

from lxml import etree

from .findings import UnreadableError
from .size_checks import build_depth_error, check_markup
from .spelling import clean, one_line
from .translation import gettext as _

Element: TypeAlias = etree._Element

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*>", re.IGNORECASE)
_BEFORE_ROOT = re.compile(r"(?:\s+|<\?.*?\?>|<!--.*?-->)*+", re.DOTALL)
_LAST_EXACT_LINE = 65_535
_PLACE = re.compile(r",? line \d+, column \d+$")
_CHUNK = 2**16
_OPTIONS: dict[str, Any] = {
    "encoding": "utf-8",
    "resolve_entities": False,
    "no_network": True,
    "remove_comments": True,  # Or a comment inside a number cuts it short.
    "remove_pis": True,
    "remove_blank_text": True,
    "collect_ids": False,
}


def parse(text: str) -> Element:
    """Parse untrusted XML and return its root, or raise `UnreadableError` with the cause.

    A DOCTYPE is refused, and entities and the network are never used.
    """
    check_xml(text)
    with _explaining_errors():
        parser: etree.XMLParser = etree.XMLParser(**_OPTIONS)
        return etree.fromstring(b"".join(_encode_in_chunks(text)), parser)


def stream(text: str, tags: Sequence[str]) -> Iterator[Element]:
    """Parse XML that has passed `check_xml`, a piece at a time and as safely as `parse`.

    Yield each element with one of these tags once it is complete, and last of all the root.
    """
    parser = etree.XMLPullParser(["end"], tag=tags, **_OPTIONS)
    with _explaining_errors():
        for chunk in _encode_in_chunks(text):
            parser.feed(chunk)
            # At an undeclared entity, lxml raises nothing and takes the rest for a new document.
            for error in parser.feed_error_log.filter_from_fatals():
                raise etree.XMLSyntaxError(error.message, error.type, error.line, error.column)
            yield from (element for _, element in parser.read_events())
        root = parser.close()
    yield from (element for _, element in parser.read_events())
    yield root


def check_xml(text: str) -> None:
    """Refuse a web page, a DOCTYPE, or too many elements, before a parser sees the text."""
    _refuse_doctype_or_html(text)
    check_markup(text)


def _encode_in_chunks(text: str) -> Iterator[bytes]:
    """Yield the text as UTF-8, with only the line breaks of its declaration."""
    # The text is already decoded, and blank lines before a declaration would be an error.
    start = _find_declaration_end(text)
    yield b"\n" * text.count("\n", 0, start)
    for offset in range(start, len(text), _CHUNK):
        yield text[offset : offset + _CHUNK].encode(errors="replace")


def _find_declaration_end(text: str) -> int:
    declaration = _DECLARATION.match(text)
    return declaration.end() if declaration else 0


@contextmanager
def _explaining_errors() -> Iterator[None]:
    try:
        yield
    except etree.XMLSyntaxError as error:
        if "Excessive depth" in error.msg:
            raise build_depth_error("bad-xml", error.lineno) from None
        if "Text node too long" in error.msg:
            message = _("it has an element with more than 10 MB of text; send it in parts.")
            raise UnreadableError("too-large", message, error.lineno) from None
        message = _("this is not well-formed XML: %(advice)s") % {"advice": _advise(error.msg)}
        raise UnreadableError("bad-xml", message, error.lineno or 1) from None


def _advise(parser_message: str) -> str:
    """Return what is wrong and how to mend it, in plain words for the commonest mistakes."""
    if "EntityRef" in parser_message:
        return _('it has a bare "&"; write "&amp;" instead.')
    if "Premature end of data" in parser_message:
        return _("it ends before its last closing tag; send the whole file.")
    cause = _PLACE.sub("", one_line(parser_message))[:200].rstrip(". ")
    return _("%(cause)s; fix it there, and send all of it.") % {"cause": cause}


def _refuse_doctype_or_html(text: str) -> None:
    before = _BEFORE_ROOT.match(text, _find_declaration_end(text))
    start = before.end() if before else 0
    opening, line = text[start : start + 14].lower(), text.count("\n", 0, start) + 1
    if opening.startswith(("<!doctype html", "<html")):
        message = _("this is a web page, not a report; check the address and its credentials.")
        raise UnreadableError("web-page", message, line)
    if opening.startswith("<!doctype"):
        message = _("it has a DOCTYPE, which is refused as unsafe; remove it.")
        raise UnreadableError("doctype", message, line)


def _local_name(tag: object) -> str:
    return str(tag).rpartition("}")[2]


local_name: Callable[[Any], str] = lru_cache(maxsize=2048)(_local_name)


def element_name(element: Element) -> str:
    """Return the element's name without its namespace, cut to a length that fits a message."""
    return local_name(element.tag)[:80]


def line_number(element: Element) -> int | None:
    """Return the element's line in the document, if it is known."""
    line = element.sourceline
    if line != _LAST_EXACT_LINE:
        return line
    # From here on libxml2 keeps the line of text alone, so the first text inside stands in.
    return next((inner.sourceline for inner in element.iter() if inner.text), None)


def move_to_line(root: Element, line: int | None) -> None:
    """Make all findings about this element and its descendants point at one line."""
    stored = line if line and line < _LAST_EXACT_LINE else 0
    for element in root.iter():
        element.sourceline = stored  # type: ignore[misc]


def element_text(element: Element | None) -> str:
    """Return all the text in an element, on one line."""
    if element is None:
        return ""
    return one_line(" ".join(element.itertext()) if len(element) else element.text or "")


def children_named(parent: Element, name: str) -> list[Element]:
    """Return the children that have this name, in any namespace and letter case."""
    name = name.lower()
    return [child for child in parent[:] if local_name(child.tag).lower() == name]


def child_named(parent: Element, *names: str) -> Element | None:
    """Return the first child that has one of these names, trying the names in order."""
    return next((child for name in names for child in children_named(parent, name)), None)


def attribute(element: Element, name: str) -> str:
    """Return the attribute's value, in any namespace and letter case, or an empty string."""
    for given, value in element.items():
        if local_name(given).lower() == name.lower():
            return one_line(value)
    return ""


def element_to_json(element: Element) -> Any:
    """Return an element as JSON data, so that content with no reading of its own can be stored."""
    text = clean(element.text or "")
    members: dict[str, Any] = {local_name(name): value for name, value in element.items()}
    children: dict[str, list[Any]] = {}
    for child in element:
        children.setdefault(element_name(child), []).append(element_to_json(child))
    members |= {name: found if len(found) > 1 else found[0] for name, found in children.items()}
    if not members:
        return text
    return members | {"text": text} if text else members
