"""Find the HAVE reports inside EDXL-DE, Atom, SOAP and service requests, nested in any order."""

import re
from collections.abc import Callable

from msgspec import Struct
from msgspec.structs import replace

from reports.formats import limits
from reports.formats.builders import ReportBuilder
from reports.formats.dating.members import find_stamps_in_element
from reports.formats.findings import UnreadableError, quote
from reports.formats.markup import (
    Element,
    attribute,
    child_named,
    children_named,
    element_name,
    element_text,
    line_number,
)
from reports.formats.size_checks import check_count
from reports.formats.translation import gettext as _

from .encoded import EmbeddedXmlDecoder
from .envelope import Envelope, read_atom_entry, read_distribution

MAX_ENCLOSING = 64
"""This many elements may enclose a report. An EDXL-DE envelope takes four or five."""

_WRAPPERS = frozenset({"edxldistribution", "feed", "entry", "envelope"})
_ESCAPED = re.compile(r"(<|&lt;)(\w+:)?(Hospital|HAVE\b|EDXLDistribution)", re.IGNORECASE)
_HAVE_MEDIA_TYPES = re.compile(r"^$|[/+]xml|gzip|edxl|octet-stream", re.IGNORECASE)
"""Content of these media types may hold a HAVE report."""


class Payload(Struct):
    """Pairs the root element of a HAVE report with its envelope."""

    root: Element
    envelope: Envelope


def is_report(element: Element) -> bool:
    """Return whether the element is the root of a HAVE 1.0 or 2.0 report."""
    name = element_name(element).lower()
    # Resource Finder sends a Hospital by itself; other vocabularies have that name too.
    lone = name == "hospital" and ":have:" in str(element.tag).lower()
    return lone or name in ("hospitalstatus", "have")


