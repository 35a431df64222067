"""These models store status requests, the facilities asked and the recipients of their links."""

from datetime import datetime
from functools import cached_property
from typing import Self

from django.contrib.auth.models import AnonymousUser
from django.core import signing
from django.db import models
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Role, User
from alerts.access import is_staff_of
from facilities.access import reach_of
from facilities.models import Facility
from reports.models import Source
from reports.terms import own_terms
from reports.wording import in_terms, reading_subject

from .incident import Incident

_SALT = "incidents.asked"


class StatusRequestQuerySet(models.QuerySet["StatusRequest"]):
    def live(self, now: datetime) -> Self:
        """Return the requests that still accept answers."""
        return self.filter(ends_at__gt=now, incident__closed_at=None)

    def with_answer_counts(self) -> Self:
        """Annotate the numbers of facilities asked and of full or partial answers, newest first."""
        answer_count = models.Count(Coalesce("asked__answered_at", "asked__readings_at"))
        in_part = answer_count - models.Count("asked__answered_at")
        tallies = {"count": models.Count("asked"), "answers": answer_count, "in_part": in_part}
        return self.annotate(**tallies).select_related("incident", "by").order_by("-asked_at")

    def commanded_by(self, user: User | AnonymousUser) -> Self:
        """Return the requests of the user's incidents, and standalone ones to their facilities."""
        facilities = reach_of(user, Role.COMMANDER).facilities()
        asked = Asked.objects.filter(facility__in=facilities).values("request")
        in_incident = models.Q(incident__in=Incident.objects.commanded_by(user))
        return self.filter(in_incident | models.Q(incident=None, pk__in=asked))

    def repeating(self) -> Self:
        """Return the requests that have another round scheduled."""
        return self.filter(repeat_at__isnull=False, incident__closed_at=None)


class StatusRequest(models.Model):
    """A status request is one round of questions. A recurring request makes a new one each time."""

    incident = models.ForeignKey(Incident, models.CASCADE, null=True, related_name="requests")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    keys = models.JSONField()
    asked_at = models.DateTimeField()
    sequence = models.BigIntegerField()
    """This is the board's sequence number when it was sent. Earlier reports are not answers."""
    deadline = models.DateTimeField()
    ends_at = models.DateTimeField(db_index=True)
    """Late answers are accepted until this time."""
    every = models.DurationField(null=True)
    repeat_at = models.DateTimeField(null=True, db_index=True)
    """This is when the next round is due. Only the latest round has it, until it is stopped."""

    objects = StatusRequestQuerySet.as_manager()

    class Meta:
        ordering = ["-asked_at", "-pk"]

    def __str__(self) -> str:
        """Return the request's title, which begins with DRILL in a drill."""
        if self.incident:
            return _("%(incident)s: status request") % {"incident": self.incident}
        return _("Status request")

    def get_absolute_url(self) -> str:
        return reverse("status-request", args=[self.pk])

    @property
    def drill(self) -> bool:
        return bool(self.incident and self.incident.drill)

    @cached_property
    def labels(self) -> list[str]:
        """Return the label of each key, in the terms of the regions that were asked."""
        regions = self.asked.values_list("facility__region", flat=True).distinct()
        with in_terms(own_terms(regions)):
            return [reading_subject(key) for key in self.keys]

    @property
    def questions(self) -> str:
        return ", ".join(self.labels)

    def is_live(self, now: datetime) -> bool:
        """Return whether the request still accepts answers."""
        return now < self.ends_at and not (self.incident and self.incident.closed_at)


class Asked(models.Model):
    """Each row tracks one facility's acknowledgement of and answer to one status request."""

    request = models.ForeignKey(StatusRequest, models.CASCADE, related_name="asked")
    facility = models.ForeignKey(Facility, models.PROTECT, related_name="+")
    source = models.ForeignKey(Source, models.PROTECT, related_name="+")
    """An answer sent through the request's link is attributed to this source."""
    asked_at = models.DateTimeField()
    acknowledged_at = models.DateTimeField(null=True)
    reminded_at = models.DateTimeField(null=True)
    answered_at = models.DateTimeField(null=True)
    readings = models.JSONField(default=dict)
    """These are the readings reported since the request, by key. A drill's are kept only here."""
    readings_at = models.DateTimeField(null=True)
    """This is when readings first came. In a drill, which has no other time, it is the latest."""

    class Meta:
        verbose_name_plural = "asked"
        constraints = [models.UniqueConstraint(fields=["request", "facility"], name="asked_once")]

    def __str__(self) -> str:
        return str(self.facility)

    @property
    def heard_at(self) -> datetime | None:
        """Return when the facility answered in full, or else in part, or `None` if it has not."""
        return self.answered_at or self.readings_at

    @property
    def token(self) -> str:
        """Return the token of the shared link. Messages carry `Recipient.token` instead."""
        return _sign(self.pk)

    @classmethod
    def by_token(cls, token: str) -> Self | None:
        """Return the row that a link leads to. `admits` says whether the link still works."""
        ids = _unsign(token)
        return cls.objects.filter(pk=ids[0]).first() if ids else None

    def admits(self, token: str) -> bool:
        """Return whether all who were sent this link may still answer for the facility."""
        match _unsign(token):
            case [self.pk, recipient_id]:
                return any(
                    recipient.may_answer() for recipient in self.recipients.filter(pk=recipient_id)
                )
            case [self.pk]:
                return all(
                    recipient.may_answer()
                    for recipient in self.recipients.filter(has_shared_link=True)
                )
        return False


class Recipient(models.Model):
    """A recipient is an inbox or email address that was sent a link. Reminders repeat the link."""

    asked = models.ForeignKey(Asked, models.CASCADE, related_name="recipients")
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    """A deleted user's row stays, so that a link which they shared stays closed."""
    email = models.TextField(blank=True)
    has_shared_link = models.BooleanField(default=False)
    """The first release sent one link, `Asked.token`, to all of a facility's staff."""

    def __str__(self) -> str:
        return str(self.user or self.email)

    @property
    def token(self) -> str:
        return _sign(self.asked_id, self.pk)

    def may_answer(self) -> bool:
        """Return whether the recipient is still a contact or a reporter of the facility."""
        return is_staff_of(self.asked.facility, self.user, self.email)


def _sign(*ids: int) -> str:
    """Return a token in the shape of a report link's, so that it is kept out of the log too."""
    return signing.Signer(salt=_SALT, sep=".").sign("-".join(map(str, ids)))


def _unsign(token: str) -> list[int]:
    """Return the ids in a token, or none if it was not signed by this site."""
    try:
        ids = signing.Signer(salt=_SALT, sep=".").unsign(token)
    except signing.BadSignature:
        return []
    return [int(pk) for pk in ids.split("-")]
