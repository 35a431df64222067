"""Build XML that omits unknown values and the characters that XML does not allow."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from lxml import etree

from reports.formats.markup import Element
from reports.formats.spelling import clean

_URI = re.compile(
    r"[A-Za-z][A-Za-z0-9+.-]*:(//[\w.-]+(:\d{1,5})?(/|$)|(?!//))[\w./:~?=&+-]*(#[\w.-]*)?", re.ASCII
)


def make_root(name: str, namespaces: dict[str | None, str]) -> Element:
    return etree.Element(f"{{{namespaces[None]}}}{name}", nsmap=namespaces)


def qualify_name(element: Element, name: str) -> str:
    prefix, _, local = name.rpartition(":")
    return f"{{{element.nsmap[prefix or None]}}}{local}"


def add_element(element: Element, path: str) -> Element:
    """Add an element for each step of the path, and return the last."""
    for step in path.split("/"):
        element = etree.SubElement(element, qualify_name(element, step))
    return element


def add_value(parent: Element, path: str, value: object) -> Element | None:
    """Add an element with the value as its text and return it, unless it is unknown or blank."""
    if value is None:
        return None
    text = str(value).lower() if isinstance(value, bool) else clean(str(value))
    if not text:
        return None
    element = add_element(parent, path)
    element.text = text
    return element


@contextmanager
def optional_element(parent: Element, name: str) -> Iterator[Element]:
    """Add an element, and remove it again if nothing was put in it."""
    element = add_element(parent, name)
    yield element
    if not len(element):
        parent.remove(element)


def is_uri(text: object) -> bool:
    """Return whether this is a plain URI. Validators disagree on the rest of `xs:anyURI`."""
    return isinstance(text, str) and bool(_URI.fullmatch(text))


def serialise(element: Element) -> bytes:
    return etree.tostring(element, encoding="UTF-8", xml_declaration=True, pretty_print=True)
