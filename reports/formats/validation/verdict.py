"""Check a whole document, and sum up what was found."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from msgspec import Struct, structs

from reports.formats.builders import ReportBuilder
from reports.formats.decoding import decode
from reports.formats.detect import read
from reports.formats.findings import Findings, UnreadableError
from reports.formats.have import v1, v2
from reports.formats.have.envelope import DE_1
from reports.formats.have.wrappers import PayloadFinder
from reports.formats.limits import MAX_FINDINGS
from reports.formats.markup import Element, element_name, local_name, parse
from reports.formats.report import Contents, Finding
from reports.formats.translation import gettext as _

from . import rules
from .faults import describe_wrong_namespace, make_finding, namespace_uri
from .schema import check_against_schema, load_bundled_schema

if TYPE_CHECKING:
    from xmlschema import XMLSchema


class _Standard(NamedTuple):
    label: str
    root: str
    namespace: str
    schema: str
    rules: Callable[[Element], Iterator[Finding]]
    any_case: bool = False


_STANDARDS = {
    "hospitalstatus": _Standard(
        "HAVE 1.0", "HospitalStatus", v1.NAMESPACE, "have1", rules.check_have1
    ),
    "have": _Standard("HAVE 2.0", "HAVE", v2.NAMESPACE, "have2", rules.check_have2, any_case=True),
}
_STANDARDS["hospital"] = _STANDARDS["hospitalstatus"]
_ENVELOPE_1 = f"{{{DE_1}}}EDXLDistribution"
_MAX_LINES_LISTED = 10
_QUOTED = re.compile(r'"[^"]*"')
_LATE_DECLARATION = re.compile(r"\s+<\?xml\s")


class Verdict(Struct, kw_only=True):
    """Holds the result of validating one document."""

    valid: bool
    standard: str = ""
    """This is empty if the document is not HAVE, and so was judged by its reader alone."""
    format: str
    """This is the format that the reader detected, or empty if it could not be read."""
    findings: list[Finding]
    readable: int
    """This counts the facility reports that Haveboard would read, valid or not."""
    rejected: int
    text: str
    """This is the decoded document, which the findings' line numbers refer to."""


def validate(
    data: bytes, schema: "XMLSchema | None" = None, *, reader: Callable[[bytes], Contents] = read
) -> Verdict:
    """Validate a document against its standard, and return the verdict.

    `schema` replaces the bundled one for the HAVE reports, or for an envelope that it declares.
    `reader` lets a site read the document with its own settings.
    """
    contents = reader(data)
    text, root, payloads = _find_payloads(data)
    standards = dict.fromkeys(_STANDARDS[element_name(each).lower()].label for each in payloads)
    if root is not None and payloads:
        findings = _limit_findings(_check_document(text, root, payloads, schema))
        valid = all(finding.level != "error" for finding in findings)
        findings = _group_duplicates(findings) + _list_reader_warnings(contents, findings)
        findings.sort(key=lambda finding: (finding.line is None, finding.line or 0))
    else:
        findings, valid = contents.findings, not contents.rejected
        if schema:
            message = _("The schema was not used, since no HAVE report was found.")
            findings.append(Finding(level="note", message=message, code="schema-unused"))
    return Verdict(
        valid=valid,
        standard=_(" and ").join(standards),
        format=contents.format,
        findings=findings,
        readable=len(contents.reports),
        rejected=contents.rejected,
        text=text,
    )


def _find_payloads(data: bytes) -> tuple[str, Element | None, list[Element]]:
    text = ""
    try:
        text = decode(data, Findings())
        root = parse(text)
        return text, root, [payload.root for payload in PayloadFinder(ReportBuilder()).run(root)]
    except UnreadableError:  # It is another format, or the reader's findings give the cause.
        return text, None, []


def _check_document(
    text: str, root: Element, payloads: list[Element], schema: "XMLSchema | None"
) -> Iterator[Finding]:
    if _LATE_DECLARATION.match(text):
        message = _("The XML declaration must come first; remove the blank space before it.")
        yield Finding(level="error", line=1, message=message, code="bad-xml")
    for envelope in root.iter("{*}EDXLDistribution", "{*}edxlDistribution"):
        if schema and envelope.tag in schema.maps.elements:
            yield from check_against_schema(envelope, schema)
            schema = schema if payloads[0].tag in schema.maps.elements else None
        elif envelope.tag == _ENVELOPE_1:
            yield from check_against_schema(envelope, load_bundled_schema("de1"))
        else:
            message = _("This envelope is not EDXL-DE 1.0, so only the reports in it were checked.")
            yield make_finding(envelope, "envelope-unchecked", message, "note")
    for payload in payloads:
        encoded = payload.getroottree().getroot() is not root
        for finding in _check_report(payload, schema):
            if encoded:
                message = _("In the encoded report: %(message)s") % {"message": finding.message}
                yield structs.replace(finding, message=message)
            else:
                yield finding


