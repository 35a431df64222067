"""Short ways for the form's tests to report for Mercy and read its readings."""

from datetime import datetime, timedelta

from django.utils import timezone

from tests.reporting import board, send

URL = "/facilities/mercy/report/"


def reading(key):
    value = board()["mercy"]["readings"].get(key)
    return value and {name: raw for name, raw in value.items() if name != "at"}


def age(key):
    return timezone.now() - datetime.fromisoformat(board()["mercy"]["readings"][key]["at"])


def ago(**length):
    return timezone.now() - timedelta(**length)


def report(key, value, when=None):
    send({"id": "mercy", "reported_at": when, "readings": {key: value}})
