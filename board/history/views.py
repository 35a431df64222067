"""Serve the history pages and their download."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from board import charts
from board.series import Window
from facilities.access import reach_of
from reports.formats.sheets.cells import write_csv
from reports.wording import reading_subject

from .download import period_report_rows
from .figures import calculate_figures
from .findings import (
    summarize_diversion,
    summarize_free_beds,
    summarize_lateness,
    summarize_offload,
    summarize_specialties,
)
from .forms import HistoryForm
from .offload import build_offload_chart, calculate_offload_times
from .table import can_sort_all, list_cells, list_headings, sort_figures
from .totals import Totals, totals_of

FACILITIES_PER_PAGE = 50


@require_safe
@never_cache
def history_page(request: HttpRequest) -> HttpResponse:
    """Show a region's findings, its charts and each facility's figures over a period."""
    form = HistoryForm(request.GET, reach_of(request.user), timezone.now())
    if not form.is_valid():
        return _render_form_errors(request, form)
    facilities, window = form.facilities(), form.window()
    totals, sort = totals_of(facilities, window), form.cleaned_data["sort"]
    page = Paginator(facilities, FACILITIES_PER_PAGE).get_page(request.GET.get("page"))
    is_whole = not page.has_other_pages() or can_sort_all(facilities, window)
    if is_whole:
        figures = sort_figures(calculate_figures(list(facilities), window), sort)
        shown = figures[max(page.start_index() - 1, 0) : page.end_index()]
        earlier = list(form.facilities_during(form.window_before()))
    else:
        shown = figures = sort_figures(calculate_figures(list(page), window), sort)
        earlier = list(page)
    before = list(calculate_figures(earlier, form.window_before()))
    context = {
        "form": form,
        "periods": charts.PERIODS,
        "moments": window.moments(),
        "findings": [
            (
                _("Diversion"),
                [summarize_diversion(figures, before), *summarize_specialties(figures)],
            ),
            (_("Free beds"), list(summarize_free_beds(totals))),
            (_("Reporting"), [summarize_lateness(figures)]),
        ],
        "is_whole": is_whole,
        "page": page,
        "headings": list_headings(sort),
        "report": [(row.facility, list_cells(row)) for row in shown],
        **_build_chart_context(totals, window),
    }
    return render(request, "board/history/page.html", context)


@require_safe
@never_cache
def offload_page(request: HttpRequest) -> HttpResponse:
    """Show how long ambulances waited at each hospital over a period."""
    form = HistoryForm(request.GET, reach_of(request.user), timezone.now())
    template = "board/history/offload.html"
    if not form.is_valid():
        return _render_form_errors(request, form, template)
    window = form.window()
    times = calculate_offload_times(list(form.facilities().defer("details")), window)
    context = {
        "form": form,
        "periods": charts.PERIODS,
        "moments": window.moments(),
        "summary": summarize_offload(times.values()) if times else None,
        "chart": build_offload_chart(times),
    }
    return render(request, template, context)


@require_safe
@never_cache
def history_download(request: HttpRequest) -> HttpResponse:
    """Download each facility's figures over a period as CSV."""
    form = HistoryForm(request.GET, reach_of(request.user), timezone.now())
    if not form.is_valid():
        return _render_form_errors(request, form)
    facilities, window = list(form.facilities()), form.window()
    rows = period_report_rows(
        calculate_figures(facilities, window), calculate_offload_times(facilities, window), window
    )
    name = f"history-{timezone.localdate(window.moments()[0])}.csv"
    response = HttpResponse(write_csv(rows), content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = content_disposition_header(True, name) or ""
    return response


def _render_form_errors(
    request: HttpRequest, form: HistoryForm, template: str = "board/history/page.html"
) -> HttpResponse:
    context = {"form": form, "periods": charts.PERIODS}
    return render(request, template, context, status=400)


def _build_chart_context(totals: Totals, window: Window) -> dict[str, Any]:
    beds = [
        (reading_subject(key), charts.line(amount, window), charts.line(covered, window))
        for key, (amount, covered) in totals.free.items()
    ]
    lanes = (totals.diversion.amount, totals.advisory.amount, totals.diversion.covered)
    band = [charts.line(steps, window) for steps in lanes if steps]
    return {
        "window": [int(time) for time in window],
        "ticks": charts.time_ticks(charts.period_like(window), window),
        "beds": beds,
        "band": band,
        "pooled": any(line.pooled for line in [*band, *(bed[1] for bed in beds)]),
        "samples": totals.samples,
    }
