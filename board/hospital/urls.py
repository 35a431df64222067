"""Define the routes of a hospital's own page."""

from django.urls import path

from incidents.views.banners import link_banner

from . import views

urlpatterns = [
    path("facilities/<slug:slug>/home/", views.hospital, name="hospital"),
    path("facilities/<slug:slug>/home/act/", views.hospital_action, name="hospital-action"),
    # A short path makes a coarse QR code. have_site/redaction.py keeps it out of the log.
    path("r/<str:token>/", views.open_link, name="report-link"),
    path("r/<str:token>/act/", views.link_action, name="report-link-action"),
    path("r/<str:token>/banner/", link_banner, name="report-link-banner"),
    path("r/<str:token>/asked/<int:pk>/", views.link_answer, name="report-link-answer"),
]
