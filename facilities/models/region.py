"""Define regions, which can be nested."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from .sequence import Sequence

DEFAULT_STALE_AFTER = timedelta(hours=24)
DEFAULT_OFFLOAD_STANDARD = timedelta(minutes=30)


class Region(models.Model):
    name = models.CharField(_("name"), max_length=200)
    slug = models.SlugField(_("id"), max_length=80, unique=True)
    parent = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, verbose_name=_("part of")
    )
    stale_after_hours = models.PositiveIntegerField(
        _("hours until a reading is stale"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(24 * 366)],
        help_text=_("Leave empty for the limit of the region around it, or else 24."),
    )
    longest_diversion_hours = models.PositiveIntegerField(
        _("longest diversion, in hours"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(24 * 7)],
        help_text=_(
            "How far ahead a hospital may set a diversion's end. "
            "Leave empty for the limit of the region around it, or else none."
        ),
    )
    offload_standard_minutes = models.PositiveIntegerField(
        _("offload standard, in minutes"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(24 * 60)],
        help_text=_(
            "How soon after an ambulance arrives its patient should be handed over. "
            "Leave empty for the standard of the region around it, or else 30."
        ),
    )

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @transaction.atomic
    def save(self, *args: Any, **kwargs: Any) -> None:
        """Save the region, and mark the facilities in it as changed for live boards."""
        sequence = Sequence.advance()
        super().save(*args, **kwargs)
        self.facilities.model.objects.in_region(self.pk).update(sequence=sequence)

    def clean(self) -> None:
        if self.pk and self.parent_id in RegionTree().within([self.pk]):
            raise ValidationError({"parent": _("A region cannot be part of itself.")})


class RegionTree:
    """The tree loads all regions in one query, and answers questions about their nesting."""

    def __init__(self) -> None:
        self.regions = Region.objects.in_bulk()

    def lineage(self, region_id: int | None) -> Iterator[Region]:
        """Yield the region and then its ancestors, nearest first."""
        seen = set()
        while region_id in self.regions and region_id not in seen:
            seen.add(region_id)
            yield self.regions[region_id]
            region_id = self.regions[region_id].parent_id

    def within(self, region_ids: Iterable[int]) -> frozenset[int]:
        """Return the ids of these regions and of all their subregions."""
        roots = set(region_ids)
        return frozenset(pk for pk in self.regions if any(r.pk in roots for r in self.lineage(pk)))

    def stale_after(self, region_id: int | None) -> timedelta:
        """Return the age at which a reading becomes stale in this region.

        A region without a limit inherits its nearest ancestor's, or else the default.
        """
        hours = _first_set(region.stale_after_hours for region in self.lineage(region_id))
        return timedelta(hours=hours) if hours else DEFAULT_STALE_AFTER

    def longest_diversion(self, region_id: int | None) -> timedelta | None:
        """Return how far ahead a diversion may end here, or `None` if no region limits it."""
        hours = _first_set(region.longest_diversion_hours for region in self.lineage(region_id))
        return timedelta(hours=hours) if hours else None

    def offload_standard(self, region_id: int | None) -> timedelta:
        """Return the time within which an ambulance should hand over its patient here."""
        minutes = _first_set(region.offload_standard_minutes for region in self.lineage(region_id))
        return timedelta(minutes=minutes) if minutes else DEFAULT_OFFLOAD_STANDARD


def _first_set(limits: Iterable[int | None]) -> int | None:
    return next(filter(None, limits), None)
