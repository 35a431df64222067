"""Define the routes of the ambulance API."""

from django.urls import URLPattern

urlpatterns: list[URLPattern] = []
