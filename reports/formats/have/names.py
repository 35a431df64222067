"""Match an element's children to a table of names, and report whatever does not fit."""

from collections.abc import Collection, Iterator, Mapping
from typing import Generic, TypeVar

from reports.formats.builders import ReportBuilder
from reports.formats.dating.members import make_stamp
from reports.formats.findings import quote
from reports.formats.markup import Element, element_name, line_number, local_name
from reports.formats.translation import gettext as _

from .dialects import ALIASES, EXTRA_WRAPPERS

T = TypeVar("T")

_ALIASES = {alias.lower(): name.lower() for alias, name in ALIASES.items()}
_EXTRA_WRAPPERS = {name.lower() for name in EXTRA_WRAPPERS}


class ElementTable(Generic[T]):
    """Lists the children that an element may have, by the standard's names and in its order.

    `strays` belong elsewhere, but have a clear meaning here. With `any_case`, another letter case
    is no fault. With `mixed`, the caller reads the text between the children.
    """

    def __init__(
        self,
        known: Mapping[str, T],
        *,
        strays: Mapping[str, T] | None = None,
        required: Collection[str] = (),
        any_case: bool = False,
        mixed: bool = False,
    ) -> None:
        self.known = dict(known)
        self._required = required
        self._any_case = any_case
        self._mixed = mixed
        self._all = {**(strays or {}), **known}
        self._by_lower = {name.lower(): name for name in self._all}

    def match(self, parent: Element, builder: ReportBuilder) -> list[tuple[T, Element]]:
        """Return each recognized child with its entry in the table, in document order."""
        if text := parent.text:
            self._warn_of_loose_text(text, parent, builder)
        known = self.known
        matched = []
        for child in parent[:]:  # lxml makes a slice faster than an iterator.
            if (meaning := known.get(local_name(child.tag))) is not None:
                matched.append((meaning, child))
            else:
                matched.extend(self._match_loosely(parent, child, builder))
            if text := child.tail:
                self._warn_of_loose_text(text, parent, builder)
        for name in self._required:
            wanted = known[name]
            if not any(meaning is wanted for meaning, _ in matched):
                builder.note("missing", element_name(parent), name, line=line_number(parent))
        return matched

    def _warn_of_loose_text(self, text: str, parent: Element, builder: ReportBuilder) -> None:
        if not self._mixed and not text.isspace():
            message = _(
                "%(parent)s holds the text %(text)s, which was left out; put it in an element."
            ) % {"parent": element_name(parent), "text": quote(text.strip())}
            builder.warn("bad-value", message, line_number(parent))

    def _match_loosely(
        self, parent: Element, child: Element, builder: ReportBuilder
    ) -> Iterator[tuple[T, Element]]:
        """Match a child by alias or letter case, unwrap it, or warn that it is unknown."""
        given, line = element_name(child), line_number(child)
        lower = given.lower()
        if name := self._by_lower.get(lower) or self._by_lower.get(_ALIASES.get(lower, "")):
            if name not in self.known:
                builder.note("misplaced", given, element_name(parent), line=line)
            elif name.lower() != lower or not self._any_case:
                builder.note("element-name", given, name, line=line)
            yield self._all[name], child
        elif lower in _EXTRA_WRAPPERS and len(child):
            builder.note("extra-wrapper", given, line=line)
            yield from self.match(child, builder)
        else:
            if stamp := make_stamp(child):
                builder.stray_times.append(stamp)
                message = _(
                    "%(given)s is not known in %(parent)s, and is used only if the report has no "
                    "other time; check its name and place."
                )
            else:
                message = _(
                    "%(given)s is not known in %(parent)s, and was left out; "
                    "check its name and place."
                )
            message %= {"given": given, "parent": element_name(parent)}
            builder.warn("unknown-element", message, line)
