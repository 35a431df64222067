"""Stage an uploaded file, and import it once when its uploader confirms."""

import hashlib
import zlib
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import msgspec

from facilities.models import Facility
from reports.editor.edits import pin_layout
from reports.formats.report import Contents
from reports.formats.sheets.layout import Layout
from reports.intake import Hints, receive, remembered_columns
from reports.intake.layouts import save_layout
from reports.intake.parsing import parse_document
from reports.intake.pipeline import clean_file_name
from reports.models import Source, Upload

KEPT_FOR = timedelta(hours=1)
MOST_WAITING = 10
"""One uploader may have this many staged files. The oldest are deleted to make room."""
LONGEST_IMPORT = timedelta(minutes=10)
"""After this, the process that was importing is taken to have died."""


def stage_upload(
    data: bytes, name: str, source: Source, now: datetime, facility: Facility | None
) -> Upload:
    """Store a file until it is imported, and delete expired and surplus uploads."""
    newest_first = Upload.objects.filter(source=source).order_by("-expires_at")
    surplus = list(newest_first.values_list("pk", flat=True)[MOST_WAITING - 1 :])
    (Upload.objects.filter(expires_at__lte=now) | Upload.objects.filter(pk__in=surplus)).delete()
    return Upload.objects.create(
        source=source,
        name=clean_file_name(name),
        digest=hashlib.sha256(data).hexdigest(),
        compressed=zlib.compress(data, 1),
        expires_at=now + KEPT_FOR,
        facility=facility,
    )


def load_upload_layout(upload: Upload) -> Layout | None:
    """Return the layout that the uploader made, or `None` if they have changed nothing."""
    return None if upload.layout is None else msgspec.convert(upload.layout, Layout)


def upload_hints(upload: Upload) -> Hints:
    """Return the uploader's choices for how to read an upload."""
    columns = remembered_columns(upload.source) | upload.columns if upload.columns else {}
    return Hints(
        columns={heading: target for heading, target in columns.items() if target} or None,
        zone=ZoneInfo(upload.time_zone) if upload.time_zone else None,
        layout=load_upload_layout(upload),
        decisions=upload.decisions,
        update=upload.update_facts,
        only=upload.row_filter,
    )


def read_upload(upload: Upload) -> Contents:
    """Return what an upload holds, when it is read with its uploader's choices."""
    return parse_document(upload.source, upload.original(), upload_hints(upload))[0]


def is_importing(upload: Upload, now: datetime) -> bool:
    """Return whether an import has started, and has not yet timed out."""
    return upload.started_at is not None and now - upload.started_at < LONGEST_IMPORT


def import_upload(upload: Upload, now: datetime) -> None:
    """Import a staged file and save its receipt. Of two calls at once, only one imports."""
    row = Upload.objects.filter(pk=upload.pk, receipt__isnull=True)
    unclaimed = row.exclude(started_at__gt=now - LONGEST_IMPORT)
    if not unclaimed.update(started_at=now, expires_at=now + KEPT_FOR):
        return
    try:
        receipt = receive(
            upload.original(),
            upload.source,
            now,
            name=upload.name,
            facility=upload.facility,
            hints=upload_hints(upload),
        )
        _save_choices(upload)
        row.update(receipt=msgspec.to_builtins(receipt), compressed=b"")
    finally:
        row.update(started_at=None)


def _save_choices(upload: Upload) -> None:
    """Save the uploader's choices, if they made any, as the layout for the file's headings."""
    if upload.layout is None and not upload.columns:
        return
    contents = read_upload(upload)
    layout = pin_layout(load_upload_layout(upload) or Layout(), contents)
    if contents.format and layout.headings:
        save_layout(upload.source, layout)
