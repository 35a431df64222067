"""Turn a post from the layout editor into a layout.

The page carries what it showed, so a post's changes are known without reading the document again.
Only changes enter the layout: a time or date order that was guessed is guessed again next time.
"""

from typing import Any
from urllib.parse import quote, unquote

import msgspec
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse, QueryDict
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from msgspec.structs import replace

from reports import formats
from reports.formats.findings import UnreadableError
from reports.formats.report import Contents
from reports.formats.sheets.layout import Layout
from reports.formats.sheets.layout_files import MAX_LAYOUT_BYTES, dump_layout, parse_layout

MORE = "(more)"
"""Choosing this in a short menu asks for the whole menu, and changes nothing."""
NOTHING = "(nothing)"
"""A word that is mapped to this says nothing, as an empty cell does."""

_RESHAPING = frozenset({"records", "header_line", "header_rows", "shape", "measure_columns"})
_SETTINGS = _RESHAPING | {"skip_rows", "time", "date_order", "zone"}


class Shown(msgspec.Struct):
    """Records what the editor showed."""

    chosen: Layout | None = None
    """This is the person's layout so far, or `None` if they have changed nothing."""
    base: Layout = Layout()
    """The next change is made to this layout."""
    values: dict[str, str] = {}
    """This gives the value of each control, by name."""
    tables: list[list[str]] = []
    """These are the headings of each table."""


def name_control(kind: str, *parts: str) -> str:
    """Return a control's name. Its parts are escaped, since browsers rewrite a line break."""
    return ":".join([kind, *(quote(part, safe="") for part in parts)])


def find_expanded(data: QueryDict) -> list[str]:
    """Return the names of the menus that a post asks to see whole."""
    return [name for name, value in data.items() if value == MORE]


def edit_layout(
    layout: Layout | None, data: QueryDict, file: UploadedFile | None = None
) -> Layout | None:
    """Return the layout that a post asks for. Raises `ValidationError`."""
    if file:
        return decode_layout(file.read(MAX_LAYOUT_BYTES + 1))
    if data.get("step") == "reset":
        return Layout()
    shown = _read_shown(data) if "shown" in data else Shown(layout, layout or Layout())
    if not (changes := _find_changes(data, shown)):
        return shown.chosen
    members: dict[str, Any] = msgspec.to_builtins(replace(shown.base, name=""))
    columns: dict[str, str] = {}
    for name, value in changes.items():
        match [unquote(part) for part in name.split(":")]:
            case ["column", heading]:
                columns[heading] = value
            case ["word", target, word]:
                _set_word(members.setdefault("words", {}).setdefault(target, {}), word, value)
            case ["layout", member] if member in _SETTINGS:
                _set_member(members, member, value.strip())
    members["columns"] = _set_columns(shown, columns)
    members["words"] = {key: words for key, words in members.get("words", {}).items() if words}
    return decode_layout(msgspec.json.encode(members))


def pin_layout(chosen: Layout, contents: Contents) -> Layout:
    """Return a person's layout with the headings and columns of the document that it just read."""
    if contents.layout is None or not contents.samples:
        return chosen
    present = {heading.casefold(): heading for t in contents.samples for heading in t.headings}
    columns = {
        present[heading.casefold()]: target
        for heading, target in (chosen.columns | contents.layout.columns).items()
        if target and heading.casefold() in present
    }
    return replace(chosen, headings=contents.layout.headings, columns=columns)


def refit_layout(layout: Layout | None, document: bytes) -> Layout | None:
    """Return an edited layout without the columns that a change of shape has done away with."""
    if layout is None or layout.headings or not layout.columns:
        return layout
    return pin_layout(layout, formats.read(document, layout=layout))


def decode_layout(data: bytes) -> Layout:
    """Return the layout in some JSON. Raises `ValidationError`."""
    try:
        return parse_layout(data)
    except UnreadableError as error:
        raise ValidationError(error.message) from None


def build_download(layout: Layout, name: str = "layout.json") -> HttpResponse:
    """Return a response that saves a layout as a file, for another site to load."""
    disposition = content_disposition_header(as_attachment=True, filename=name)
    headers = {"Content-Disposition": disposition}
    return HttpResponse(dump_layout(layout), content_type="application/json", headers=headers)


def _read_shown(data: QueryDict) -> Shown:
    try:
        return msgspec.json.decode(str(data["shown"]), type=Shown)
    except msgspec.DecodeError:
        raise ValidationError(_("That page is out of date. Choose again.")) from None


def _find_changes(data: QueryDict, shown: Shown) -> dict[str, str]:
    """Return the controls whose values changed, and the answer whose button was pressed."""
    posted = {name: str(data[name]).replace("\r\n", "\n") for name in data}
    changes = {name: value for name, value in posted.items() if value != shown.values.get(name)}
    name, _equals, value = posted.get("answer", "").partition("=")
    changes[name] = value
    return {
        name: value
        for name, value in changes.items()
        if name.startswith(("column:", "word:", "layout:"))
        and value != MORE
        and "\0" not in unquote(name) + value
    }


def _set_columns(shown: Shown, changes: dict[str, str]) -> dict[str, str]:
    """Return the columns after the changes. A column loses its target to another in its table."""
    columns = dict(shown.base.columns)
    for headings in shown.tables:
        taken = {changes[heading] for heading in headings if heading in changes} - {"ignore"}
        for heading in headings:
            if columns.get(heading) in taken:
                del columns[heading]
    return {heading: target for heading, target in (columns | changes).items() if target}


def _set_word(words: dict[str, str], word: str, value: str) -> None:
    if value:
        words[word] = "" if value == NOTHING else value
    else:
        words.pop(word, None)


def _set_member(members: dict[str, Any], member: str, text: str) -> None:
    if member in _RESHAPING:
        members.pop("headings", None)  # The table will have others.
    if not text:
        members.pop(member, None)
    elif member in ("measure_columns", "skip_rows"):
        members[member] = [line.strip() for line in text.split("\n") if line.strip()]
    elif member in ("header_line", "header_rows"):
        if not (text.isdecimal() and len(text) < 8):
            raise ValidationError(_("Give the line and the rows of headings as whole numbers."))
        members[member] = int(text)
    else:
        members[member] = text
