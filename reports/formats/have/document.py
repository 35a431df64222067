"""Hand each HAVE report in an XML document to the reader of its version."""

from reports.formats.builders import DocumentBuilder, ReportBuilder
from reports.formats.findings import UnreadableError
from reports.formats.markup import Element, element_name, line_number
from reports.formats.translation import gettext as _

from . import v1, v2
from .envelope import CANCEL
from .outline import Outline
from .wrappers import PayloadFinder

_VERSIONS = {
    "hospitalstatus": ("have1", v1.NAMESPACE, v1.read),
    "hospital": ("have1", v1.NAMESPACE, v1.read),
    "have": ("have2", v2.NAMESPACE, v2.read),
}
"""Each root element's name maps to its format, namespace and reader."""
_MAX_OTHERS_NAMED = 3


def read(text: str, batch: DocumentBuilder) -> str:
    """Add the document's reports to the batch, and return the format of the first."""
    outline, notes = Outline(text), ReportBuilder()
    root = outline.root
    finder = PayloadFinder(notes)
    formats = []
    for found in finder.run(root):
        payload, envelope = found.root, found.envelope
        format, namespace, read_version = _VERSIONS[element_name(payload).lower()]
        formats.append(format)
        if not str(payload.tag).startswith(f"{{{namespace}}}"):
            notes.note("namespace", element_name(payload), namespace, line=line_number(payload))
        batch.take_findings(notes)
        if not envelope.cancel:
            read_version(payload, envelope, batch, outline.load)
    if not formats:
        raise _build_no_report_error(root, finder, notes)
    for failure in finder.failures:
        batch.rejected += 1
        batch.findings.add("error", failure.code, failure.message, failure.line)
    return formats[0]


def _build_no_report_error(
    root: Element, finder: PayloadFinder, notes: ReportBuilder
) -> UnreadableError:
    """Return the error that explains why the document holds no HAVE report."""
    if any(code == "cancel" for _, code, _, _ in notes.pending):
        return UnreadableError("cancel", _(CANCEL), line_number(root))
    if finder.failures:
        return finder.failures[0]
    others = ", ".join(list(dict.fromkeys(finder.others))[:_MAX_OTHERS_NAMED])
    message = _(
        "the element %(root)s holds no HAVE report%(others)s; "
        "send HospitalStatus (1.0) or HAVE (2.0), by itself or inside EDXL-DE, Atom or SOAP."
    ) % {
        "root": element_name(root),
        "others": _(", but %(others)s") % {"others": others} if others else "",
    }
    return UnreadableError("unknown-format", message, line_number(root))
