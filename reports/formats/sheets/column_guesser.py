"""Complete a layout's columns from a table's headings, and say what was left out or guessed."""

from collections import defaultdict
from collections.abc import Iterable

from msgspec.structs import replace

from reports.formats.dating.labels import is_report_time_label
from reports.formats.findings import Findings, quote
from reports.formats.report import Level
from reports.formats.spelling import fold_text
from reports.formats.translation import gettext as _
from reports.formats.translation import gettext_noop

from . import columns, synonyms
from .column_cells import Column, adds_up, is_share, may_be_total
from .count_headings import parse_count_heading
from .layout import Question
from .readings import NAME_THE_COUNT, split_pair
from .table import Table, normalise

_NAME_THE_COLUMN = gettext_noop("rename it, or say what it holds on upload")
_SUM = ("available", "occupied", "baseline")
_SHARES = {"available": "percent_free", "occupied": "occupancy"}
_SERVICES = {normalise(heading): target for target, heading in synonyms.SERVICES.items()}
_DESIGNATION_OF_READING = {
    "trauma.adult:level": "trauma_level",
    "trauma.pediatric:level": "pediatric_trauma_level",
}


class ColumnGuesser:
    """Gives a target to each column that the table's layout leaves open."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._columns: dict[str, Column] = {}
        """This holds the column that is read for each target."""
        self._chosen: dict[str, str] = {}
        """This holds the targets that the layout already had, by heading."""
        self._further: dict[str, str] = {}
        """This holds, by heading, the statuses that an earlier column gives too."""
        self._left_out: set[int] = set()
        """A person could still choose a target for the columns with these indexes."""
        self._findings: dict[int, tuple[Level, str, str]] = {}
        """This holds the level, code and text of the finding about a column, by its index."""

    def complete_layout(self) -> None:
        """Give the table a layout with a valid target for each column that is to be read."""
        table = self._table
        rivals: defaultdict[str, list[Column]] = defaultdict(list)
        unsure = []
        for column in self._apply_choices():
            if target := _guess_target(column):
                rivals[target].append(column)
            else:
                unsure.append(column)
        for target, candidates in rivals.items():
            self._choose_between(target, candidates)
        # A share is confirmed by counts, which may themselves have to be confirmed first.
        for column in sorted(unsure, key=_holds_shares):
            self._settle_by_cells(column)
        for target, column in list(self._columns.items()):
            if column.heading not in self._chosen:
                self._check_against_others(target, column)
        self._read_levels_as_designations()
        guessed = {column.heading: target for target, column in self._columns.items()}
        table.layout = replace(table.layout, columns=self._chosen | guessed | self._further)
        left_out = (table.headings[index] for index in sorted(self._left_out))
        table.unknown += filter(None, left_out)

    def get_spare_columns(self) -> list[int]:
        """Return the indexes of the columns that were left out, though nobody chose that."""
        return [index for index, (level, *_) in self._findings.items() if level == "warning"]

    def mark_time_columns(self, indexes: Iterable[int]) -> None:
        """Record that these spare columns turned out to hold the time of each row."""
        table = self._table
        for index in indexes:
            self._findings[index] = ("note", "time-column", _("was read as the time of each row"))
            # Any other stays on offer in the preview, so that a person can overrule the guess.
            if is_report_time_label(heading := table.headings[index]):
                table.unknown[:] = [other for other in table.unknown if other != heading]

    def add_findings(self, findings: Findings) -> None:
        """Add a finding for each column that was left out, or whose meaning was guessed."""
        for index, (level, code, text) in sorted(self._findings.items()):
            heading = self._table.headings[index]
            column = quote(heading) if heading else _("numbered %(index)s") % {"index": index + 1}
            findings.add(
                level,
                code,
                _("the column %(column)s %(text)s.") % {"column": column, "text": text},
                self._table.line,
            )

    def _apply_choices(self) -> list[Column]:
        """Map the columns that the layout names, and return the others."""
        choices = {
            fold_text(heading): target
            for heading, target in self._table.layout.columns.items()
            if columns.is_target(target)
        }
        others = []
        for index, heading in enumerate(self._table.headings):
            column = Column(self._table, index)
            if not (target := choices.get(fold_text(heading))):
                others.append(column)
                continue
            self._chosen[heading] = target
            if target == columns.IGNORE:
                self._findings[index] = ("note", "ignored-column", _("was left out, as chosen"))
            else:
                self._map_column(column, target)
        return others

    def _read_levels_as_designations(self) -> None:
        """Take "Adult trauma level" for a registry fact, in a table with no other reading.

        Our own heading for the reading has a colon, and stays a reading.
        """
        others = self._columns.keys() - _DESIGNATION_OF_READING.keys()
        if any(columns.is_reading(t) or t in ("reported_at", "date") for t in others):
            return
        for reading, fact in _DESIGNATION_OF_READING.items():
            column = self._columns.get(reading)
            is_guessed = column and column.heading not in self._chosen and ":" not in column.heading
            if is_guessed and fact not in self._columns:
                self._columns[fact] = self._columns.pop(reading)

    def _choose_between(self, target: str, rivals: list[Column]) -> None:
        """Map the best of the columns that claim a target. Of equals, the first is read."""
        best = self._columns.get(target) or _find_best(target, rivals)
        self._columns[target] = best
        for column in rivals:
            if column is best:
                continue
            if column.heading != best.heading and _find_best(target, [column, best]) is best:
                reason = _("was left out, since %(heading)s is the better guide") % {
                    "heading": quote(best.heading)
                }
                self._findings[column.index] = ("note", "outranked-column", reason)
                self._left_out.add(column.index)
            else:
                self._map_column(column, target)

    def _map_column(self, column: Column, target: str) -> None:
        if (first := self._columns.setdefault(target, column)) is column:
            return
        if columns.is_status(target):
            self._further[column.heading] = target
        else:
            advice = _("%(heading)s holds the same thing, so keep one") % {
                "heading": quote(first.heading)
            }
            self._skip_column(column, "repeated-column", advice)

    def _settle_by_cells(self, column: Column) -> None:
        """Map a column whose heading is not enough if the other columns confirm it, or else ask."""
        if not (heading := parse_count_heading(column.heading)):
            if column.heading or any(row.cells[column.index] for row in self._table.rows):
                self._skip_column(column, "unknown-column", _(_NAME_THE_COLUMN))
            return
        counted = (t.partition(":")[0] for t in self._columns if t.partition(":")[2] in _SUM)
        keys = [heading.key] if heading.key else list(dict.fromkeys(counted))
        is_plain_occupancy = heading.count == "occupancy" and "percent" not in heading.meanings
        if _holds_shares(column):
            share = _SHARES.get(heading.count, heading.count)
            names = [share] if share in _SHARES.values() else [*_SHARES.values()]
        elif is_plain_occupancy:
            names = ["occupancy", "occupied"]
        else:
            names = [heading.count] if heading.count else list(_SUM)
        likely = [f"{key}:{name}" for key in keys or ["beds.all"] for name in names]
        likely = [t for t in likely if t not in self._columns and columns.is_target(t)]
        confirmed = [target for target in likely if self._is_confirmed(target, column)]
        if len(confirmed) == 1:
            self._map_column(column, confirmed[0])
        elif _holds_shares(column):
            self._ask(column, "unsure-column", _("its cells look like shares, not counts"), likely)
        elif is_plain_occupancy:
            advice = _('add "%" to the heading if it is a percentage, or write "occupied"')
            self._ask(column, "unsure-column", advice, likely)
        else:
            advice = _("add the bed type to the heading") if heading.count else _(NAME_THE_COUNT)
            self._ask(column, "unknown-column", advice, likely)

    def _is_confirmed(self, target: str, column: Column) -> bool:
        """Return whether the columns that are mapped bear out this target by their arithmetic."""
        key, _separator, name = target.partition(":")
        found = {count: self._columns.get(f"{key}:{count}") for count in _SUM} | {name: column}
        free, occupied, total = (found[count] for count in _SUM)
        if name in _SUM:
            return bool(free and occupied and total and adds_up(free, occupied, total))
        part = {"percent_free": free, "occupancy": occupied}.get(name)
        return bool(part and total and is_share(column, part, total))

    def _check_against_others(self, target: str, column: Column) -> None:
        """Take back or flag a guess that the columns beside it leave in doubt."""
        key, _separator, name = target.partition(":")
        occupied, total = (self._columns.get(f"{key}:{n}") for n in ("occupied", "baseline"))
        if name == columns.BOTH.name and column.cells:
            text = _('was read as free, then total; add "available" to the heading if it is')
            self._findings[column.index] = ("warning", "free-of-total", text)
        elif name in _SHARES.values() and not total:
            del self._columns[target]
            self._skip_column(column, "unknown-column", _("a percentage needs a column of totals"))
        elif (
            name == "available"
            and occupied
            and _has_word(column, "available")
            and may_be_total(column, occupied, total)
        ):
            del self._columns[target]
            advice = _(
                "it is never less than %(heading)s, so it may be the total; "
                'write "free" or "total" in the heading'
            ) % {"heading": quote(occupied.heading)}
            self._ask(column, "unsure-column", advice, [f"{key}:baseline", target])

    def _ask(self, column: Column, code: str, advice: str, suggestions: list[str]) -> None:
        """Leave a column out until a person says what it holds."""
        self._skip_column(column, code, advice)
        if suggestions and column.cells:
            text = _("What does the column %(heading)s hold?") % {"heading": quote(column.heading)}
            self._table.questions.append(
                Question(kind="column", text=text, heading=column.heading, suggestions=suggestions)
            )

    def _skip_column(self, column: Column, code: str, advice: str) -> None:
        self._findings[column.index] = (
            "warning",
            code,
            _("was left out; %(advice)s") % {"advice": advice},
        )
        self._left_out.add(column.index)


def _guess_target(column: Column) -> str:
    """Return the target that a column's heading names, or "" if its own cells leave a doubt."""
    word = normalise(column.heading)
    if word in synonyms.DESIGNATIONS and column.has_trauma_levels():
        return synonyms.DESIGNATIONS[word]
    if synonyms.FOR_CHILDREN.fullmatch(word) and column.has_flags():
        return "for_children"
    if not (target := columns.target_for(column.heading)):
        if word in _SERVICES and column.has_service_statuses():
            return _SERVICES[word]
        return "position" if word in synonyms.POSITIONS and column.has_positions() else ""
    if target == "kind":
        return target if column.has_kinds() or not column.cells else ""
    if target == "operation.decon:status" and column.has_flags():
        return "operation.decon:ok"  # Yes is none of its statuses, but says that it can be had.
    if not (heading := parse_count_heading(column.heading)):
        return target
    key, _separator, name = target.partition(":")
    if name == columns.BOTH.name:
        return target if not column.cells or any(map(split_pair, column.cells)) else ""
    if name == "occupancy" and "percent" not in heading.meanings:
        return target if _holds_shares(column) or not column.cells else ""
    if name == "occupied" and column.has_percent_signs():
        return f"{key}:occupancy"
    # A percentage under "available" stays, to be kept as unrecognized in place of the old count.
    is_doubtful = name in _SUM and column.has_fractions() and not column.has_percent_signs()
    return "" if is_doubtful else target


