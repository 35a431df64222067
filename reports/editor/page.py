"""Build the layout editor for a document that has been read: its questions, grid and settings."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

import msgspec
from django.utils.translation import gettext as _
from msgspec.structs import replace

from reports.formats.report import Contents
from reports.formats.sheets.columns import IGNORE, field_for
from reports.formats.sheets.layout import ANY_WORD, Layout, Question, TableSample
from reports.formats.spelling import fold_text

from .controls import Control, Options, build_settings, list_meanings, list_targets
from .edits import MORE, NOTHING, Shown, name_control, pin_layout

# Django refuses a post of more than 1,000 fields.
MAX_COLUMNS = 500
MAX_WORDS = 250
MAX_QUESTIONS = 20
WHOLE_MENUS = 8
"""This many unread columns list every target. The other menus are short, and filled on demand."""


@dataclass
class Column:
    """Holds a column's menu, its first cells, and a menu for each of its words."""

    control: Control
    cells: list[str]
    words: dict[str, Control] = field(default_factory=dict)
    meaning: str = ""
    is_asked_about: bool = False

    @property
    def has_mapped_words(self) -> bool:
        return any(control.value for control in self.words.values())


@dataclass
class Grid:
    """Holds the start of one table."""

    name: str
    columns: list[Column]

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))


@dataclass
class Prompt:
    """Holds a question, the control that settles it, and its likely answers."""

    text: str
    control: Control | None
    answers: list[tuple[str, str]]


class Editor:
    """Holds all that the layout editor shows for one document."""

    def __init__(
        self,
        contents: Contents,
        chosen: Layout | None,
        *,
        is_json: bool,
        expanded: Collection[str] = (),
    ) -> None:
        self.contents, self.chosen = contents, chosen
        self.applied = contents.layout or chosen or Layout()
        self.targets = list_targets()
        self.settings = build_settings(self.applied, is_json=is_json)
        self.columns: dict[str, Column] = {}
        self.is_cut_short = False
        self._mapped = pin_layout(chosen or Layout(), contents).columns
        self._expanded = expanded
        self._whole_menus_left = WHOLE_MENUS
        self.grids = [grid for sample in contents.samples if (grid := self._build_grid(sample))]
        self._add_words()
        self.prompts = [self._build_prompt(q) for q in contents.questions[:MAX_QUESTIONS]]

    @property
    def ignored(self) -> list[Column]:
        return [column for column in self.columns.values() if column.control.value == IGNORE]

    @property
    def worded(self) -> list[Column]:
        return [column for column in self.columns.values() if column.words]

    @property
    def shown(self) -> str:
        """Return the JSON with which `edit_layout` tells a change from what was already there."""
        # A saved or built-in layout has a name. Of a guess, only the columns are kept.
        base = self.chosen or (self.applied if self.applied.name else Layout())
        base = pin_layout(base, self.contents)
        if not self.contents.format:
            base = replace(base, headings=[])  # They may be why the document was refused.
        values = {control.name: control.value for control in self._list_controls()}
        tables = [[column.control.label for column in grid.columns] for grid in self.grids]
        return msgspec.json.encode(Shown(self.chosen, base, values, tables)).decode()

    def _list_controls(self) -> Iterator[Control]:
        yield from self.settings.values()
        for column in self.columns.values():
            yield column.control
            yield from column.words.values()

    def _build_grid(self, sample: TableSample) -> Grid | None:
        """Return a grid of the columns that are not ignored, and that no earlier table has."""
        columns = []
        for index, heading in enumerate(sample.headings):
            if not heading or heading in self.columns:
                continue
            if len(self.columns) == MAX_COLUMNS:
                self.is_cut_short = True
                break
            cells = [row[index] if index < len(row) else "" for row in sample.rows]
            column = self.columns[heading] = Column(self._build_menu(heading), cells)
            if column.control.value != IGNORE:
                columns.append(column)
        return Grid(sample.name, columns) if columns else None

    def _build_menu(self, heading: str) -> Control:
        name, target = name_control("column", heading), self._mapped.get(heading, "")
        options: Options = {} if target else {"": _("Not read: choose a meaning")}
        if name in self._expanded or (not target and self._whole_menus_left > 0):
            self._whole_menus_left -= 1
            options |= self.targets
        else:
            options |= {t: self.targets[t] for t in (target, IGNORE) if t in self.targets}
            options[MORE] = _("Something else…")
        return Control(name, heading, target, options)

    def _add_words(self) -> None:
        """Give word menus to the columns that hold words, one column for each target."""
        asked: dict[str, list[str]] = {}
        for question in self.contents.questions:
            if question.kind == "word":
                asked.setdefault(question.heading, []).append(question.word)
        room, done = MAX_WORDS, {"", IGNORE}
        for heading in sorted(self.columns, key=lambda heading: heading not in asked):
            column = self.columns[heading]
            if (target := column.control.value) in done:
                continue
            mapped = self.applied.words.get(target, {})
            words = _list_words(column, [*mapped, *asked.get(heading, ())])[:room]
            if words:
                done.add(target)
                room -= len(words)
                column.meaning = self.targets.get(target, target)
                column.is_asked_about = heading in asked
                column.words = {fold_text(w): _build_word_menu(target, w, mapped) for w in words}

    def _build_prompt(self, question: Question) -> Prompt:
        column, values = self.columns.get(question.heading), question.suggestions
        if question.kind == "column":
            control, labels = column.control if column else None, self.targets
            values = [*values, IGNORE]
        else:
            if question.kind == "word":
                control = column.words.get(fold_text(question.word)) if column else None
            else:
                control = self.settings.get(question.kind)
            labels = control.options if control else {}
            values = values or list(filter(None, labels))
        answers = [(value, labels.get(value, value)) for value in dict.fromkeys(values)]
        return Prompt(question.text, control, answers)


def build_editor(
    contents: Contents, chosen: Layout | None, data: bytes, expanded: Collection[str] = ()
) -> Editor | None:
    """Return the editor for a document, or `None` if no layout could apply to it."""
    is_json = data[:1000].lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"{", b"["))
    is_refused_json = is_json and not contents.format
    if contents.layout is None and not is_refused_json and (chosen is None or contents.format):
        return None
    is_json = is_json or bool(contents.layout and contents.layout.records)
    return Editor(contents, chosen, is_json=is_json, expanded=expanded)


def _list_words(column: Column, known: list[str]) -> list[str]:
    """Return a column's distinct words, then the keys for any other word and for none.

    A column of counts has words only if some of its cells are not numbers.
    """
    declared = field_for(column.control.value)
    kind = declared.type if declared else ""
    if kind in ("choice", "flag"):
        known = [*column.cells, *known, ""]
    elif kind in ("count", "balance", "number"):
        known = [*(cell for cell in column.cells if cell and not cell[0].isdecimal()), *known]
    if not known:
        return []
    words = {fold_text(word): word for word in known if word not in ("", ANY_WORD)}
    return [*words.values(), ANY_WORD, ""]


def _build_word_menu(target: str, word: str, mapped: dict[str, str]) -> Control:
    label = {ANY_WORD: _("Any other value"), "": _("Empty")}.get(word, f"“{word}”")
    value = (mapped[word] or NOTHING) if word in mapped else ""
    meanings = list_meanings(target)
    if ANY_WORD in mapped and word not in (ANY_WORD, ""):
        meanings[""] = _("As any other value")
    return Control(name_control("word", target, word), label, value, meanings)
