"""Define facilities, and the identifiers that other systems use for them."""

from typing import Any, Self
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models, transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.site_settings import get_site_settings
from facilities.names import normalise
from facilities.zones import validate_zone

from .region import Region, RegionTree
from .sequence import Sequence


class FacilityQuerySet(models.QuerySet["Facility"]):
    def open(self) -> Self:
        """Return the facilities that are not retired."""
        return self.filter(retired_at=None)

    def in_region(self, region_id: int) -> Self:
        """Return the facilities in the region and in its subregions."""
        return self.filter(region__in=RegionTree().within([region_id]))

    def by_id(self, id: str) -> "Facility":
        """Return the facility with this id, or else with an identifier of this value.

        Open facilities are preferred to retired ones. Raise `LookupError`, with a message for the
        user, if there is no match or more than one.
        """
        found = []
        if id.isprintable():
            found = list(self.filter(slug=id) or self.filter(identifiers__value=id).distinct())
        found = [facility for facility in found if not facility.retired_at] or found
        if not found:
            raise LookupError(gettext('There is no facility "%(id)s".') % {"id": id})
        if len(found) > 1:
            raise LookupError(
                gettext('"%(id)s" is an identifier of several facilities; use one of: %(ids)s.')
                % {"id": id, "ids": ", ".join(facility.slug for facility in found)}
            )
        return found[0]


class RegistryManager(models.Manager["Facility"]):
    """Leave out the facilities that an undo has removed from the registry."""

    def get_queryset(self) -> models.QuerySet["Facility"]:
        return super().get_queryset().filter(removed_at=None)


FacilityManager = RegistryManager.from_queryset(FacilityQuerySet)


def protect_unless_removed(collector: Any, field: Any, facilities: Any, using: str) -> None:
    """Protect a region that has facilities. Those that an undo has removed only lose the region."""
    if registered := facilities.filter(removed_at=None):
        models.PROTECT(collector, field, registered, using)
    models.SET_NULL(collector, field, facilities, using)


class TraumaLevel(models.IntegerChoices):
    LEVEL_1 = 1, _("Level I")
    LEVEL_2 = 2, _("Level II")
    LEVEL_3 = 3, _("Level III")
    LEVEL_4 = 4, _("Level IV")
    LEVEL_5 = 5, _("Level V")
    NOT_DESIGNATED = 0, _("Not designated")


class Facility(models.Model):
    """A facility is a hospital, clinic or other place whose status the board shows."""

    name = models.CharField(_("name"), max_length=200)
    slug = models.SlugField(
        _("id"), max_length=80, unique=True, help_text=_("Used in addresses and by scripts.")
    )
    kind = models.CharField(_("kind"), max_length=200, blank=True)
    region = models.ForeignKey(
        Region,
        protect_unless_removed,
        null=True,
        blank=True,
        related_name="facilities",
        verbose_name=_("region"),
    )
    parent = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="children",
        verbose_name=_("part of"),
    )
    lat = models.FloatField(
        _("latitude"),
        null=True,
        blank=True,
        validators=[MinValueValidator(-90), MaxValueValidator(90)],
    )
    lon = models.FloatField(
        _("longitude"),
        null=True,
        blank=True,
        validators=[MinValueValidator(-180), MaxValueValidator(180)],
    )
    position_is_approximate = models.BooleanField(
        _("position is approximate"),
        default=False,
        db_default=False,
        editable=False,
        help_text=_("The position is only the middle of its ZIP code or town."),
    )
    address = models.CharField(_("address"), max_length=200, blank=True)
    city = models.CharField(_("city"), max_length=200, blank=True)
    state = models.CharField(_("state"), max_length=200, blank=True)
    postcode = models.CharField(_("postcode"), max_length=200, blank=True)
    country = models.CharField(_("country"), max_length=200, blank=True)
    phone = models.CharField(_("phone"), max_length=200, blank=True)
    time_zone = models.CharField(
        _("time zone"),
        max_length=64,
        blank=True,
        validators=[validate_zone],
        help_text=_("Leave empty for the site's."),
    )
    trauma_level = models.PositiveSmallIntegerField(
        _("trauma designation"),
        choices=TraumaLevel,
        null=True,
        blank=True,
        help_text=_("For adults. It does not say that the service is working now."),
    )
    pediatric_trauma_level = models.PositiveSmallIntegerField(
        _("pediatric trauma designation"), choices=TraumaLevel, null=True, blank=True
    )
    for_children = models.BooleanField(
        _("for children"),
        null=True,
        blank=True,
        help_text=_("Whether it is a children's hospital. If unknown, its name decides."),
    )
    details = models.JSONField(default=dict, editable=False)
    """This holds other details from reports: organisation, hours, translations, more contacts."""
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    retired_at = models.DateTimeField(_("retired"), null=True, blank=True)
    removed_at = models.DateTimeField(null=True, editable=False)
    """This is when the document that created it was voided. Only void reports refer to it."""

    normal_name = models.TextField(editable=False, db_index=True)
    """Matching uses this name. It is empty while an id stands in for a name that no report gave."""
    sequence = models.BigIntegerField(default=0, editable=False, db_index=True)

    objects = FacilityManager()
    with_removed = FacilityQuerySet.as_manager()

    class Meta:
        ordering = ["name", "slug"]
        verbose_name_plural = _("facilities")

    def __str__(self) -> str:
        return self.name

    @transaction.atomic
    def save(self, *args: Any, **kwargs: Any) -> None:
        """Save the facility under a new sequence number, so that live boards see the change."""
        self.sequence = Sequence.advance()
        fields = kwargs.get("update_fields")
        if not fields or "name" in fields:
            self.normal_name = normalise(self.name)
        if fields:
            kwargs["update_fields"] = {*fields, "normal_name", "sequence"}
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("facility", args=[self.slug])

    @transaction.atomic
    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        Sequence.advance()
        return super().delete(*args, **kwargs)

    def clean(self) -> None:
        if (self.lat is None) != (self.lon is None):
            raise ValidationError(_("Give both latitude and longitude, or neither."))
        ancestor = self.parent
        while ancestor:
            if ancestor == self:
                raise ValidationError({"parent": _("A facility cannot be part of itself.")})
            ancestor = ancestor.parent

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone or get_site_settings().time_zone)


class Identifier(models.Model):
    """An identifier is an external id, such as a licence number. Campuses may share one."""

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="identifiers")
    scheme = models.CharField(_("scheme"), max_length=200, help_text=_("Such as ccn or npi."))
    value = models.CharField(_("value"), max_length=200, db_index=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["facility", "scheme", "value"], name="identifier_once")
        ]

    def __str__(self) -> str:
        return f"{self.scheme} {self.value}"

    def clean(self) -> None:
        self.scheme = self.scheme.lower()


class MergedFacility(models.Model):
    """Remember a merged duplicate's primary key, so that what was signed with it still works."""

    former_pk = models.BigIntegerField(primary_key=True)
    facility = models.ForeignKey(Facility, models.CASCADE, related_name="merged")

    class Meta:
        verbose_name_plural = "merged facilities"

    def __str__(self) -> str:
        return f"{self.former_pk}, merged into {self.facility}"
