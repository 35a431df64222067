"""Serve the board's totals, table and map. The page carries the data, and scripts draw it."""

import msgspec
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.safestring import SafeString
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe

from board.phrases import crowding_levels, translated_phrases
from board.script_data import picker_data, region_data, vocabulary_data
from facilities.access import Reach, reach_of
from facilities.models import Sequence
from incidents.distribution.committed import find_commitments
from reports.exports import FORMATS
from reports.status import Snapshot, status_now


@require_safe
@never_cache
@gzip_page
def board(request: HttpRequest) -> HttpResponse:
    """Show the current status of every facility that the user may see."""
    menus = {"pickers": picker_data(), "formats": FORMATS}
    return render(request, "board/board.html", page_data(reach_of(request.user)) | menus)


def page_data(reach: Reach) -> dict[str, object]:
    """Return the initial data for the scripts of the board and the wall display."""
    now = timezone.now()
    setup = {
        "vocabulary": vocabulary_data(reach.facilities()),
        "phrases": translated_phrases(),
        "crowdingLevels": crowding_levels(),
        "regions": region_data(reach.facilities()),
        "commitments": msgspec.to_builtins(find_commitments(reach.facilities(), now)),
        "urls": {
            "status": reverse("api-status"),
            # Read before the status is, so that nothing falls between the page and its stream.
            "stream": reverse("api-stream", query={"since": Sequence.current()}),
        },
    }
    status = _serialize_for_script(status_now(reach.facilities(), now))
    return {"setup": setup, "status": status, "has_access": bool(reach)}


def _serialize_for_script(snapshot: Snapshot) -> SafeString:
    """Return a snapshot as JSON that is safe in a script element, which only "<" can end.

    Django's `json_script` would decode and encode every reading.
    """
    return SafeString(snapshot.to_json().decode().replace("<", "\\u003c"))