class PayloadFinder:
    """Searches one document for HAVE reports, and adds its findings to `notes`."""

    def __init__(self, notes: ReportBuilder) -> None:
        self._notes = notes
        self._decoder = EmbeddedXmlDecoder(notes)
        self._visited = 0
        self.others: list[str] = []
        """These describe what was found in place of a report."""
        self.failures: list[UnreadableError] = []
        """There is one error for each payload that could not be decoded."""

    def run(self, root: Element) -> list[Payload]:
        """Return each HAVE report in the document, with its envelope."""
        if not is_report(root) and element_name(root).lower() not in _WRAPPERS:
            self._notes.note("wrapped", element_name(root), line=line_number(root))
        return self._search(root, Envelope(), 0)

    def _search(self, element: Element, envelope: Envelope, depth: int) -> list[Payload]:
        self._visited += 1
        check_count(self._visited, limits.MAX_WRAPPING, _("elements outside its reports"))
        if is_report(element):
            return [
                Payload(element, replace(envelope, document_times=find_stamps_in_element(element)))
            ]
        if depth > MAX_ENCLOSING:
            message = _("it is nested more than %(limit)s deep; use fewer envelopes.") % {
                "limit": MAX_ENCLOSING
            }
            raise UnreadableError("too-deep", message, line_number(element))
        if envelope.sent is None and (stamps := find_stamps_in_element(element)):
            envelope = replace(envelope, wrapper_times=stamps)
        parent = element.getparent()
        match "" if parent is None else element_name(parent).lower(), element_name(element).lower():
            case _, "keyxmlcontent":  # It holds only excerpts of the payload, for routing.
                return []
            case _, "edxldistribution":
                envelope = read_distribution(element, envelope, self._notes)
            case _, "entry":
                return self._search_atom_entry(element, read_atom_entry(element, envelope), depth)
            case "body", "fault":
                reason = element_text(child_named(element, "faultstring", "Reason"))
                self._warn_left_out(
                    _("a SOAP fault, %(reason)s") % {"reason": quote(reason)}, element
                )
                return []
            case (_, "embeddedxmlcontent") | ("envelope", "body") if len(element):
                return [
                    found
                    for child in element
                    for found in self._search_expecting_report(child, envelope, depth)
                ]
            case _, "nonxmlcontent" | "othercontent":
                return self._search_attachment(element, envelope, depth)
            case "entry", "content" if _is_base64(element):
                return self._search_encoded(self._decoder.decode_base64, element, envelope, depth)
        return self._search_children(element, envelope, depth)

    def _search_children(self, element: Element, envelope: Envelope, depth: int) -> list[Payload]:
        if not len(element) and _is_escaped(element):
            return self._search_encoded(self._decoder.decode_escaped, element, envelope, depth)
        return [found for child in element for found in self._search(child, envelope, depth + 1)]

    def _search_expecting_report(
        self, element: Element, envelope: Envelope, depth: int
    ) -> list[Payload]:
        """Search an element that stands where a report should, and warn if it holds none."""
        problems = self._count_problems()
        found = self._search(element, envelope, depth + 1)
        if not found and problems == self._count_problems():
            self._warn_left_out(element_name(element), element)
        return found

    def _search_atom_entry(self, element: Element, envelope: Envelope, depth: int) -> list[Payload]:
        problems = self._count_problems()
        found = self._search_children(element, envelope, depth)
        if not found and problems == self._count_problems():
            title = element_text(child_named(element, "title")) or element_text(
                child_named(element, "id")
            )
            self._warn_left_out(_("the entry %(title)s") % {"title": quote(title)}, element)
        # One id for several facilities would merge them.
        subject = element_text(child_named(element, "subject"))
        if subject and len(found) == 1 and _count_facilities(found[0].root) == 1:
            found[0].envelope = replace(found[0].envelope, subject=subject)
        return found

    def _search_attachment(self, element: Element, envelope: Envelope, depth: int) -> list[Payload]:
        media_type = element_text(child_named(element, "mimeType"))
        data = child_named(element, "contentData")
        problems, found = self._count_problems(), []
        if data is not None and (
            _HAVE_MEDIA_TYPES.search(media_type) or "text/plain" in media_type
        ):
            found = self._search_encoded(self._decoder.decode_base64, data, envelope, depth)
        if not found and problems == self._count_problems():
            address = element_text(child_named(element, "uri")) if data is None else ""
            what = _("an attachment")
            if address:
                what = _("a link to %(address)s") % {"address": quote(address)}
            if media_type:
                what = _("%(what)s of type %(type)s") % {"what": what, "type": quote(media_type)}
            self._warn_left_out(what, element)
        return found

    def _search_encoded(
        self,
        decode: Callable[[Element], Element | None],
        holder: Element,
        envelope: Envelope,
        depth: int,
    ) -> list[Payload]:
        try:
            root = decode(holder)
        except UnreadableError as error:
            if error.code == "too-large":
                raise
            place = _(", at its own line %(line)s") % {"line": error.line} if error.line else ""
            message = _("%(holder)s could not be read%(place)s: %(message)s") % {
                "holder": element_name(holder),
                "place": place,
                "message": error.message,
            }
            self.failures.append(UnreadableError(error.code, message, line_number(holder)))
            return []
        return [] if root is None else self._search_expecting_report(root, envelope, depth)

    def _warn_left_out(self, what: str, element: Element) -> None:
        self.others.append(what)
        message = _("it holds %(what)s, which was left out; embed each report as HAVE XML.") % {
            "what": what
        }
        self._notes.warn("other-content", message, line_number(element))

    def _count_problems(self) -> int:
        return len(self.others) + len(self.failures)


def _is_escaped(element: Element) -> bool:
    text = element.text or ""
    return text.lstrip().startswith("<") and bool(_ESCAPED.search(text))


def _is_base64(content: Element) -> bool:
    """Return whether Atom content is base64, as all but inline text and XML must be."""
    media_type, text = attribute(content, "type"), (content.text or "").strip()
    encoded = bool(media_type and text) and not len(content) and not text.startswith("<")
    return encoded and bool(_HAVE_MEDIA_TYPES.search(media_type))


def _count_facilities(root: Element) -> int:
    if element_name(root).lower() == "hospital":
        return 1
    return len(children_named(root, "Hospital") + children_named(root, "facility"))
