"""Show a received document, and serve its original bytes."""

from http import HTTPStatus

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from board.excerpt import Excerpt, make_excerpt
from facilities.access import reach_of
from reports.formats.decoding import ZIP
from reports.formats.labels import file_extension, format_label
from reports.models import Document

_MOST_FACILITIES = 50


@require_safe
def document_page(request: HttpRequest, pk: int) -> HttpResponse:
    """Show a document's findings, its first lines, and the facilities that it reported on."""
    return _render_document(request, _get_document_or_404(request, pk))


def _render_document(
    request: HttpRequest, document: Document, status: int = HTTPStatus.OK
) -> HttpResponse:
    findings = document.read_findings()
    data = b"" if document.is_purged else document.original()
    facilities = reach_of(request.user).facilities().filter(reports__document=document).distinct()
    context = {
        "document": document,
        "format": format_label(document.format),
        "findings": findings,
        "marked_lines": {finding.line for finding in findings},
        "facilities": facilities[:_MOST_FACILITIES],
        "more_facilities": max(facilities.count() - _MOST_FACILITIES, 0),
        "excerpt": Excerpt([]) if not data or data.startswith(ZIP) else make_excerpt(data),
    }
    return render(request, "board/document.html", context, status=status)


@require_safe
def document_original(request: HttpRequest, pk: int) -> HttpResponse:
    """Download the original document, or answer 410 if it has been purged.

    A sender wrote these bytes, so no browser may treat them as a page of this site.
    """
    document = _get_document_or_404(request, pk)
    if document.is_purged:
        return _render_document(request, document, HTTPStatus.GONE)
    data = document.original()
    name = f"document-{document.pk}.{file_extension(document.format, data)}"
    headers = {
        "Content-Disposition": f'attachment; filename="{name}"',
        "Content-Security-Policy": "sandbox; default-src 'none'",
    }
    return HttpResponse(data, "application/octet-stream", headers=headers)


def _get_document_or_404(request: HttpRequest, pk: int) -> Document:
    """Return a document, or raise 404 unless the user has permission to open it."""
    document = get_object_or_404(Document.objects.select_related("source"), pk=pk)
    if not document.is_open_to(request.user):
        raise Http404
    return document
