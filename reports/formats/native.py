"""Read and write Haveboard's own JSON."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from datetime import datetime
from functools import partial
from itertools import chain
from typing import Any

import msgspec

from . import limits, values
from .builders import DocumentBuilder, ReportBuilder
from .dating.members import find_stamps_in_object
from .dating.prose import find_stamps_in_text
from .dating.stamps import MAX_STAMPS, Stamp, choose_time, date_report
from .designations import LOWEST_LEVEL
from .findings import UnreadableError, quote
from .marks import exercise
from .report import DESCRIBED, DESIGNATED, Contact, FacilityReport, Value
from .sheets.roster_cells import parse_emails
from .size_checks import build_depth_error, check_json
from .spelling import normalise_key, one_line, snake, suggest_key
from .times import format_time
from .translation import gettext as _
from .translation import gettext_noop
from .unrecognized import CONSEQUENCE, DECIDING_FIELDS, UNRECOGNIZED, add_words, has_deciding_field

# A board computes these members itself, so it exports them but ignores them on import.
_DERIVED = (
    *("stale", "stale_keys", "stale_after", "surprises", "suspension"),
    *("region", "time_zone", "url"),
)
_DOCUMENT_MEMBERS = frozenset({"facilities", "sequence", "title"})
_DATED_BY_ENVELOPE = "dated_by_envelope"
_DOCUMENT_TIMES = ("as_of", "generated_at")
_FACILITY_MEMBERS = frozenset(
    {"identifiers", "lat", "lon", "details", "reported_at", "readings", "withdrawn"}
).union(
    DESCRIBED,
    DESIGNATED,
    _DERIVED,
    {"closed", "region_name", "contacts", "position_is_approximate", _DATED_BY_ENVELOPE},
)
_OWN_MEMBERS = frozenset({"readings", "withdrawn"})
_NEXT_LINE = re.compile(r"[ \t\r]*\n\s*(?=[{\[])")
_SHAPE = gettext_noop('send an object such as {"facilities": [{"name": …, "readings": {…}}]}.')


def write(reports: Iterable[FacilityReport]) -> bytes:
    """Return the reports as JSON, unmerged and one to a line."""
    lines = b",".join(b"\n" + msgspec.json.encode(_serialise_report(report)) for report in reports)
    return b'{"facilities": [' + lines + b"\n]}\n"


def _serialise_report(report: FacilityReport) -> dict[str, Any]:
    facility: dict[str, Any] = msgspec.to_builtins(report.facility)
    if report.reported_at:
        facility["reported_at"] = format_time(report.reported_at)
    if report.time_basis == "envelope":
        facility[_DATED_BY_ENVELOPE] = True
    if report.exercise:
        facility["exercise"] = True
    readings = facility["readings"] = {}
    for key, value in report.readings.items():
        if key not in report.times:
            readings[key] = value
        elif value is None:
            facility.setdefault("withdrawn", {})[key] = format_time(report.times[key])
        else:
            readings[key] = value | {"at": format_time(report.times[key])}
    return facility


def recognises(document: object) -> bool:
    """Return whether a document is surely ours: any other list of facilities has no readings."""
    facilities = document.get("facilities") if isinstance(document, dict) else None
    return isinstance(facilities, list) and any(
        isinstance(facility, dict) and not _OWN_MEMBERS.isdisjoint(facility)
        for facility in facilities
    )


def get_unknown_members(facility: dict[str, Any]) -> dict[str, Any]:
    """Return the members of a facility that our format does not define."""
    return {name: raw for name, raw in facility.items() if name not in _FACILITY_MEMBERS}


def read(document: Any, batch: DocumentBuilder) -> str:
    """Add the parsed document's reports to the batch, and return the format's name."""
    draft = ReportBuilder()
    if not isinstance(document, dict) or not isinstance(document.get("facilities"), list):
        raise UnreadableError(
            "unknown-format",
            _('this JSON has no "facilities" list; %(advice)s') % {"advice": _(_SHAPE)},
            1,
        )
    stamps = _read_unknown_members(draft, document, _DOCUMENT_MEMBERS)
    if isinstance(title := document.get("title"), str):
        stamps += find_stamps_in_text(title, _('the time in "title"'), batch.today)[:MAX_STAMPS]
    batch.take_findings(draft)
    for facility in document["facilities"]:
        batch.read(partial(_read_facility, facility, stamps), ReportBuilder())
    return "json"


def parse(text: str, batch: DocumentBuilder) -> object:
    """Parse JSON of any shape within the size limits, and warn of duplicate members.

    JSON Lines are returned as a list.
    """

    def build_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            for name, times in Counter(name for name, _value in pairs).items():
                if times > 1:
                    message = _("%(name)s is given twice, and the later stands; give it once.") % {
                        "name": quote(name)
                    }
                    batch.findings.add("warning", "repeated", message)
        return found

    check_json(text)
    # msgspec would reject the whole document for one facility's NaN or half an emoji.
    try:
        return _decode(text, json.JSONDecoder(strict=False, object_pairs_hook=build_object))
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at")
        message = _("this is not valid JSON: %(cause)s at column %(colno)s; fix it there.") % {
            "cause": cause,
            "colno": error.colno,
        }
        raise UnreadableError("bad-json", message, error.lineno) from None
    except RecursionError:
        raise build_depth_error("bad-json", 1) from None
    except ValueError:
        message = _("this JSON has an endless number; %(advice)s") % {"advice": _(_SHAPE)}
        raise UnreadableError("bad-json", message, 1) from None


def _decode(text: str, decoder: json.JSONDecoder) -> object:
    first, end = decoder.raw_decode(text, len(text) - len(text.lstrip()))
    lines = [first]
    while gap := _NEXT_LINE.match(text, end):
        line, end = decoder.raw_decode(text, gap.end())
        lines.append(line)
    if rest := text[end:].lstrip():
        raise json.JSONDecodeError("Extra data", text, len(text) - len(rest))
    return lines if len(lines) > 1 else first


def _read_unknown_members(
    draft: ReportBuilder,
    members: dict[str, Any],
    defined: frozenset[str],
    *,
    is_dated: bool = False,
) -> list[Stamp]:
    """Return the times among members that the format does not define, and warn of the rest."""
    unknown = {name: raw for name, raw in members.items() if name not in defined}
    stamps = find_stamps_in_object(unknown) if unknown and not is_dated else {}
    for name in unknown:
        if name not in stamps and name not in _DOCUMENT_TIMES:
            draft.warn(
                "unknown-field",
                _("%(name)s was left out; check its name and place.") % {"name": quote(name)},
            )
    return sorted(chain(*stamps.values()), key=lambda stamp: -stamp.rank)[:MAX_STAMPS]


def _read_roster_members(draft: ReportBuilder, facility: dict[str, Any]) -> None:
    for name in DESIGNATED:
        if (raw := facility.get(name)) is not None:
            parser = values.flag if name == "for_children" else _parse_trauma_level
            setattr(draft.facility, name, draft.parse(parser, raw, name))
    if "region_name" in facility:
        draft.describe("region_name", facility["region_name"], "region_name")
    for raw in _get_member(facility, "contacts", list):
        if contact := draft.parse(_parse_contact, raw, _("a contact")):
            draft.facility.contacts.append(contact)


def _parse_trauma_level(raw: object) -> int:
    if type(raw) is not int or not 0 <= raw <= LOWEST_LEVEL:
        raise ValueError(
            _("use a level from 1 to %(lowest_level)s, or 0 for none")
            % {"lowest_level": LOWEST_LEVEL}
        )
    return raw


def _parse_contact(raw: object) -> Contact:
    members = raw if isinstance(raw, dict) else {}
    name, role, phone, email = (
        one_line(values.text(members.get(field, "")) or "")[: limits.MAX_NAME]
        for field in Contact.__struct_fields__
    )
    email = next(iter(parse_emails(email)), "")
    if not (name or phone or email):
        raise ValueError(_('use an object with a "name", a "phone" or an "email"'))
    return Contact(name, role, phone, email)


def _read_facility(facility: object, document_stamps: list[Stamp], draft: ReportBuilder) -> None:
    if not isinstance(facility, dict):
        raise UnreadableError(
            "bad-facility",
            _("it is %(facility)s; %(advice)s")
            % {"facility": quote(facility), "advice": _(_SHAPE)},
        )
    for name in DESCRIBED:
        if name in facility:
            draft.describe(name, facility[name], name)
    for identifier in _get_member(facility, "identifiers", list):
        parts = identifier if isinstance(identifier, dict) else {}
        draft.identify(parts.get("scheme"), parts.get("value"), _("an identifier"))
    if not _get_member(facility, "position_is_approximate", bool):
        draft.locate(facility.get("lat"), facility.get("lon"), "lat, lon")
    draft.facility.closed = _get_member(facility, "closed", bool)
    draft.facility.details = _get_member(facility, "details", dict)
    _read_roster_members(draft, facility)
    draft.report.reported_at = draft.parse_time(facility.get("reported_at"), "reported_at")
    draft.report.exercise = exercise.take_from_json(facility)
    is_dated = draft.report.reported_at is not None
    if is_dated and _get_member(facility, _DATED_BY_ENVELOPE, bool):
        draft.report.time_basis = "envelope"
    stamps = _read_unknown_members(draft, facility, _FACILITY_MEMBERS, is_dated=is_dated)
    for name, time in _get_member(facility, "withdrawn", dict).items():
        _read_reading(draft, name, {"at": time})
    for name, fields in _get_member(facility, "readings", dict).items():
        if fields is None or values.is_unknown(fields):
            _read_reading(draft, name, {"at": None})
        elif isinstance(fields, dict) and fields.keys() - {"at"}:
            _read_reading(draft, name, fields)
        else:
            _read_malformed_reading(draft, name, fields)
    if not is_dated and draft.readings.keys() - draft.report.times.keys():
        date_report(draft.report, stamps or document_stamps)


def _read_malformed_reading(draft: ReportBuilder, name: str, raw: object) -> None:
    """Read a reading that is not an object of fields. An empty one is ignored with a warning."""
    key, label = normalise_key(name), _("the reading %(name)s") % {"name": quote(name)}
    advice = _('give its fields, as in {"available": 4}, or null to withdraw it')
    if isinstance(raw, dict) or raw == [] or not has_deciding_field(key):
        draft.refuse(label, raw, advice)
        return
    value: Value = {}
    draft.mark_unrecognized(value, label, raw, advice)
    draft.put(key, value)
    draft.report.times.pop(key, None)


def _get_member(facility: dict[str, Any], name: str, kind: type) -> Any:
    """Return a member, or an empty value if it is absent. A wrong type rejects the report."""
    member = facility.get(name)
    if member is None:
        return kind()
    if not isinstance(member, kind):
        wanted = _("true or false") if kind is bool else quote(kind())
        raise UnreadableError(
            "bad-facility",
            _("%(name)s is %(member)s; use %(wanted)s.")
            % {"name": name, "member": quote(member), "wanted": wanted},
        )
    return member


def _read_reading(draft: ReportBuilder, name: str, fields: dict[str, Any]) -> None:
    key = normalise_key(name)
    if not values.get_parsers(key):
        message = _("%(name)s is not a reading, and was left out; use a key such as beds.burn.") % {
            "name": quote(name)
        }
        draft.warn("unknown-key", message)
        return
    if suggestion := suggest_key(key):
        draft.note("near-miss", key, suggestion)
    at = fields.pop("at", None)
    time = None if at is None else draft.parse_time(at, _("the time of %(key)s") % {"key": key})
    time = time or _pop_stray_time(key, fields)
    if fields and all(raw == "" for raw in fields.values()):
        return  # Like an empty cell, this says nothing.
    if "color" in fields and "colour" not in fields:
        fields["colour"] = fields.pop("color")
    findings_before = len(draft.pending)
    value = _read_fields(draft, key, fields)
    status = fields.get("status")
    if status and "status" not in value and values.is_unknown(status):
        draft.withdraw(key, value)
    elif len(draft.pending) == findings_before or _is_worth_keeping(key, value, fields):
        draft.put(key, value or None)
    else:
        return
    if time:
        draft.report.times[key] = time
    else:
        draft.report.times.pop(key, None)


def _pop_stray_time(key: str, fields: dict[str, Any]) -> datetime | None:
    """Remove and return a reading's time if it is given under a name other than `at`."""
    parsers = values.get_parsers(key)
    if fields.keys() <= parsers.keys():
        return None
    stamps = find_stamps_in_object(
        {
            name: raw
            for name, raw in fields.items()
            if type(raw) is str and snake(name) not in parsers
        }
    )
    if stamps.keys() == fields.keys():
        return None  # With nothing left, the reading would pass for a withdrawal.
    for name in stamps:
        del fields[name]
    return choose_time(list(chain.from_iterable(stamps.values())))[0]


