"""Define the routes of a hospital's own page."""

from django.urls import URLPattern

urlpatterns: list[URLPattern] = []
