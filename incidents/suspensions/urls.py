"""Define the routes that suspend diversions."""

from django.urls import URLPattern

urlpatterns: list[URLPattern] = []
