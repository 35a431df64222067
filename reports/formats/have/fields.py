"""Define fillers, each of which reads one kind of element into a field of a reading.

A filler is a row in a version's `ElementTable`, and is called with the element and the value so
far. While a value is being filled, `None` marks a field that the sender reports as unknown.
"""

from collections.abc import Callable, Mapping
from typing import Any

from reports.formats import values
from reports.formats.builders import ReportBuilder
from reports.formats.findings import quote
from reports.formats.limits import MAX_COUNT, MAX_TEXT
from reports.formats.markup import Element, attribute, element_name, element_text, line_number
from reports.formats.report import Value
from reports.formats.spelling import one_line, squash
from reports.formats.translation import gettext as _

from .names import ElementTable

Filler = Callable[[Element, Value, ReportBuilder], None]

_MAX_DIGITS = len(str(MAX_COUNT))


def fill_fields(
    element: Element, names: ElementTable[Filler], value: Value, builder: ReportBuilder
) -> Value:
    """Fill `value` from the element's children, and return it."""
    for filler, child in names.match(element, builder):
        filler(child, value, builder)
    return value


def fill_status(
    element: Element, names: ElementTable[Filler], value: Value, builder: ReportBuilder
) -> Value:
    """Fill a status or count from the element's children, and return it.

    If the content is only in places that cannot be read, its text is kept and marked unrecognized.
    """
    if not len(element) and not values.is_unknown(text := element_text(element)):
        advice = _("give its parts as elements, such as %(known)s") % {
            "known": next(iter(names.known))
        }
        builder.mark_unrecognized(value, element_name(element), text, advice, line_number(element))
        return value
    findings = len(builder.pending)
    children = names.match(element, builder)
    if len(builder.pending) > findings and all(
        isinstance(filler, TextFiller) for filler, _ in children
    ):
        read = {child for _, child in children}
        unread = (child for child in element if read.isdisjoint(child.iter()))
        pieces = (element.text or "", *map(element_text, unread), *(c.tail or "" for c in element))
        if not values.is_unknown(text := one_line(" ".join(pieces))):
            advice = _("use the standard's elements")
            builder.mark_unrecognized(
                value, element_name(element), text, advice, line_number(element)
            )
    for filler, child in children:
        filler(child, value, builder)
    return value


class GroupFiller:
    """Reads an element whose children fill the same reading as its siblings."""

    def __init__(self, names: ElementTable[Filler]) -> None:
        self.names = names

    def __call__(self, element: Element, value: Value, builder: ReportBuilder) -> None:
        fill_fields(element, self.names, value, builder)


class NumberFiller:
    """Reads a number into a field.

    With `decides`, a number that cannot be read marks the whole reading as unrecognized.
    """

    def __init__(
        self, field: str, parser: values.Parser = values.count, *, decides: bool = False
    ) -> None:
        self.field = field
        self.parser = parser
        self.decides = decides

    def __call__(self, element: Element, value: Value, builder: ReportBuilder) -> None:
        text = element.text
        if text and text.isdecimal() and len(text) < _MAX_DIGITS and self.field not in value:
            value[self.field] = int(text)
            return
        parsed = _parse_into_field(
            element, self.field, self.parser, value, builder, decides=self.decides
        )
        text = element_text(element)
        whole = self.parser is not values.number
        if parsed is not None and whole and not text.lstrip("+-").isdecimal():
            found = (element_name(element), quote(text), str(parsed))
            builder.note("value-spelling", *found, line=line_number(element))


class ChoiceFiller:
    """Reads an element that has a fixed list of values.

    `words` are the standard's values, and `others` are non-standard ones with a clear meaning. With
    `exact`, padding or another letter case is noted as a fault.
    """

    def __init__(
        self,
        field: str,
        words: Mapping[str, Any],
        others: Mapping[str, Any] | None = None,
        *,
        exact: bool = True,
    ) -> None:
        self.field = field
        self.words = words
        self._exact = exact
        self._standard = {squash(word): word for word in words}
        self._meanings = {
            squash(word): meaning for word, meaning in {**(others or {}), **words}.items()
        }

    def __call__(self, element: Element, value: Value, builder: ReportBuilder) -> None:
        text = element.text or ""
        if text in self.words and self.field not in value:
            value[self.field] = self.words[text]
            return
        if _parse_into_field(element, self.field, self._parse, value, builder) is None:
            return
        name, line = element_name(element), line_number(element)
        standard = self._standard.get(squash(element_text(element)))
        if standard is None:
            builder.note("own-value", name, quote(element_text(element)), line=line)
        elif self._exact and text != standard:
            builder.note("value-spelling", name, quote(text), quote(standard), line=line)

    def _parse(self, text: str) -> Any:
        # Without its sign, -1 would pass for true.
        if not text.startswith("-") and (meaning := self._meanings.get(squash(text))) is not None:
            return meaning
        if values.is_unknown(text):
            return None
        raise ValueError(_("use one of %(names)s") % {"names": ", ".join(self.words)})


def make_boolean_filler(field: str) -> ChoiceFiller:
    words = {"true": True, "false": False, "1": True, "0": False}
    others = {"yes": True, "no": False, "Available": True, "NotAvailable": False}
    return ChoiceFiller(field, words, others, exact=False)


def _parse_into_field(
    element: Element,
    field: str,
    parser: values.Parser,
    value: Value,
    builder: ReportBuilder,
    *,
    decides: bool = False,
) -> Any:
    """Parse text that the fast path did not take, record any findings, and return the result."""
    name, text, line = element_name(element), element_text(element), line_number(element)
    if not text:
        builder.note("empty", name, line=line)
        return None
    try:
        parsed = parser(text)
    except ValueError as advice:
        builder.refuse_field(value, field, name, text, advice, line, decides=decides)
        return None
    if parsed is None:
        builder.note("unknown-value", name, quote(text), line=line)
    if value.get(field, parsed) != parsed:
        builder.warn_repeated(name, line)
    value[field] = parsed
    value.update(values.find_implied_fields(field, parsed, text))
    return parsed


_FREE_TEXT = ElementTable({"defaultText": False, "alternateText": True}, any_case=True, mixed=True)


class TextFiller:
    """Reads free text: a string, or 2.0's `defaultText` with translations. Repeats are joined."""

    def __init__(self, field: str) -> None:
        self.field = field

    def __call__(self, element: Element, value: Value, builder: ReportBuilder) -> None:
        add_text(value, self.field, element.text, builder, element)
        if not len(element):
            return
        for is_translation, child in _FREE_TEXT.match(element, builder):
            if not is_translation:
                add_text(value, self.field, child.text, builder, element)
            elif element_text(child):
                language = attribute(child, "language") or attribute(child, "lang") or "und"
                translations = value.setdefault("translations", {}).setdefault(self.field, {})
                add_text(translations, language, child.text, builder, element)
        for child in element:
            add_text(value, self.field, child.tail, builder, element)


def add_text(
    value: Value, field: str, raw: str | None, builder: ReportBuilder, source: Element
) -> None:
    """Append text to a field on a new line, unless it is a duplicate, up to the length limit."""
    if text := values.text(raw):
        joined = f"{value[field]}\n{text}" if value.get(field, text) != text else text
        value[field] = builder.truncate(joined, MAX_TEXT, element_name(source), line_number(source))