def _check_report(report: Element, schema: "XMLSchema | None") -> Iterator[Finding]:
    standard = _STANDARDS[element_name(report).lower()]
    tag = f"{{{standard.namespace}}}{standard.root}"
    if element_name(report).lower() == "hospital":
        message = _("Hospital cannot stand by itself; put it inside HospitalStatus.")
        yield make_finding(report, "missing-element", message)
        hospital = report
        report = hospital.makeelement(f"{{{namespace_uri(hospital.tag)}}}{standard.root}")
        report.append(hospital)
    if not (schema and report.tag in schema.maps.elements):
        yield from _repair_root(report, standard, tag)
    if schema is None:
        yield from check_against_schema(
            report, load_bundled_schema(standard.schema), any_case=standard.any_case
        )
    elif report.tag in schema.maps.elements:
        yield from check_against_schema(report, schema)
    else:
        message = _("The given schema does not describe %(label)s; choose one that does.") % {
            "label": standard.label
        }
        yield make_finding(report, "wrong-schema", message)
    yield from standard.rules(report)


def _repair_root(report: Element, standard: _Standard, tag: str) -> Iterator[Finding]:
    """Report a wrong root name or namespace and repair it, so that it hides no other fault."""
    if element_name(report) != standard.root:
        yield make_finding(
            report,
            "unknown-element",
            _("Spell %(report)s as %(root)s.")
            % {"report": element_name(report), "root": standard.root},
        )
    if (given := namespace_uri(report.tag)) != standard.namespace:
        message = describe_wrong_namespace(standard.root, report.tag, tag)
        yield make_finding(report, "namespace", message)
        for element in report.iter():
            if namespace_uri(element.tag) == given:
                element.tag = f"{{{standard.namespace}}}{local_name(element.tag)}"
    report.tag = tag


def _limit_findings(findings: Iterator[Finding]) -> list[Finding]:
    """Return findings up to the limit. Only errors end the search, as they decide the verdict."""
    errors: dict[tuple[int | None, str], Finding] = {}
    others: dict[tuple[int | None, str], Finding] = {}
    more = False
    for finding in findings:
        kept = errors if finding.level == "error" else others
        if len(kept) < MAX_FINDINGS:
            kept[finding.line, finding.message] = finding
            continue
        more = True
        if kept is errors:
            break
    message = _("There are more findings than are listed; fix these and check it again.")
    ending = [Finding(level="note", message=message, code="more-findings")] if more else []
    return [*errors.values(), *others.values(), *ending]


def _group_duplicates(findings: list[Finding]) -> list[Finding]:
    """Merge findings that have the same message into one that lists the other lines."""
    alike: defaultdict[str, list[Finding]] = defaultdict(list)
    for finding in sorted(findings, key=lambda finding: finding.line or 0):
        alike[finding.message].append(finding)
    folded = []
    for first, *rest in alike.values():
        if lines := [str(finding.line) for finding in rest if finding.line]:
            shown = ", ".join(lines[:_MAX_LINES_LISTED])
            if len(lines) > _MAX_LINES_LISTED:
                shown += _(" and %(count)s more") % {"count": len(lines) - _MAX_LINES_LISTED}
            also = _("Also on lines %(lines)s.") if len(lines) > 1 else _("Also on line %(lines)s.")
            first.message += " " + also % {"lines": shown}
        folded.append(first)
    return folded


def _list_reader_warnings(contents: Contents, found: list[Finding]) -> list[Finding]:
    """Return the reader's errors and warnings as warnings, less those that repeat an error."""
    faulty = {
        (finding.line, value)
        for finding in found
        if finding.level == "error"
        for value in _QUOTED.findall(finding.message)
    }
    warnings = []
    for finding in contents.findings:
        if finding.level == "error":
            message = _("%(cause)s Until then, Haveboard rejects it.") % {"cause": finding.message}
            warnings.append(structs.replace(finding, level="warning", message=message))
        elif finding.level == "warning" and faulty.isdisjoint(
            (finding.line, value) for value in _QUOTED.findall(finding.message)
        ):
            warnings.append(finding)
    return warnings
