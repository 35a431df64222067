"""These models record what admins have published: on the public map, and as map layers."""

import secrets

from django.core import signing
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Role, User
from facilities.access import Reach, reach_of
from facilities.models import Facility, FacilityQuerySet, Region
from reports.formats.vocabulary import TERMS

_LAYER_SALT = "board.MapLayer"


class PublishedService(models.Model):
    """This publishes one service of a facility. A facility is public only if it has one."""

    facility = models.ForeignKey(
        Facility,
        models.CASCADE,
        related_name="published_services",
        verbose_name=_("facility"),
        help_text=_("Anyone will see its name, address, phone number and position."),
    )
    service = models.CharField(_("service"), max_length=200)
    name = models.CharField(
        _("name for the public"),
        max_length=80,
        blank=True,
        help_text=_("Such as “Flu shots”. A built-in service may go by its own name."),
    )
    hours = models.CharField(
        _("hours"),
        max_length=200,
        blank=True,
        help_text=_("Leave empty to show the hours that the facility reports for the service."),
    )

    class Meta:
        verbose_name = _("published service")
        verbose_name_plural = _("published services")
        constraints = [
            models.UniqueConstraint(fields=["facility", "service"], name="published_once")
        ]

    def __str__(self) -> str:
        return f"{self.facility}: {self.public_name}"

    def clean(self) -> None:
        if self.service and not self.public_name:
            message = _("This service is not built in, so give it a name for the public.")
            raise ValidationError({"name": message})

    @property
    def public_name(self) -> str:
        """Return the name that an admin gave the service, or else its built-in label.

        A region's or a report's own wording is never used, as it was not written for the public.
        """
        return self.name or (gettext(TERMS[self.service].label) if self.service in TERMS else "")


def new_nonce() -> str:
    return secrets.token_urlsafe(12)


class MapLayer(models.Model):
    """This lets another system's map read one region's status. Deleting it revokes it.

    Its address is signed with the site's secret key, so a copy of the table alone opens nothing.
    """

    name = models.CharField(
        _("name"), max_length=80, help_text=_("Who will use it, such as “County EOC map”.")
    )
    region = models.ForeignKey(
        Region,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="map_layers",
        verbose_name=_("region"),
        help_text=_("Anyone who has the layer’s address will see the status of its facilities."),
    )
    nonce = models.CharField(max_length=20, unique=True, default=new_nonce, editable=False)
    made_by = models.ForeignKey(
        User,
        models.SET_NULL,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=_("made by"),
    )
    made_at = models.DateTimeField(_("made"), default=timezone.now, editable=False)

    class Meta:
        verbose_name = _("map layer")
        verbose_name_plural = _("map layers")

    def __str__(self) -> str:
        return self.name

    @property
    def token(self) -> str:
        return signing.Signer(salt=_LAYER_SALT, sep=".").sign(self.nonce)

    @classmethod
    def by_token(cls, token: str) -> "MapLayer | None":
        """Return the layer for a token, or `None` if it was deleted.

        Raise `BadSignature` for a token that this site never gave out.
        """
        nonce = signing.Signer(salt=_LAYER_SALT, sep=".").unsign(token)
        return cls.objects.select_related("made_by").filter(nonce=nonce).first()

    def is_working(self) -> bool:
        """Return whether its maker is still an admin of its region.

        Otherwise a person could keep, through a layer, the access that was taken from them.
        """
        maker = self.made_by
        return maker is not None and reach_of(maker, Role.ADMIN).covers_region(self.region_id)

    def facilities(self) -> FacilityQuerySet:
        """Return the facilities of its region and subregions, or of the whole site."""
        return Reach.over([(self.region_id, None)]).facilities()