def _find_best(target: str, rivals: list[Column]) -> Column:
    """Return the first of the columns that claim a target, unless another is plainly better."""
    first = rivals[0]
    if target != "name":
        return max(
            _without_second_choices(rivals),
            key=lambda c: bool(c.numbers) and _has_word(c, "staffed"),
        )
    if normalise(first.heading) not in synonyms.VAGUE_NAMES or first.has_facility_words():
        return first
    return next(filter(_names_facilities, rivals[1:]), first)


def _without_second_choices(rivals: list[Column]) -> list[Column]:
    """Drop headings such as "ED phone", unless the other columns are all empty."""
    seconds = [c for c in rivals if normalise(c.heading) in synonyms.SECOND_CHOICES]
    others = [column for column in rivals if column not in seconds]
    return others if any(column.cells for column in others) else seconds or others


def _names_facilities(column: Column) -> bool:
    is_named_so = any(word in column.heading.casefold() for word in ("hospital", "facility"))
    return column.could_hold_names() and (is_named_so or column.has_facility_words())


def _has_word(column: Column, meaning: str) -> bool:
    heading = parse_count_heading(column.heading)
    return heading is not None and meaning in heading.meanings


def _holds_shares(column: Column) -> bool:
    is_count = parse_count_heading(column.heading) is not None
    return is_count and (column.has_percent_signs() or column.has_fractions())
