"""Define the routes of the ambulance API."""

from django.urls import re_path

from .api import AmbulancesView, AmbulanceView

urlpatterns = [
    re_path(r"^api/v1/ambulances/?$", AmbulancesView.as_view(), name="api-ambulances"),
    re_path(
        r"^api/v1/ambulances/(?P<id>[0-9]{1,18})/?$", AmbulanceView.as_view(), name="api-ambulance"
    ),
]
