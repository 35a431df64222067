"""Serve the services matrix, the needs and offers page, and the situation report."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from board.forms import MomentForm, RegionForm
from board.offered import never_offered
from board.terms import terms_for_regions
from facilities.access import reach_of
from incidents.distribution.committed import find_commitments
from reports.status import status_as_of, status_now
from reports.wording import in_terms

from .matrix import build_matrix
from .needs import match_needs_to_offers
from .sitrep import build_situation_report
from .summaries import FacilitySummary, summarize_facilities

ROWS_PER_PAGE = 50
SITREP_ROWS_PER_PAGE = 500
LONGEST_LIST = 100

Context = dict[str, Any]


@require_safe
@never_cache
def services(request: HttpRequest) -> HttpResponse:
    """Show which facilities have which services."""

    def build_context(summaries: list[FacilitySummary], _moment: datetime) -> Context:
        only = request.GET.get("service", "")
        matrix = build_matrix(summaries, only)
        page = Paginator(matrix.rows, ROWS_PER_PAGE).get_page(request.GET.get("page"))
        rows = [(row.summary, [row.cells.get(c.key) for c in matrix.columns]) for row in page]
        unlisted = len(summaries) - len(matrix.rows)
        return {"matrix": matrix, "only": only, "page": page, "rows": rows, "unlisted": unlisted}

    return _render_overview(request, "board/overview/services.html", RegionForm, build_context)


@require_safe
@never_cache
def needs(request: HttpRequest) -> HttpResponse:
    """Show the supplies that facilities need, with the nearest offers."""

    def build_context(summaries: list[FacilitySummary], _moment: datetime) -> Context:
        exchange = match_needs_to_offers(summaries)
        page = Paginator(exchange.needs, ROWS_PER_PAGE).get_page(request.GET.get("page"))
        return {"exchange": exchange, "page": page}

    return _render_overview(request, "board/overview/needs.html", RegionForm, build_context)


@require_safe
@never_cache
def sitrep(request: HttpRequest) -> HttpResponse:
    """Show the situation report for now or for a past time."""

    def build_context(summaries: list[FacilitySummary], moment: datetime) -> Context:
        situation = build_situation_report(summaries, moment)
        page = Paginator(summaries, SITREP_ROWS_PER_PAGE).get_page(request.GET.get("page"))
        columns = situation.columns
        rows = [
            (summary, summary.department, [summary.get(c.key) for c in columns]) for summary in page
        ]
        return {"situation": situation, "page": page, "rows": rows}

    return _render_overview(request, "board/overview/sitrep.html", MomentForm, build_context)


def _render_overview(
    request: HttpRequest,
    template: str,
    form_class: type[RegionForm],
    build_context: Callable[[list[FacilitySummary], datetime], Context],
) -> HttpResponse:
    """Render an overview page for the region and time in the query string."""
    now = timezone.now()
    form = form_class(request.GET, reach_of(request.user), now)
    if not form.is_valid():
        return render(request, template, {"form": form}, status=400)
    facilities, as_of = form.facilities(), form.cleaned_data.get("as_of")
    snapshot = status_as_of(facilities, as_of) if as_of else status_now(facilities, now)
    moment = as_of or now
    commitments = {} if as_of else find_commitments(facilities, now)
    with in_terms(terms_for_regions(facilities)):
        summaries = summarize_facilities(snapshot, never_offered(facilities), moment, commitments)
        ends = [end for one in summaries for end in one.readings.list_ends() if end > moment]
        context = build_context(summaries, moment)
        context |= {
            "form": form,
            "region": form.cleaned_data["region"],
            "as_of": as_of,
            "moment": moment,
            "expires": min(filter(None, [snapshot.next_expiry, *ends]), default=None),
            "longest": LONGEST_LIST,
        }
        return render(request, template, context)
