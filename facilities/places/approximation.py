"""Give an approximate position to each facility that has an address but no pin.

Such a position is derived, and no fact. Whatever edits a facility calls `clear_approximation`,
makes its changes, and calls `approximate_position`.
"""

from datetime import timedelta
from threading import Event

from django.db import transaction

from facilities.models import Facility, Sequence

from .addresses import locate

SWEEP = timedelta(minutes=5)
POSITION_FIELDS = ("lat", "lon", "position_is_approximate")


def clear_approximation(facility: Facility) -> None:
    """Remove the facility's position if it is approximate, without saving."""
    if facility.position_is_approximate:
        facility.lat, facility.lon, facility.position_is_approximate = None, None, False


def approximate_position(facility: Facility) -> bool:
    """Place a facility that has no position by its address, without saving.

    Return whether it was placed.
    """
    if facility.lat is not None or facility.lon is not None:
        return False
    address = facility.postcode, facility.city, facility.state, facility.country
    if place := locate(*address, zone=facility.zone.key):
        facility.lat, facility.lon, facility.position_is_approximate = place.lat, place.lon, True
    return place is not None


def place_stored_facilities(stopping: Event) -> None:
    """Place the facilities that were stored without a position, as by an earlier version."""
    unplaced = Facility.objects.filter(lat=None).exclude(postcode="", city="")
    for pk in [facility.pk for facility in unplaced if approximate_position(facility)]:
        if stopping.is_set():
            return
        with transaction.atomic():
            # Read it again under the lock, since someone may just have placed its pin.
            Sequence.lock()
            if (facility := unplaced.filter(pk=pk).first()) and approximate_position(facility):
                facility.save(update_fields=POSITION_FIELDS)
