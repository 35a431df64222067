"""Define the tables that are derived from reports. `haveboard rebuild` rebuilds all of them."""

from django.db import models

from facilities.models import Facility

from .fields import JSONText
from .received import Report

OF_A_SERVICE = models.Q(key__gt="service", key__lt="servicf", before__isnull=False)
"""This selects changes to a service that was already known.

It is a range because SQLite does not use a partial index for `startswith`.
"""


class Status(models.Model):
    """Stores a facility's current merged readings."""

    facility = models.OneToOneField(
        Facility, models.CASCADE, primary_key=True, related_name="status"
    )
    reported_at = models.DateTimeField()
    """This is the time of the facility's latest report."""
    row = models.TextField()
    """This is a `reports.status.merge.StatusRow`, encoded as JSON."""
    sequence = models.BigIntegerField(db_index=True)

    class Meta:
        verbose_name_plural = "statuses"

    def __str__(self) -> str:
        return str(self.facility)


class Change(models.Model):
    """Records a reading's new value. `None` is unknown: not yet reported, or withdrawn."""

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="changes", db_index=False)
    report = models.ForeignKey(Report, models.DO_NOTHING, db_index=False, db_constraint=False)
    key = models.TextField()
    at = models.DateTimeField()
    before = JSONText(null=True)
    after = JSONText(null=True)
    jump = models.BooleanField(default=False)
    """This is true if the reading's baseline changed implausibly."""
    handled = models.BooleanField(db_default=False)
    """Alerts set this once they check the facility. It is a flag, as SQLite may reuse an id."""

    class Meta:
        indexes = [
            models.Index(fields=["facility", "at"], name="change_by_time"),
            models.Index(fields=["key", "facility", "at"], name="change_by_key"),
            models.Index(fields=["at"], name="change_across_facilities"),
            models.Index(fields=["facility"], condition=models.Q(jump=True), name="change_jumps"),
            models.Index(
                fields=["facility"], condition=models.Q(handled=False), name="change_queue"
            ),
            models.Index(fields=["facility"], condition=OF_A_SERVICE, name="change_of_service"),
        ]

    def __str__(self) -> str:
        return f"{self.facility}, {self.key}"


class KeySet(models.Model):
    """Records a set of keys that a facility has reported together.

    Sources repeat a few sets, and a report hides all earlier ones with the same keys. So the status
    at any past moment takes one indexed lookup per set, however long the history.
    """

    facility = models.ForeignKey(Facility, models.CASCADE, db_index=False)
    digest = models.BigIntegerField()
    keys = JSONText()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["facility", "digest"], name="key_set_once")]

    def __str__(self) -> str:
        return ", ".join(self.keys)
