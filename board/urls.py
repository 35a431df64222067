"""These are the routes of the board's pages and their APIs."""

from django.urls import path, re_path

from .changes.api import ChangesView
from .changes.views import changes_list
from .history.views import history_download, history_page, offload_page
from .layers.views import layer_csv, layer_geojson
from .live.view import StreamView
from .nearest.api import NearestView
from .nearest.views import nearest_answer, nearest_page
from .overview.views import needs, services, sitrep
from .public.views import public_map
from .views import board, documents, facility, overdue
from .views.export import export_shown
from .views.wall import wall

urlpatterns = [
    path("", board.board, name="board"),
    path("facilities/<slug:slug>/", facility.facility_page, name="facility"),
    path("facilities/<slug:slug>/current/", facility.facility_current, name="facility-current"),
    path(
        "facilities/<slug:slug>/reports/<int:pk>/",
        facility.report_page,
        name="facility-report-detail",
    ),
    path("changes/", changes_list, name="changes"),
    re_path(r"^api/v1/changes/?$", ChangesView.as_view(), name="api-changes"),
    path("wall/", wall, name="wall"),
    path("public/", public_map, name="public-map"),
    path("layers/<str:token>/status.geojson", layer_geojson, name="layer-geojson"),
    path("layers/<str:token>/status.csv", layer_csv, name="layer-csv"),
    path("history/", history_page, name="history"),
    path("history/offload/", offload_page, name="history-offload"),
    path("history/report.csv", history_download, name="history-download"),
    re_path(r"^api/v1/stream/?$", StreamView.as_view(), name="api-stream"),
    path("services/", services, name="services"),
    path("needs/", needs, name="needs"),
    path("sitrep/", sitrep, name="sitrep"),
    path("nearest/", nearest_page, name="nearest"),
    path("nearest/answer/", nearest_answer, name="nearest-answer"),
    re_path(r"^api/v1/nearest/?$", NearestView.as_view(), name="api-nearest"),
    path("overdue/", overdue.overdue_page, name="overdue"),
    path("export/", export_shown, name="export"),
    path("documents/<int:pk>/", documents.document_page, name="document"),
    path("documents/<int:pk>/original/", documents.document_original, name="document-original"),
]
