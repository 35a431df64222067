"""Decode XML that is embedded as text in other XML: escaped, or base64 and perhaps gzipped."""

import base64

from reports.formats import limits
from reports.formats.builders import ReportBuilder
from reports.formats.decoding import GZIP, decode, gunzip
from reports.formats.findings import Findings, UnreadableError
from reports.formats.markup import Element, line_number, move_to_line, parse
from reports.formats.size_checks import check_count, count_elements
from reports.formats.translation import gettext as _


class EmbeddedXmlDecoder:
    """Decodes the embedded payloads of one document.

    They share one size limit, so that many small payloads cannot exceed it together.
    """

    def __init__(self, notes: ReportBuilder) -> None:
        self._notes = notes
        self._bytes_left = limits.MAX_BYTES
        self._elements = 0

    def decode_escaped(self, holder: Element) -> Element:
        text = holder.text or ""
        self._count_bytes(len(text))
        return self._parse_at(text, holder)

    def decode_base64(self, holder: Element) -> Element | None:
        """Return the root of the element's base64 content, or `None` if it is not XML."""
        encoded = "".join((holder.text or "").split())
        try:
            data = base64.b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)
        except ValueError:
            message = _("its base64 is damaged or cut short; send it again.")
            raise UnreadableError("bad-base64", message) from None
        chunks = []
        for chunk in gunzip(data) if data.startswith(GZIP) else [data]:
            self._count_bytes(len(chunk))
            chunks.append(chunk)
        data = b"".join(chunks)
        if data.startswith(GZIP):  # `decode` would unpack it outside our limit.
            raise UnreadableError("bad-gzip", _("it is gzipped twice; compress it once."))
        findings = Findings()
        text = decode(data, findings)
        if not text.lstrip().startswith("<"):
            return None
        if findings.to_list():
            self._notes.note("encoding", line=line_number(holder))
        return self._parse_at(text, holder)

    def _count_bytes(self, size: int) -> None:
        self._bytes_left -= size
        if self._bytes_left < 0:
            message = _("it unpacks to more than %(limit)s MB; send it in parts.") % {
                "limit": limits.MAX_BYTES // 2**20
            }
            raise UnreadableError("too-large", message)

    def _parse_at(self, text: str, holder: Element) -> Element:
        self._elements += count_elements(text)
        check_count(self._elements, limits.MAX_ELEMENTS, _("elements and attributes"))
        root = parse(text)
        # The sender cannot see the inner lines in the file, so findings point at what holds them.
        move_to_line(root, line_number(holder))
        return root
