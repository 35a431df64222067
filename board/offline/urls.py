"""Define the routes of the service worker and the manifest."""

from django.urls import URLPattern

urlpatterns: list[URLPattern] = []
