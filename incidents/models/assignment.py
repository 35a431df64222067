"""These models store the patients on their way to each facility, and their arrival."""

from datetime import datetime, timedelta
from typing import Any, Literal, Self

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from facilities.models import Facility
from incidents.distribution.needs import needs_of
from reports.wording import reading_subject

from .incident import Incident, Triage

OVERDUE_AFTER = timedelta(minutes=15)
"""Casualties are overdue when they have not arrived this long after their estimated arrival."""
NOTICE_LAPSES_AFTER = timedelta(hours=1)
"""An ambulance notice lapses when no arrival is recorded this long after the estimated one."""
WAIT_LAPSES_AFTER = timedelta(hours=6)
"""A wait lapses when no handover is recorded this long after the arrival."""
MAX_REASON_LENGTH = 200
MAX_UNIT_LENGTH = 40

State = Literal[
    "en_route", "acknowledged", "arrived", "handed_over", "cancelled", "declined", "lapsed"
]


class AssignmentQuerySet(models.QuerySet["Assignment"]):
    def ambulances(self) -> Self:
        """Return the ambulance notices, which belong to no incident."""
        return self.filter(incident=None)

    def real(self) -> Self:
        """Return the assignments that are not part of a drill."""
        return self.filter(Q(incident=None) | Q(incident__drill=False))

    def not_cancelled(self) -> Self:
        return self.filter(cancelled_at=None)

    def placed(self) -> Self:
        """Return the assignments with casualties who are on their way or have arrived."""
        return self.filter(Q(cancelled_at=None, declined_at=None) | Q(arrived_count__gt=0))

    def en_route(self) -> Self:
        """Return the assignments that are not cancelled, declined, fully arrived or handed over."""
        return self.not_cancelled().filter(declined_at=None, arrived_at=None, handed_over_at=None)

    def awaited(self, now: datetime) -> Self:
        """Return the assignments with patients that the facility should still expect.

        After a real incident closes, its casualties are awaited until their estimated arrival.
        """
        on_the_road = Q(incident__drill=False, expected_at__gt=now)
        in_open_incident = Q(incident__isnull=False, incident__closed_at=None)
        notified = Q(incident=None, expected_at__gt=now - NOTICE_LAPSES_AFTER)
        return self.en_route().filter(in_open_incident | on_the_road | notified)

    def waiting(self, now: datetime) -> Self:
        """Return the assignments whose patients have all arrived, and wait to be handed over.

        Closing an incident ends the wait of its casualties.
        """
        return self.not_cancelled().filter(
            arrived_at__gt=now - WAIT_LAPSES_AFTER, handed_over_at=None, incident__closed_at=None
        )

    def offloaded(self) -> Self:
        """Return the real assignments with an offload time. One that lapsed has no handover."""
        return self.real().filter(arrived_at__isnull=False, handed_over_at__isnull=False)


