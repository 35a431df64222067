"""Serve a map layer to anyone who has its address."""

from collections.abc import Callable

import msgspec
from django.contrib.auth.decorators import login_not_required
from django.core.signing import BadSignature
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from board.models import MapLayer
from reports.exports import exercise_mark
from reports.formats.sheets.cells import write_csv

from .rows import Row, build_rows, list_columns


@login_not_required
@require_safe
@never_cache  # A kept copy would give wrong ages, and outlive the layer.
def layer_geojson(request: HttpRequest, token: str) -> HttpResponse:
    """Return the layer as GeoJSON."""
    return _serve(token, _encode_geojson, "application/geo+json")


@login_not_required
@require_safe
@never_cache
def layer_csv(request: HttpRequest, token: str) -> HttpResponse:
    """Return the layer as CSV."""
    return _serve(token, _encode_csv, "text/csv; charset=utf-8")


def _serve(token: str, encode: Callable[[list[Row]], bytes], content_type: str) -> HttpResponse:
    try:
        layer = MapLayer.by_token(token)
    except BadSignature:
        detail = _("There is no such map layer. Check that the whole address was copied.")
        return JsonResponse({"detail": detail}, status=404)
    if layer is None or not layer.is_working():
        detail = _("This map layer was revoked. Ask an admin of the board for a new address.")
        return JsonResponse({"detail": detail}, status=410)
    rows = build_rows(layer.facilities(), timezone.now())
    return HttpResponse(encode(rows), content_type, headers={"X-Robots-Tag": "noindex"})


def _encode_geojson(rows: list[Row]) -> bytes:
    features = [
        {"type": "Feature", "geometry": _build_point(row), "properties": row} for row in rows
    ]
    return msgspec.json.encode(
        {"type": "FeatureCollection", **exercise_mark(), "features": features}
    )


def _build_point(row: Row) -> dict[str, object] | None:
    coordinates = [row["longitude"], row["latitude"]]
    return None if None in coordinates else {"type": "Point", "coordinates": coordinates}


def _encode_csv(rows: list[Row]) -> bytes:
    return write_csv([list_columns(), *(row.values() for row in rows)])
