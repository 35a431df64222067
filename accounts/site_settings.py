"""Store the settings that a site admin chooses, and work out which values are in effect."""

import time
from contextlib import suppress
from dataclasses import dataclass
from math import inf
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from django.conf import settings
from django.db import DatabaseError, connection, models, transaction
from django.utils.translation import gettext_lazy as _

DEFAULT_NAME = "Haveboard"
CACHE_SECONDS = 2
"""Other processes see a change within this time."""


class SiteSettings(models.Model):
    """This table's one row holds the admin's choices. An empty field means the default."""

    class Units(models.TextChoices):
        MILES = "mi", _("Miles")
        KILOMETRES = "km", _("Kilometers")

    class DateOrder(models.TextChoices):
        MONTH_FIRST = "mdy", _("Month first")
        DAY_FIRST = "dmy", _("Day first")

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    name = models.CharField(_("site name"), max_length=60, blank=True)
    time_zone = models.CharField(_("time zone"), max_length=64, blank=True)
    units = models.CharField(_("units"), max_length=2, choices=Units, blank=True)
    date_order = models.CharField(_("date order"), max_length=3, choices=DateOrder, blank=True)
    confidentiality = models.CharField(_("confidentiality"), max_length=100, blank=True)

    class Meta:
        verbose_name = verbose_name_plural = _("settings")
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_site_settings")]

    def __str__(self) -> str:
        return self.name or DEFAULT_NAME

    def save(self, *args: Any, **kwargs: Any) -> None:
        super().save(*args, **kwargs)
        _cache.expire()
        transaction.on_commit(_cache.expire)  # Another thread may have read the old row since.

    @classmethod
    def load(cls) -> "SiteSettings":
        """Return the stored row, or an unsaved one if nothing has been chosen."""
        return cls.objects.first() or cls()


@dataclass(frozen=True)
class EffectiveSettings:
    """Each value comes from the environment, else from the admin's choice, else the default."""

    name: str
    time_zone: str
    units: str
    """This is "mi" or "km", or empty if nobody has chosen."""
    date_order: str
    """This is "mdy" or "dmy", or empty to follow the time zone's country."""
    confidentiality: str = ""
    """This marks an EDXL-DE envelope whose reports have no marking. It may be empty."""

    @property
    def zone(self) -> ZoneInfo:
        """Return the site's time zone."""
        return ZoneInfo(self.time_zone)


def get_site_settings() -> EffectiveSettings:
    """Return the settings in effect. It is cheap enough to call for each row of a list."""
    return apply_environment(_cache.get())


def apply_environment(chosen: SiteSettings) -> EffectiveSettings:
    """Return the settings that these choices put into effect."""
    chosen_zone = "" if settings.TIME_ZONE_IS_SET else chosen.time_zone
    return EffectiveSettings(
        name=chosen.name or DEFAULT_NAME,
        time_zone=chosen_zone or settings.TIME_ZONE,
        units=chosen.units,
        date_order=settings.DATE_ORDER or chosen.date_order,
        confidentiality=chosen.confidentiality,
    )


def ignore_stored_settings() -> None:
    """Make this process act as if nothing were stored, until it stores settings itself."""
    _cache.row, _cache.expires_at = SiteSettings(), inf


class _Cache:
    """This holds the process's copy of the row."""

    row: SiteSettings | None = None
    expires_at = -inf

    def get(self) -> SiteSettings:
        if time.monotonic() >= self.expires_at:
            # The last copy serves while the database is down, so that error pages still work.
            with suppress(DatabaseError, OSError):
                self.row = SiteSettings.load() if _database_exists() else None
            self.expires_at = time.monotonic() + CACHE_SECONDS
        return self.row or SiteSettings()

    def expire(self) -> None:
        self.expires_at = -inf


def _database_exists() -> bool:
    """Return False if connecting would create an SQLite file."""
    is_closed_file = connection.vendor == "sqlite" and connection.connection is None
    return not is_closed_file or Path(connection.settings_dict["NAME"]).exists()


_cache = _Cache()
