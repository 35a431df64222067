"""Build reports while a document is read. Every format's values are validated here."""

import re
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

from . import limits, values
from .beds import sum_sub_categories
from .dating.stamps import Stamp
from .findings import Findings, UnreadableError, quote
from .liberties import describe_liberty
from .report import Contents, Description, FacilityReport, Identifier, Level, Value
from .spelling import one_line, snake, squash
from .times import parse_time
from .translation import gettext as _
from .unrecognized import CONSEQUENCE, DECIDING_FIELDS, UNRECOGNIZED, add_words
from .vocabulary import KINDS, name_for, term_for
from .vocabulary.fields import TRIAGE_COLOURS

_IDS = frozenset({"id", "local_id", "parent"})
_KINDS = {
    **{squash(kind): kind for kind in KINDS},
    **dict.fromkeys(("clinic", "urgentcare"), "urgent_care_clinic"),
    **dict.fromkeys(("acutecare", "acutecarehospital"), "hospital"),
    **dict.fromkeys(("cah", "criticalaccess", "criticalaccesshospital"), "hospital"),
    **dict.fromkeys(("nursinghome", "skillednursingfacility", "snf", "ltc"), "long_term_care"),
}
_DEGREES = re.compile(r"\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*", re.ASCII | re.IGNORECASE)


