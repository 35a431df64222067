"""Define the routes of a crew's pages."""

from django.urls import path

from . import views

urlpatterns = [
    path("ambulances/", views.ambulances, name="ambulances"),
    path("facilities/<slug:slug>/notify/", views.notify, name="ambulance-notify"),
]
