"""Define the routes that suspend diversions."""

from django.urls import path

from . import views

urlpatterns = [
    path("suspensions/", views.suspensions, name="suspensions"),
    path("suspensions/<int:pk>/lift/", views.lift, name="suspension-lift"),
]
