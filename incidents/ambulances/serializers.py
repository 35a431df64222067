"""Describe the requests and the answers of the ambulance API."""

from datetime import datetime, timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from msgspec import Struct
from rest_framework import serializers

from incidents.models import Assignment, Triage
from incidents.models.assignment import MAX_UNIT_LENGTH, State
from reports.formats.times import format_time
from reports.status.moments import CLOCK_TOLERANCE, parse_moment

from .notices import MAX_ETA_MINUTES

LISTED_FOR = timedelta(days=1)
"""The API lists notices, and accepts times, from this far back."""


class StrictSerializer(serializers.Serializer[None]):
    """Refuse unknown fields, so that neither a misspelling nor a patient's name passes quietly."""

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if unknown := self.initial_data.keys() - self.fields.keys():
            raise serializers.ValidationError(dict.fromkeys(sorted(unknown), _("Unknown field.")))
        return attrs


class ListedChoiceField(serializers.ChoiceField):
    """List the choices when a value is refused."""

    def to_internal_value(self, data: Any) -> Any:
        try:
            return super().to_internal_value(data)
        except serializers.ValidationError:
            text = _('"%(value)s" is not a valid choice. Use one of: %(choices)s.')
            words = {"value": data, "choices": ", ".join(self.choices)}
            raise serializers.ValidationError(text % words, "invalid_choice") from None


class NoticeSerializer(StrictSerializer):
    facility = serializers.CharField(max_length=200, help_text="Its id, or one of its identifiers.")
    unit = serializers.CharField(max_length=MAX_UNIT_LENGTH, help_text="A call sign: `Medic 12`.")
    triage = ListedChoiceField(Triage.values)
    eta_minutes = serializers.IntegerField(min_value=0, max_value=MAX_ETA_MINUTES)
    service = serializers.CharField(
        default="",
        allow_blank=True,
        allow_null=True,
        max_length=200,
        help_text="What the patient needs, such as `stroke`.",
    )

    def validate_service(self, service: str | None) -> str:
        return service or ""


class ProgressSerializer(StrictSerializer):
    state = ListedChoiceField(["acknowledged", "arrived", "handed_over", "cancelled"])
    at = serializers.CharField(
        default=None,
        allow_null=True,
        max_length=50,
        help_text="When it happened, as an ISO 8601 time in the last day. Now, unless given.",
    )

    def validate_at(self, text: str | None) -> datetime | None:
        if text is None:
            return None
        now = timezone.now()
        try:
            at = parse_moment(text, now)
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None
        if not now - LISTED_FOR <= at <= now + CLOCK_TOLERANCE:
            text = _("Give a time in the last 24 hours. It is now %(now)s.")
            raise serializers.ValidationError(text % {"now": format_time(now)})
        return min(at, now)


class Ambulance(Struct):
    """`notified` is false if no message could reach the facility: phone it."""

    id: int
    facility: str
    unit: str
    triage: str
    service: str
    state: State
    notified: bool
    sent_at: datetime
    expected_at: datetime
    acknowledged_at: datetime | None
    arrived_at: datetime | None
    handed_over_at: datetime | None
    offload_minutes: float | None
    decline_reason: str


class AmbulancesResponse(Struct):
    count: int
    next: str | None
    previous: str | None
    results: list[Ambulance]


def serialize_notice(notice: Assignment, now: datetime) -> dict[str, Any]:
    """Return the notice in the shape of `Ambulance`."""
    times = {
        "sent_at": notice.confirmed_at,
        "expected_at": notice.expected_at,
        "acknowledged_at": notice.acknowledged_at,
        "arrived_at": notice.arrived_at,
        "handed_over_at": notice.handed_over_at,
    }
    offload = notice.offload
    return {
        "id": notice.pk,
        "facility": notice.facility.slug,
        "unit": notice.unit,
        "triage": notice.triage,
        "service": notice.service,
        "state": notice.state(now),
        "notified": notice.told,
        **{name: format_time(time) if time else None for name, time in times.items()},
        "offload_minutes": None if offload is None else round(offload.total_seconds() / 60, 1),
        "decline_reason": notice.decline_reason,
    }