def _read_fields(draft: ReportBuilder, key: str, fields: dict[str, Any]) -> Value:
    parsers = values.get_parsers(key)
    value: Value = {}
    unknown = {}
    for given, raw in fields.items():
        name = given if given in parsers else snake(given)
        if name in parsers:
            draft.parse_field(value, name, parsers[name], raw, f"{key} {name}")
        elif name == "status" and values.is_unknown(raw):
            continue
        elif code := draft.get_triage_field(key, value, given):
            draft.parse_field(value, code, values.count, raw, f"{key} {code}", decides=True)
        else:
            unknown[given] = raw
    # A status or count may be under a wrong name, and the old one must not outlive it.
    is_undecided = bool(unknown) and not _is_worth_keeping(key, value, fields)
    for given, raw in unknown.items():
        message = _("%(key)s has no field %(given)s; use %(names)s.") % {
            "key": key,
            "given": quote(given),
            "names": ", ".join(parsers),
        }
        may_decide = is_undecided or snake(given) in DECIDING_FIELDS
        if may_decide and has_deciding_field(key) and not values.is_unknown(raw):
            add_words(value, f"{given}: {raw}")
            message += " " + _(CONSEQUENCE) + "."
        draft.warn("unknown-field", message)
    return value


def _is_worth_keeping(key: str, value: Value, fields: dict[str, Any]) -> bool:
    """Return whether what is left of a faulty reading should replace the last good one."""
    parsers = values.get_parsers(key)
    return (
        "text" in value
        or UNRECOGNIZED in value
        or any(name in DECIDING_FIELDS and name in parsers for name in map(snake, fields))
        or any(
            parsers.get(name) not in (values.text, values.time, values.kept_as_sent)
            for name in value
        )
    )
