"""Define the routes of the service worker and the manifests."""

from django.urls import path

from . import views

urlpatterns = [
    path("service-worker.js", views.service_worker, name="service-worker"),
    path("facilities/<slug:slug>/manifest.json", views.hospital_manifest, name="hospital-manifest"),
    path("r/<str:token>/manifest.json", views.link_manifest, name="report-link-manifest"),
]