class Assignment(models.Model):
    """An assignment sends a number of casualties of one triage colour to one facility.

    One without an incident is an ambulance notice: a crew is bringing one patient.
    """

    incident = models.ForeignKey(Incident, models.CASCADE, null=True, related_name="assignments")
    unit = models.CharField(max_length=MAX_UNIT_LENGTH, blank=True, default="")
    """This is the ambulance's call sign, such as "Medic 12"."""
    facility = models.ForeignKey(Facility, models.PROTECT, related_name="assignments")
    triage = models.CharField(max_length=10, choices=Triage)
    count = models.PositiveIntegerField()
    bed_key = models.TextField(blank=True)
    """This names the beds that they take, such as `beds.burn`, if a service was needed."""
    service = models.TextField(blank=True)
    """This is the service that the plan asked for, such as `burn_unit`."""
    confirmation = models.UUIDField(null=True)
    """This idempotency key comes from the sender, so a double click makes no duplicate."""
    confirmed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    confirmed_at = models.DateTimeField()
    expected_at = models.DateTimeField()
    told = models.BooleanField(default=True)
    """This is whether the last notification about it could reach anyone at the facility."""
    acknowledged_at = models.DateTimeField(null=True)
    arrived_count = models.PositiveIntegerField(default=0)
    arrived_at = models.DateTimeField(null=True)
    """This is when the last of them arrived. It is `None` until all have."""
    handed_over_at = models.DateTimeField(null=True)
    """This is when the facility took over their care."""
    cancelled_at = models.DateTimeField(null=True)
    is_reassigned = models.BooleanField(default=False)
    """It was cancelled because those who had not arrived were sent elsewhere.

    For an ambulance, its unit has sent a newer notice.
    """
    declined_at = models.DateTimeField(null=True)
    decline_reason = models.CharField(max_length=MAX_REASON_LENGTH, blank=True)

    objects = AssignmentQuerySet.as_manager()

    class Meta:
        ordering = ["confirmed_at", "pk"]
        indexes = [
            models.Index(fields=["incident", "expected_at"], name="assignment_expected"),
            models.Index(fields=["arrived_at"], name="assignment_arrived"),
            models.Index(fields=["confirmation"], name="assignment_confirmation"),
        ]

    def __str__(self) -> str:
        if self.is_ambulance:
            return f"{self.unit}, {self.get_triage_display()}"
        return f"{self.count} {self.get_triage_display()}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        """Save the assignment. A time of arrival or handover means that all have arrived."""
        if self.arrived_at or self.handed_over_at:
            self.arrived_count = self.count
        super().save(*args, **kwargs)

    @property
    def is_ambulance(self) -> bool:
        """Return whether this is an ambulance notice, and not an incident's casualties."""
        return self.incident_id is None

    @property
    def is_drill(self) -> bool:
        """Return whether the patients exist only in a drill."""
        return self.incident is not None and self.incident.drill

    def state(self, now: datetime) -> State:
        """Return how far the patients have come, or why they are no longer expected."""
        if self.handed_over_at:
            return "handed_over"
        if self.cancelled_at:
            return "cancelled"
        if self.declined_at and not self.arrived_at:
            return "declined"
        if self.has_lapsed(now):
            return "lapsed"
        if self.arrived_at:
            return "arrived"
        return "acknowledged" if self.acknowledged_at else "en_route"

    def is_waiting(self, now: datetime) -> bool:
        """Return whether this is one of `Assignment.objects.waiting(now)`."""
        return self.state(now) == "arrived" and not (self.incident and self.incident.closed_at)

    def has_lapsed(self, now: datetime) -> bool:
        """Return whether it is too late to record the arrival or handover that comes next.

        Casualties on their way never lapse, because their commander must account for them.
        """
        if self.handed_over_at:
            return False
        if self.arrived_at:
            return now >= self.arrived_at + WAIT_LAPSES_AFTER
        return self.is_ambulance and now >= self.expected_at + NOTICE_LAPSES_AFTER

    @property
    def offload(self) -> timedelta | None:
        """Return the time from arrival to handover, if both were recorded."""
        if self.arrived_at and self.handed_over_at:
            return self.handed_over_at - self.arrived_at
        return None

    @property
    def need(self) -> str:
        """Return the service that they need. The first release stored only its beds."""
        return self.service or self.bed_key

    @property
    def placed_count(self) -> int:
        """Return how many have a place here: after a cancellation or refusal, those who arrived."""
        return self.arrived_count if self.cancelled_at or self.declined_at else self.count

    @property
    def en_route_count(self) -> int:
        """Return how many are still on their way."""
        return 0 if self.arrived_at else self.placed_count - self.arrived_count

    @property
    def possible_arrivals(self) -> range:
        """Return the values that `arrived_count` can have."""
        return range(self.count + 1)

    def is_overdue(self, now: datetime) -> bool:
        """Return whether some are still on their way well after their estimated arrival."""
        return self.en_route_count > 0 and now > self.expected_at + OVERDUE_AFTER

    def describe_not_arrived(self) -> str:
        """Return text such as "7 Red (immediate)" for those who have not arrived."""
        return f"{self.count - self.arrived_count} {self.get_triage_display()}"

    def count_arrived_before(self, time: datetime) -> int:
        """Return how many had arrived before the time."""
        if (all_in_at := self.arrived_at or self.handed_over_at) and all_in_at < time:
            return self.count
        return max(
            (step.total for step in self.partial_arrivals.all() if step.at < time), default=0
        )

    @property
    def arrival(self) -> datetime:
        """Return the recorded time of arrival or handover, or else the estimated arrival."""
        return self.arrived_at or self.handed_over_at or self.expected_at

    @property
    def earliest_arrival(self) -> datetime:
        """Return the earliest of `arrival` and the times of the partial arrivals."""
        return min([self.arrival, *(step.at for step in self.partial_arrivals.all())])

    @property
    def needs_a_call(self) -> bool:
        """Return whether the facility must be phoned, because it could not be notified."""
        return not self.told and bool(self.cancelled_at or not self.acknowledged_at)

    @property
    def need_label(self) -> str:
        """Return the name of the beds or else the service that they need, or "" for neither."""
        key = self.bed_key or needs_of(self.service).service
        return reading_subject(key) if key else ""

    @property
    def needs(self) -> str:
        """Return a sentence that names what they need, or "" if nothing was asked for."""
        return _("They need: %(need)s") % {"need": self.need_label} if self.need_label else ""


class PartialArrival(models.Model):
    """A partial arrival records when some, but not all, of an assignment's casualties were in.

    A facility's report allows only for those who had arrived when it was made.
    """

    assignment = models.ForeignKey(Assignment, models.CASCADE, related_name="partial_arrivals")
    total = models.PositiveIntegerField()
    """This includes those who arrived earlier."""
    at = models.DateTimeField()

    class Meta:
        ordering = ["total"]

    def __str__(self) -> str:
        return f"{self.total} of {self.assignment}"
