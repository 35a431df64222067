"""Define a commander's suspension of diversions across a region."""

from datetime import datetime
from typing import Any, Self

from django.db import models, transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User

from .facility import Facility, FacilityQuerySet
from .region import Region
from .sequence import Sequence


class SuspensionQuerySet(models.QuerySet["Suspension"]):
    def in_force(self, now: datetime) -> Self:
        """Return those that hold at this moment. A suspension no longer holds at its end time."""
        return self.filter(starts_at__lte=now, ends_at__gt=now)


class Suspension(models.Model):
    """For a time, ambulances go to the emergency departments of a region although they divert.

    It covers the subregions too, and without a region the whole site. What hospitals report is
    left as it is. To lift a suspension early, move `ends_at`, so that a replay still shows it.
    """

    region = models.ForeignKey(
        Region,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="suspensions",
        verbose_name=_("region"),
    )
    reason = models.CharField(_("reason"), max_length=200)
    started_by = models.ForeignKey(
        User, models.SET_NULL, null=True, blank=True, related_name="+", verbose_name=_("started by")
    )
    starts_at = models.DateTimeField(_("starts at"), default=timezone.now)
    ends_at = models.DateTimeField(_("ends at"), db_index=True)

    objects = SuspensionQuerySet.as_manager()

    class Meta:
        verbose_name = _("suspension of diversions")
        verbose_name_plural = _("suspensions of diversions")
        constraints = [
            models.CheckConstraint(
                condition=models.Q(ends_at__gte=models.F("starts_at")),
                name="suspension_ends_after_its_start",
                violation_error_message=_("A suspension cannot end before it starts."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.region or _('Whole site')}: {self.reason}"

    @transaction.atomic
    def save(self, *args: Any, **kwargs: Any) -> None:
        """Save the suspension, and mark the facilities under it as changed for live boards."""
        sequence = Sequence.advance()
        super().save(*args, **kwargs)
        self.facilities().update(sequence=sequence)

    def facilities(self) -> FacilityQuerySet:
        """Return the facilities that the suspension covers, whether they divert or not."""
        if self.region_id is None:
            return Facility.objects.all()
        return Facility.objects.in_region(self.region_id)
