"""This model stores which facilities have been notified of a suspension of diversions."""

from django.db import models

from facilities.models import Facility


class SuspensionNotice(models.Model):
    """A notice records what a facility was last told. It is deleted once it is told of the end."""

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="+")
    until = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.facility}, until {self.until}"
