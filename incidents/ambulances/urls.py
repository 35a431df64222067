"""Define the routes of a crew's pages."""

from django.urls import URLPattern

urlpatterns: list[URLPattern] = []
