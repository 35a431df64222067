"""Define the routes of report links."""

from django.urls import path

from . import form_view, views

urlpatterns = [
    # The link's own address, `r/<token>/`, is in board/hospital/urls.py.
    path("r/<str:token>/report/", form_view.link_form, name="report-link-form"),
    path("links/", views.all_links, name="all-links"),
    path("links/posters/", views.all_posters, name="all-posters"),
    path("facilities/<slug:slug>/links/", views.links_page, name="facility-links"),
    path("facilities/<slug:slug>/links/<int:pk>/", views.link_sheet, name="facility-link"),
    path(
        "facilities/<slug:slug>/links/<int:pk>/change/", views.change, name="facility-link-change"
    ),
    path(
        "facilities/<slug:slug>/links/<int:pk>/revoke/", views.revoke, name="facility-link-revoke"
    ),
]
