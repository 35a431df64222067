"""Say that an export is empty or holds no count, which its receiver might not notice."""

from .report import Finding, WrittenDocument

_CODE = "empty"


def mark_empty(written: WrittenDocument, message: str) -> WrittenDocument:
    """Return the document with a last warning, which the limit on findings cannot drop."""
    warning = Finding(level="warning", code=_CODE, message=message)
    return WrittenDocument(written.data, [*written.findings, warning])


def describe_emptiness(written: WrittenDocument) -> str:
    """Return why a document is empty or holds no count, or "" if neither is so."""
    return next((finding.message for finding in written.findings if finding.code == _CODE), "")
