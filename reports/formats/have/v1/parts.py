"""Define readers for the kinds of element that give readings in HAVE 1.0.

Each returns the keys of its readings, so that a comment that follows can be attached to them.
"""

from collections.abc import Callable, Mapping

from reports.formats.builders import ReportBuilder
from reports.formats.have.fields import Filler, TextFiller, fill_fields, fill_status
from reports.formats.have.names import ElementTable
from reports.formats.have.readings import add_comment, finish_reading
from reports.formats.markup import Element, element_name, line_number
from reports.formats.report import Value
from reports.formats.spelling import snake
from reports.formats.unrecognized import has_deciding_field
from reports.formats.vocabulary import name_for

PartReader = Callable[[Element, ReportBuilder], list[str]]


def read_lone_comment(element: Element, builder: ReportBuilder) -> list[str]:
    add_comment((), element, builder)
    return []


def _has_only_text(element: Element) -> bool:
    return not len(element) and bool(element.text and element.text.strip())


class SimplePart:
    """Reads an element whose text is a whole reading."""

    def __init__(self, key: str, filler: Filler) -> None:
        self.key = key
        self.filler = filler

    def __call__(self, element: Element, builder: ReportBuilder) -> list[str]:
        value: Value = {}
        self.filler(element, value, builder)
        return finish_reading(self.key, value, builder, element)


class CompoundPart:
    """Reads an element whose children are the fields of one reading.

    `bare` names the child that the element's own text stands for, as in the standard's example
    `<DeconCapacity>Full</DeconCapacity>`. `implied` holds fields that the element always has.
    """

    def __init__(
        self,
        key: str,
        fields: Mapping[str, Filler],
        *,
        strays: Mapping[str, Filler] | None = None,
        bare: str = "",
        implied: Value | None = None,
    ) -> None:
        self.key = key
        self.names = ElementTable[Filler](
            {**fields, "CommentText": TextFiller("comment")}, strays=strays
        )
        self._bare = fields.get(bare)
        self._implied = implied or {}
        self._fill = fill_status if has_deciding_field(key) else fill_fields

    def __call__(self, element: Element, builder: ReportBuilder) -> list[str]:
        return finish_reading(self.key, self.read(element, builder), builder, element)

    def read(self, element: Element, builder: ReportBuilder) -> Value:
        value = dict(self._implied)
        if self._bare and _has_only_text(element):
            builder.note("bare-value", element_name(element), line=line_number(element))
            self._bare(element, value, builder)
            return value
        return self._fill(element, self.names, value, builder)


class SectionPart:
    """Reads an element whose children give readings, each of which a comment may follow.

    A comment after a section applies to all its readings only with `one_subject`.
    """

    def __init__(
        self,
        parts: Mapping[str, PartReader],
        *,
        strays: Mapping[str, PartReader] | None = None,
        required: tuple[str, ...] = (),
        bare: str = "",
        one_subject: bool = False,
    ) -> None:
        known = {**parts, "CommentText": read_lone_comment}
        self.names = ElementTable[PartReader](known, strays=strays, required=required)
        self._bare = parts.get(bare)
        self._one_subject = one_subject

    def __call__(self, element: Element, builder: ReportBuilder) -> list[str]:
        if self._bare and _has_only_text(element):
            builder.note("bare-value", element_name(element), line=line_number(element))
            return self._bare(element, builder)
        keys: list[str] = []
        latest: list[str] = []
        before: tuple[PartReader, Element] = (self, element)
        for part, child in self.names.match(element, builder):
            if part is read_lone_comment:
                add_comment(latest, child, builder, about=_get_remark_prefix(*before))
            else:
                before, latest = (part, child), part(child, builder)
                keys += latest
        return keys if self._one_subject else []


def _get_remark_prefix(part: PartReader, element: Element) -> str:
    """Return the prefix for a remark about this element. One about the hospital needs none."""
    if isinstance(part, SimplePart | CompoundPart):
        return name_for(part.key)
    name = element_name(element)
    general = name.lower() in ("hospital", "lastupdatetime") or name.lower().startswith("organi")
    return "" if general else snake(name).replace("_", " ").capitalize()
