"""Define the sources of reports, and the ids that each source uses for facilities."""

from typing import Self

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from accounts.models import Role, User
from accounts.prepared_queries import PreparedQuery
from facilities.access import Reach, reach_of
from facilities.models import Facility, Grant, Region
from facilities.zones import validate_zone


class SourceQuerySet(models.QuerySet["Source"]):
    def within(self, reach: Reach) -> Self:
        """Return the sources that may report for no facility outside this reach."""
        if reach.site:
            return self
        inside = Q(region__in=reach.region_ids) | Q(facility__in=reach.facilities())
        grants = Grant.objects.filter(role__in=Role.REPORTER.and_above())
        people = User.objects.filter(pk__in=grants.filter(inside).values("user"))
        people = people.exclude(pk__in=grants.exclude(inside).values("user"))
        return self.filter(inside | Q(user__in=people.exclude(is_superuser=True)))


class Source(models.Model):
    """Represents a feed, a person, a link or the command line that sends reports."""

    class Kind(models.TextChoices):
        FEED = "feed", _("Feed")
        USER = "user", _("Person")
        COMMAND = "command", _("Command line")
        LINK = "link", _("Report link")

    kind = models.CharField(_("kind"), max_length=20, choices=Kind, editable=False)
    name = models.CharField(_("name"), max_length=200)
    user = models.OneToOneField(User, models.PROTECT, null=True, editable=False)
    region = models.ForeignKey(
        Region, models.PROTECT, null=True, blank=True, verbose_name=_("only for this region")
    )
    facility = models.ForeignKey(
        Facility, models.PROTECT, null=True, blank=True, verbose_name=_("only for this facility")
    )
    may_create = models.BooleanField(
        _("may add facilities"),
        default=False,
        help_text=_("Otherwise a report for an unknown facility is held for an admin."),
    )
    time_zone = models.CharField(
        _("time zone"),
        max_length=64,
        blank=True,
        validators=[validate_zone],
        help_text=_("For times sent without one. Leave empty for each facility's own."),
    )

    objects = SourceQuerySet.as_manager()

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(region=None) | models.Q(facility=None),
                name="source_has_one_scope",
                violation_error_message=_("Choose a region or a facility, not both."),
            ),
            models.UniqueConstraint(
                fields=["kind"], condition=models.Q(kind="command"), name="one_command_line"
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def command_line(cls) -> "Source":
        """Return the source of command-line imports, creating it on first use."""
        defaults = {"name": "Command line", "may_create": True}
        return cls.objects.get_or_create(kind=cls.Kind.COMMAND, defaults=defaults)[0]

    @classmethod
    def of(cls, user: User) -> "Source":
        """Return a user's source, creating it on first use."""
        for source in _SOURCES.objects(user_id=user.pk):
            return source
        defaults = {"kind": cls.Kind.USER, "name": str(user)[:200]}
        return cls.objects.get_or_create(user=user, defaults=defaults)[0]

    def reach(self) -> Reach:
        """Return the facilities and regions that this source has permission to report for."""
        if self.user:
            return reach_of(self.user, Role.REPORTER)
        return Reach.over([(self.region_id, self.facility_id)])

    def home_for_new(self) -> tuple[bool, int | None]:
        """Return whether the source may add facilities, and the id of the region they go into."""
        if self.user is None:
            return self.may_create and self.facility_id is None, self.region_id
        if reach_of(self.user, Role.ADMIN).site:
            return True, None
        regions = self.user.grants.filter(role=Role.ADMIN).exclude(region=None)
        region_ids = set(regions.values_list("region", flat=True))
        return (True, region_ids.pop()) if len(region_ids) == 1 else (False, None)


_SOURCES = PreparedQuery(Source.objects.all)


class LocalId(models.Model):
    """Stores a facility id, such as HAVE 2.0's `ID`, that holds only for one source and sender."""

    source = models.ForeignKey(Source, models.CASCADE, db_index=False)
    sender = models.TextField(blank=True)
    value = models.TextField()
    facility = models.ForeignKey(Facility, models.CASCADE, related_name="local_ids")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["source", "value", "sender"], name="local_id_once")
        ]

    def __str__(self) -> str:
        return self.value