class ReportBuilder:
    """Collects and validates one facility's report, and the findings about it.

    In each method, `label` is the sender's name for the value, for use in findings.
    """

    def __init__(self, line: int | None = None) -> None:
        self.facility = Description()
        self.report = FacilityReport(facility=self.facility, line=line)
        self.readings = self.report.readings
        self.stray_times: list[Stamp] = []
        """These times were found in nonstandard places, and date a report that has no time."""
        # Findings are held back until the facility's name, which may come last, is known.
        self.pending: list[tuple[Level, str, str, int | None]] = []

    def warn(self, code: str, text: str, line: int | None = None) -> None:
        """Add a warning, or reject the report if it already has too many findings."""
        if len(self.pending) >= limits.MAX_WARNINGS:
            message = _("it has more than %(limit)s faults; check its format.") % {
                "limit": f"{limits.MAX_WARNINGS:,}"
            }
            raise UnreadableError("too-many", message, line)
        self.pending.append(("warning", code, text, line))

    def note(self, liberty: str, *found: str, line: int | None = None) -> None:
        """Add the note for a tolerated fault, which `liberty` names in `LIBERTIES`."""
        self.pending.append(("note", liberty, describe_liberty(liberty, *found), line))

    def refuse(self, label: str, raw: object, advice: object, line: int | None = None) -> None:
        """Warn that a value is invalid, with advice on how to fix it."""
        self.warn(
            "bad-value",
            _("%(label)s is %(value)s; %(advice)s.")
            % {"label": label, "value": quote(raw), "advice": advice},
            line,
        )

    def warn_repeated(self, label: str, line: int | None = None) -> None:
        self.warn(
            "repeated",
            _("%(label)s is given twice, and the later stands; give it once.") % {"label": label},
            line,
        )

    def parse(self, parser: values.Parser, raw: object, label: str, line: int | None = None) -> Any:
        """Return the parsed value, or `None` if it is unknown or, with a warning, unreadable."""
        try:
            value = parser(raw)
        except ValueError as advice:
            self.refuse(label, raw, advice, line)
            return None
        return self.truncate(value, limits.MAX_TEXT, label, line) if type(value) is str else value

    def parse_field(
        self,
        value: Value,
        name: str,
        parser: values.Parser,
        raw: object,
        label: str,
        line: int | None = None,
        *,
        decides: bool = False,
    ) -> Any:
        """Set a field of a reading and return it, or return `None` if it is unknown or unreadable.

        `decides` marks a field that decides only this reading, such as a total from which the
        free count is worked out.
        """
        try:
            parsed = parser(raw)
        except ValueError as advice:
            self.refuse_field(value, name, label, raw, advice, line, decides=decides)
            return None
        if type(parsed) is str:
            parsed = self.truncate(parsed, limits.MAX_TEXT, label, line)
        if parsed is not None:
            value[name] = parsed
            value.update(values.find_implied_fields(name, parsed, raw))
        return parsed

    def refuse_field(
        self,
        value: Value,
        name: str,
        label: str,
        raw: object,
        advice: object,
        line: int | None = None,
        *,
        decides: bool = False,
    ) -> None:
        """Drop an unreadable field. One that decides the reading leaves the sender's words."""
        if decides or name in DECIDING_FIELDS:
            value.pop(name, None)
            self.mark_unrecognized(value, label, raw, advice, line)
        elif name == "until":
            self.refuse(
                label,
                raw,
                _("%(advice)s. The status stands, with no end time") % {"advice": advice},
                line,
            )
        else:
            self.refuse(label, raw, advice, line)

    def mark_unrecognized(
        self, value: Value, label: str, raw: object, advice: object, line: int | None = None
    ) -> None:
        """Keep the words of an unreadable status or count, so that they replace the old value."""
        add_words(value, raw)
        self.refuse(label, raw, f"{advice}. " + _(CONSEQUENCE), line)

    def truncate(self, text: str, length: int, label: str, line: int | None = None) -> str:
        """Return the text cut to a length, with a warning if it was longer."""
        if len(text) <= length:
            return text
        self.warn(
            "too-long",
            _("%(label)s was cut to %(length)s characters; shorten it.")
            % {"label": label, "length": f"{length:,}"},
            line,
        )
        return text[:length].rstrip()

    def parse_time(self, raw: object, label: str, line: int | None = None) -> datetime | None:
        """Parse a report's or a reading's time, and return `None` if it is blank.

        An unreadable time rejects the report, which would look fresh without one.
        """
        if raw is None or (isinstance(raw, str) and not raw.strip()):
            return None
        try:
            return parse_time(raw if isinstance(raw, str) else "")
        except ValueError:
            message = _("%(label)s is %(value)s; use a time such as 2026-03-01T14:05:00Z.") % {
                "label": label,
                "value": quote(raw),
            }
            raise UnreadableError("bad-time", message, line) from None

    def describe(self, name: str, raw: object, label: str, line: int | None = None) -> None:
        """Set a one-line fact about the facility."""
        if values.is_error_cell(raw):
            self.refuse(label, raw, _(values.FIX_THE_FORMULA), line)
            return
        if name in _IDS:
            text = _parse_id(raw, label, line)
        else:
            text = one_line(self.parse(values.text, raw, label, line) or "")
            text = self.truncate(text, limits.MAX_NAME, label, line)
        if name == "kind" and text:
            if not (kind := parse_facility_kind(text)):
                self.refuse(
                    label,
                    text,
                    _("use one of %(names)s") % {"names": ", ".join(KINDS.values())},
                    line,
                )
            text = kind
        if text:
            setattr(self.facility, name, text)

    def identify(self, scheme: object, value: object, label: str, line: int | None = None) -> None:
        """Add an identifier to the facility, unless it is a duplicate or is invalid."""
        identifier = Identifier(
            _parse_id(scheme, label, line).lower(), _parse_id(value, label, line)
        )
        identifiers = self.facility.identifiers
        if values.is_error_cell(value):
            self.refuse(label, value, _(values.FIX_THE_FORMULA), line)
        elif not identifier.scheme or not identifier.value:
            self.warn(
                "bad-value",
                _("%(label)s was left out; give a scheme and a value.") % {"label": label},
                line,
            )
        elif len(identifiers) >= limits.MAX_ITEMS:
            message = _("it has more than %(limit)s identifiers; send fewer.") % {
                "limit": limits.MAX_ITEMS
            }
            raise UnreadableError("too-many", message, line)
        elif identifier not in identifiers:
            identifiers.append(identifier)

    def locate(self, lat: object, lon: object, label: str, line: int | None = None) -> None:
        """Set the facility's position, or warn if the coordinates are invalid."""
        north, east = _parse_degrees(lat, 90), _parse_degrees(lon, 180)
        # 0, 0 is open sea, and what many systems send for "no position".
        if north is not None and east is not None and (north or east):
            self.facility.lat, self.facility.lon = north, east
        elif not (values.is_unknown(lat) and values.is_unknown(lon)):
            message = _(
                "%(label)s is %(lat)s, %(lon)s, which is no facility's position; "
                "give latitude, then longitude, in decimal degrees."
            ) % {"label": label, "lat": quote(lat), "lon": quote(lon)}
            self.warn("bad-position", message, line)

    def get_triage_field(self, key: str, value: Value, code: str) -> str:
        """Return the field for a count under a sender's own triage code, or "" if it has none."""
        term = term_for(key)
        if not term or not term.other_codes or len(value) >= limits.MAX_ITEMS:
            return ""
        if code.lower() in TRIAGE_COLOURS:
            return code.lower()
        name = snake(code[: limits.MAX_KEY])
        field = term.field(name)
        is_reserved = field.type != "count" if field else name in ("at", "status", "colour", "ok")
        return "" if is_reserved else name

    def put(self, key: str, value: Value | None, line: int | None = None) -> None:
        """Add a reading, or with `None` withdraw one."""
        if self.readings.get(key, value) != value:
            self.warn_repeated(name_for(key), line)
        self.readings[key] = value

    def withdraw(self, key: str, rest: Value, line: int | None = None) -> None:
        """Withdraw a reading whose status is unknown, whatever else was sent with it."""
        if UNRECOGNIZED in rest:
            self.put(key, rest, line)
            return
        if rest:
            message = _(
                "%(reading)s was withdrawn, since its status is unknown; "
                "to keep it, leave the status out."
            ) % {"reading": name_for(key, rest)}
            self.warn("withdrawn", message, line)
        self.put(key, None, line)

    def finish(self) -> FacilityReport:
        """Sum the bed sub-categories, check the size limits, and return the report."""
        sum_sub_categories(self.report)
        if len(self.readings) > limits.MAX_READINGS:
            message = _("it has more than %(limit)s readings; send fewer.") % {
                "limit": limits.MAX_READINGS
            }
            raise UnreadableError("too-many", message, self.report.line)
        if details := self.facility.details:
            kept = self.parse(values.kept_as_sent, details, "details", self.report.line)
            self.facility.details = kept or {}
        return self.report


