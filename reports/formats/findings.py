"""Collect a document's findings, merging duplicates so that the list stays readable."""

import json
from collections import Counter

from msgspec.structs import replace

from .limits import MAX_FINDINGS
from .report import Finding, Level
from .translation import gettext as _
from .translation import gettext_noop

_MAX_QUOTED = 60
_NOT_LISTED = {
    "error": gettext_noop("%(count)s more errors are not listed; fix these and send it again."),
    "warning": gettext_noop("%(count)s more warnings are not listed."),
    "note": gettext_noop("%(count)s more notes are not listed."),
}


class UnreadableError(Exception):
    """A document, or one facility's report in it, cannot be used."""

    def __init__(self, code: str, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.line = line


def quote(raw: object) -> str:
    """Return a sender's value in a form that is short and safe to show in a message."""
    if isinstance(raw, dict | list):
        return _("an object") if isinstance(raw, dict) else _("a list")
    if not isinstance(raw, str):
        return json.dumps(raw)[:_MAX_QUOTED]
    text = "".join(char if char.isprintable() else " " for char in raw[:_MAX_QUOTED])
    return f'"{text}…"' if len(raw) > _MAX_QUOTED else f'"{text}"'


def _phrase_for_file(text: str) -> str:
    """Reword a finding as a sentence about the whole file.

    Only known openings change, since any other first word may be the sender's own.
    """
    openings = {
        # Translators: "it", "its", "the" and "this" are the first words of findings. Where a
        # finding is about the whole file, the words after each replace it.
        _("it"): _("The file"),
        _("its"): _("The file's"),
        _("the"): _("The"),
        _("this"): _("This"),
    }
    first, _space, rest = text.partition(" ")
    return f"{openings[first]} {rest}" if first in openings else text


class Findings:
    """Lists each note once per document, and any other finding once per facility."""

    def __init__(self) -> None:
        self._first: dict[tuple[str, str], Finding] = {}
        self._repeats: Counter[tuple[str, str]] = Counter()
        self._distinct: Counter[Level] = Counter()

    def add(
        self, level: Level, code: str, text: str, line: int | None = None, facility: str = ""
    ) -> None:
        """Record a finding. A duplicate, or one past the limit for its level, is only counted."""
        key = ("" if level == "note" else facility, text)
        if key in self._first:
            self._repeats[key] += 1
            return
        self._distinct[level] += 1
        if self._distinct[level] <= MAX_FINDINGS:
            message = f"{facility}: {text}" if facility else _phrase_for_file(text)
            self._first[key] = Finding(level=level, line=line, message=message, code=code)

    def to_list(self) -> list[Finding]:
        """Return the findings in line order, with counts of duplicates and of those not listed."""
        findings = []
        for key, first in self._first.items():
            message = first.message
            if repeats := self._repeats[key]:
                message += _(" (%(repeats)s times in all.)") % {"repeats": f"{repeats + 1:,}"}
            findings.append(replace(first, message=message))
        findings.sort(key=lambda finding: finding.line or 0)
        for level, count in self._distinct.items():
            if count > MAX_FINDINGS:
                message = _(_NOT_LISTED[level]) % {"count": f"{count - MAX_FINDINGS:,}"}
                findings.append(Finding(level=level, message=message, code="more-findings"))
        return findings
