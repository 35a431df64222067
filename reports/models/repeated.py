"""Record the restrictions that a document repeated, so that they outlive an undo of the first."""

from django.db import models

from facilities.models import Facility

from .fields import JSONText
from .received import Document


class RepeatedRestrictions(models.Model):
    """Holds one facility's restrictions of one time, which intake dropped as repeats.

    They count for nothing, unless the document that they repeat is undone.
    """

    document = models.ForeignKey(Document, models.CASCADE, related_name="+")
    facility = models.ForeignKey(Facility, models.CASCADE, related_name="+")
    stated_at = models.DateTimeField(null=True)
    """This is the time that the sender gave, if any."""
    time_basis = models.CharField(max_length=20)
    readings = JSONText()

    class Meta:
        verbose_name_plural = "repeated restrictions"

    def __str__(self) -> str:
        return f"{self.document}, {self.facility}"
