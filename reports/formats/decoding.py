"""Decode a file into text, however it was saved or compressed."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from . import limits
from .findings import Findings, UnreadableError
from .liberties import describe_liberty
from .translation import gettext as _

GZIP = b"\x1f\x8b"
ZIP = b"PK\x03\x04"
_CHUNK = 2**16
# UTF-32's mark begins with UTF-16's, so it is tried first.
_WIDE_ENCODINGS = (
    (re.compile(rb"\xff\xfe\0\0|[^\0]\0\0\0"), "utf-32-le"),
    (re.compile(rb"\0\0\xfe\xff|\0\0\0[^\0]"), "utf-32-be"),
    (re.compile(rb"\xff\xfe|[^\0]\0[^\0]\0"), "utf-16-le"),
    (re.compile(rb"\xfe\xff|\0[^\0]\0[^\0]"), "utf-16-be"),
)
_UTF_8_LETTER = re.compile("[\xa0-\u017f\u2010-\u2027]")  # Latin letters, dashes and quotes.
_STRAY_BYTES = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(128, 256)}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["']([\w.-]{1,40})["']""")


def decode(data: bytes, findings: Findings) -> str:
    """Return a file's text with Unix line ends, keeping the line numbers that the sender sees."""
    data = decompress(data)
    if len(data) > limits.MAX_BYTES:
        message = _("it is larger than %(limit)s MB; send it in parts.") % {
            "limit": limits.MAX_BYTES // 2**20
        }
        raise UnreadableError("too-large", message)
    text = _decode_text(data, findings).lstrip("\ufeff").rstrip("\0\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def decompress(data: bytes) -> bytes:
    """Return the data unpacked if it is gzipped. Unpacking stops just past the size limit."""
    if not data.startswith(GZIP):
        return data
    return b"".join(islice(gunzip(data), limits.MAX_BYTES // _CHUNK + 1))


def gunzip(data: bytes) -> Iterator[bytes]:
    """Yield the decompressed data in chunks, so that the caller can stop at its size limit."""
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            while chunk := file.read(_CHUNK):
                yield chunk
    except (OSError, EOFError, zlib.error):
        message = _("its gzip data is damaged or cut short; send it again.")
        raise UnreadableError("bad-gzip", message) from None


def _decode_text(data: bytes, findings: Findings) -> str:
    """Detect the character encoding, and return the decoded text."""
    for start, encoding in _WIDE_ENCODINGS:
        if start.match(data):
            try:
                return data.decode(encoding)
            except UnicodeError:
                message = _("it starts as %(encoding)s but is damaged; save it as UTF-8.") % {
                    "encoding": encoding.upper()
                }
                raise UnreadableError("bad-encoding", message) from None
    # Editors leave an XML declaration as it was, and text in another encoding is almost never
    # valid UTF-8, so the bytes outrank the declaration.
    with suppress(UnicodeError):
        return data.decode()
    data = data.removeprefix(codecs.BOM_UTF8)
    if declared := _DECLARED.match(data):
        with suppress(UnicodeError, LookupError):
            encoding = codecs.lookup(declared[1].decode()).name
            if not encoding.startswith("utf"):
                # Windows says Latin-1 and means its own superset, as browsers know.
                return data.decode("cp1252" if encoding == "iso8859-1" else encoding)
    findings.add("note", "encoding", describe_liberty("encoding"))
    # Text pasted from Windows into a UTF-8 file must not garble the rest of it.
    mixed = data.decode(errors="surrogateescape")
    if _UTF_8_LETTER.search(mixed):
        return mixed.translate(_STRAY_BYTES)
    return data.decode("cp1252", errors="replace")
