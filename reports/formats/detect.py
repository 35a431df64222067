"""Detect a document's format from its content, and pass it to that format's reader."""

import logging
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any, Protocol, TypeVar

from . import geojson, have, hhs, hifld, native
from .builders import DocumentBuilder
from .decoding import decode
from .fhir import reading as fhir
from .findings import Findings, UnreadableError, quote
from .marks import exercise, unread, unread_counts
from .nhsn import hrd, pages, schemaorg
from .nhsn import table as nhsn
from .records import document as records
from .report import Contents
from .sheets import status, workbook
from .sheets.delimited import parse_csv
from .sheets.document import TableDocument
from .sheets.layout import DateOrder, Layout
from .sheets.table import Table
from .size_checks import build_depth_error
from .times import in_zone, load_zone
from .translation import gettext as _
from .translation import gettext_noop

log = logging.getLogger(__name__)

Sample_contra = TypeVar("Sample_contra", contravariant=True)
Document_contra = TypeVar("Document_contra", contravariant=True)


class Reader(Protocol[Sample_contra, Document_contra]):
    """A reader is a module that recognises its format from a sample, and reads a document."""

    def recognises(self, sample: Sample_contra, /) -> bool: ...

    def read(self, document: Document_contra, batch: DocumentBuilder, /) -> str:
        """Add the document's reports to the batch, and return the format's name."""


# In each table, the first reader that recognises a document reads it.

_SHEET_READERS: tuple[Reader[Sequence[str], Table], ...] = (
    hhs,
    hifld,
    hrd,
    nhsn,
    # The status sheet has the loosest headings, so it stays last.
    status,
)
"""These readers recognise a sheet by its normalised headings."""

_JSON_READERS: tuple[Reader[Any, Any], ...] = (fhir, geojson, schemaorg)
"""These readers recognise parsed JSON. Any other JSON is Haveboard's own, or records."""

_MARKUP_READERS: tuple[Reader[str, str], ...] = (pages,)
"""These readers recognise markup by its text. Any other markup is read as HAVE."""

_JSON = re.compile(r"\s*[{\[]")
_MARKUP = re.compile(r"\s*<")
_FORMATS = gettext_noop("send HAVE, JSON, or a CSV or Excel sheet with a row of headings.")


def read(
    data: bytes,
    columns: Mapping[str, str] | None = None,
    *,
    layout: Layout | None = None,
    saved_layouts: Iterable[Layout] = (),
    date_order: DateOrder | None = None,
    now: datetime | None = None,
) -> Contents:
    """Read a document in any format. Errors are returned as findings, and never raised.

    `columns` maps a sheet's headings, as written, to `sheets.columns.targets()`. See
    `TableDocument` for the other arguments, which also apply only to tables. `now`, in the
    sender's zone, completes a time that has no year or no date.
    """
    document = TableDocument(_is_header, layout, saved_layouts, columns or {}, date_order)
    try:
        contents = _read_document(data, document, now)
    except UnreadableError as error:
        contents = _build_refusal(error)
    except RecursionError:
        contents = _build_refusal(build_depth_error("too-deep"))
    except Exception:
        log.exception("A reader failed")
        message = _("Haveboard failed while reading the file; ask the admin to look in the log.")
        contents = _build_refusal(UnreadableError("reader-failed", message))
    document.describe(contents)
    if document.records:
        records.name_records(contents)
    return contents


def _read_document(data: bytes, document: TableDocument, now: datetime | None) -> Contents:
    batch = DocumentBuilder(Findings(), now)
    if workbook.is_workbook(data):
        document.grids += workbook.read_grids(data, batch.findings)
        return batch.build_contents(document.read(batch, _read_table))
    text = decode(data, batch.findings)
    if _JSON.match(text):
        return batch.build_contents(_read_json(native.parse(text, batch), document, batch))
    if _MARKUP.match(text):
        return batch.build_contents(_read_markup(text, batch))
    if not (content := text.lstrip()):
        raise UnreadableError("empty", _("it is empty; %(advice)s") % {"advice": _(_FORMATS)}, 1)
    if text.count("\0", 0, 1000) > 3:  # A stray NUL in a cell is only dropped.
        raise UnreadableError(
            "unknown-format",
            _("it is neither text nor a workbook; %(advice)s") % {"advice": _(_FORMATS)},
        )
    if rows := parse_csv(text, _is_header):
        document.add_rows("", rows)
        return batch.build_contents(document.read(batch, _read_table))
    line = text.count("\n", 0, len(text) - len(content)) + 1
    message = _("it starts with %(content)s, which is not XML, JSON or a sheet; %(advice)s") % {
        "content": quote(content[:20]),
        "advice": _(_FORMATS),
    }
    raise UnreadableError("unknown-format", message, line)


def _read_json(document: object, tables: TableDocument, batch: DocumentBuilder) -> str:
    reader = _choose_reader(_JSON_READERS, document, native.read)
    is_exercise = exercise.take_from_json(document)
    if reader is schemaorg.read:
        is_exercise |= exercise.take_from_jsonld(document)
        unread_counts.restore_in_jsonld(document)
    elif reader is fhir.read:
        unread_counts.restore_in_fhir(document)
    if reader is native.read and records.recognises(document, tables):
        format = records.read(document, tables, batch, _read_table)
    else:
        format = reader(document, batch)
    if reader in (fhir.read, schemaorg.read):
        unread_counts.remove_prefixes(batch.reports)
    if is_exercise:
        exercise.mark(batch.reports)
    return format


def _read_markup(text: str, batch: DocumentBuilder) -> str:
    reader = _choose_reader(_MARKUP_READERS, text, have.read)
    format = reader(text, batch)
    if reader is have.read:
        for report in batch.reports:
            exercise.read_remarks(report)
            unread.read_remarks(report)
    elif exercise.is_in_text(text):
        exercise.mark(batch.reports)
    return format


def _read_table(table: Table, batch: DocumentBuilder) -> str:
    exercise.take_from_table(table)
    start = len(batch.reports)
    reader = _choose_reader(_SHEET_READERS, table.keys, status.read)
    if reader is nhsn.read:
        unread_counts.restore_in_table(table)
    format = reader(table, batch)
    if reader is nhsn.read:
        unread_counts.remove_prefixes(batch.reports[start:])
    if table.layout.zone:
        zone = load_zone(table.layout.zone)
        batch.reports[start:] = [in_zone(report, zone) for report in batch.reports[start:]]
    return format


def _choose_reader(
    readers: Sequence[Reader[Sample_contra, Document_contra]],
    sample: Sample_contra,
    default: Callable[[Document_contra, DocumentBuilder], str],
) -> Callable[[Document_contra, DocumentBuilder], str]:
    return next((reader.read for reader in readers if reader.recognises(sample)), default)


def _is_header(headings: Sequence[str]) -> bool:
    return any(reader.recognises(headings) for reader in _SHEET_READERS)


def _build_refusal(error: UnreadableError) -> Contents:
    findings = Findings()
    findings.add("error", error.code, error.message, error.line)
    return Contents(findings=findings.to_list(), rejected=1)