class DocumentBuilder:
    """Collects the reports of one document. An unreadable report does not affect the others."""

    def __init__(self, findings: Findings, now: datetime | None = None) -> None:
        self.findings = findings
        self.now = now or datetime.now(UTC)
        """This is the time of reading, in the zone of times that name none."""
        self.today = self.now.date()
        """This date supplies the year for a date that has none."""
        self.reports: list[FacilityReport] = []
        self.rejected = 0
        self.remarks: list[str] = []

    def read(self, fill: Callable[[ReportBuilder], None], draft: ReportBuilder) -> None:
        """Have `fill` complete the draft, and keep its report or the reason why there is none."""
        number = len(self.reports) + self.rejected + 1
        if number > limits.MAX_REPORTS:
            message = _("it has more than %(limit)s reports; send it in parts.") % {
                "limit": f"{limits.MAX_REPORTS:,}"
            }
            raise UnreadableError("too-many", message, draft.report.line)
        try:
            fill(draft)
            self.reports.append(draft.finish())
        except UnreadableError as error:
            self.rejected += 1
            draft.pending.append(("error", error.code, error.message, error.line))
        if draft.pending:
            has_name = draft.facility.label != Description().label
            self.take_findings(
                draft,
                draft.facility.label if has_name else _("Facility %(number)s") % {"number": number},
            )

    def add_remark(self, text: str) -> None:
        if text and len(self.remarks) < limits.MAX_ITEMS:
            self.remarks.append(text[: limits.MAX_TEXT])

    def take_findings(self, draft: ReportBuilder, facility: str = "") -> None:
        """Move a report's pending findings to the document, under the facility's name."""
        for level, code, text, line in draft.pending:
            self.findings.add(level, code, text, line, facility)
        draft.pending.clear()

    def build_contents(self, format: str) -> Contents:
        findings = self.findings.to_list()
        return Contents(
            format=format,
            reports=self.reports,
            findings=findings,
            rejected=self.rejected,
            remarks=self.remarks,
        )


def parse_facility_kind(text: str) -> str:
    """Return our name for a kind of facility, or "" if it is not one of ours."""
    return _KINDS.get(squash(text), "")


def _parse_id(raw: object, label: str, line: int | None) -> str:
    """Return an id as text, or reject the report if the id is invalid.

    An id is never truncated or skipped, since the report might then match another facility.
    """
    if raw is None:
        return ""
    if type(raw) in (str, int) and len(text := one_line(str(raw))) <= limits.MAX_NAME:
        return text
    message = _("%(label)s is %(value)s; use text of up to %(limit)s characters.") % {
        "label": label,
        "value": quote(raw),
        "limit": limits.MAX_NAME,
    }
    raise UnreadableError("bad-id", message, line)


def _parse_degrees(raw: object, limit: int) -> float | None:
    if isinstance(raw, str) and len(raw) < 64 and _DEGREES.fullmatch(text := raw.replace("−", "-")):
        raw = float(text)
    if isinstance(raw, int | float) and not isinstance(raw, bool) and abs(raw) <= limit:
        return float(raw)
    return None
