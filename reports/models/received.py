"""Store what was received. Reports are never deleted, so all else can be rebuilt from them."""

import zlib
from typing import Self

import msgspec
from django.contrib.auth.models import AnonymousUser
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext_lazy as _

from accounts.models import Role, User
from facilities.access import reach_of
from facilities.models import Facility
from reports.formats.report import FacilityReport, Finding

from .fields import JSONText
from .source import Source


class DocumentQuerySet(models.QuerySet["Document"]):
    def open_to(self, user: User | AnonymousUser) -> Self:
        """Return the documents that the user has permission to see.

        A document is open to its sender, and to those who may see every facility in it. If some of
        its facilities are unknown, it is open to the admins of all that its source reaches.
        """
        reach = reach_of(user)
        if reach.site:
            return self
        if user.pk is None:
            return self.none()
        facilities = reach.facilities(include_removed=True)
        visible = set(facilities.values_list("pk", flat=True))
        # Sources repeat a few sets of facilities, however many documents they send.
        sets = self.order_by().values_list("facility_ids", flat=True).distinct()
        fully_visible = Q(facility_ids__in=[ids for ids in sets if ids and visible.issuperset(ids)])
        # The source may once have reached further than it does now.
        out_of_reach = Report.with_void.filter(document=OuterRef("pk"))
        out_of_reach = out_of_reach.exclude(facility__in=facilities)
        sources = Source.objects.within(reach_of(user, Role.ADMIN))
        administered = Q(~Exists(out_of_reach), facility_ids__isnull=True, source__in=sources)
        return self.filter(Q(source__user=user.pk) | fully_visible | administered)


class Document(models.Model):
    """Stores a file or message as it was received, with the counts and findings of its receipt."""

    source = models.ForeignKey(Source, models.PROTECT, db_index=False, verbose_name=_("source"))
    received_at = models.DateTimeField(_("received"), db_index=True)
    name = models.CharField(_("file name"), max_length=200, blank=True)
    format = models.CharField(_("format"), max_length=20, blank=True)
    """The format is empty if the document could not be read."""
    from_form = models.BooleanField(default=False, editable=False)
    """The report form sets this. A person's entries and files count as two sources."""
    digest = models.CharField(max_length=64)
    size = models.PositiveIntegerField(_("bytes"))
    compressed = models.BinaryField()
    """The content is empty once it is purged; see `reports.retention`."""
    findings = JSONText(default=list)
    facility_ids = JSONText(null=True)
    """This lists every facility in the document, or is `None` if any of them is unknown."""
    accepted = models.PositiveIntegerField(_("accepted"), default=0)
    unchanged = models.PositiveIntegerField(_("unchanged"), default=0)
    held = models.PositiveIntegerField(_("held"), default=0)
    rejected = models.PositiveIntegerField(_("rejected"), default=0)
    voided_at = models.DateTimeField(_("voided"), null=True, editable=False)

    objects = DocumentQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["source", "digest"], name="document_by_digest")]

    def __str__(self) -> str:
        return self.name or _("Document %(number)s") % {"number": self.pk}

    @property
    def is_purged(self) -> bool:
        return not self.compressed

    @property
    def is_void(self) -> bool:
        return self.voided_at is not None

    @property
    def is_polled(self) -> bool:
        return self.source.kind == Source.Kind.FEED

    def original(self) -> bytes:
        return zlib.decompress(self.compressed)

    def read_findings(self) -> list[Finding]:
        return msgspec.convert(self.findings, list[Finding])

    def is_open_to(self, user: User | AnonymousUser) -> bool:
        return Document.objects.filter(pk=self.pk).open_to(user).exists()

    def list_facility_ids(self) -> set[int]:
        """Return the ids of the facilities that the document is known to be about."""
        reported = Report.with_void.filter(document=self).values_list("facility", flat=True)
        changed = self.registry_changes.exclude(facility=None).values_list("facility", flat=True)
        return {*(self.facility_ids or ()), *reported.distinct(), *changed.distinct()}


class ReportManager(models.Manager["Report"]):
    """Leave out void reports. This is the default manager, so no reader counts one by mistake."""

    def get_queryset(self) -> models.QuerySet["Report"]:
        return super().get_queryset().filter(void=None)


class Report(models.Model):
    """Stores one facility's readings of one time, from one document."""

    class Void(models.IntegerChoices):
        WITH_DOCUMENT = 1
        SINGLY = 2

    MERGE_ORDER = ("reported_at", "document_id", "id")
    """In this order, the last report that has a key decides its value."""

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="reports", db_index=False)
    document = models.ForeignKey(Document, models.PROTECT, related_name="reports")
    source = models.ForeignKey(Source, models.PROTECT, db_index=False)
    reported_at = models.DateTimeField()
    stated_at = models.DateTimeField(null=True)
    """This is the time that the sender gave, if it was in the future and so was not used."""
    undated = models.BooleanField(default=False)
    readings = JSONText()
    """This holds the values by key. `None` withdraws a reading."""
    key_set = models.BigIntegerField()
    """This is a digest of the keys; see `KeySet`."""
    copied_from = models.DateTimeField(null=True)
    """If intake stored this to put hidden bad news back, this is the time of the original."""
    void = models.PositiveSmallIntegerField(choices=Void, null=True)
    """This says how the report was voided, and is `None` while it counts."""

    objects = ReportManager()
    with_void = models.Manager["Report"]()

    class Meta:
        indexes = [
            # With `void` and the merge order in an index, history need not open each row.
            models.Index(fields=["facility", "reported_at", "void"], name="report_by_time"),
            models.Index(
                fields=["facility", "key_set", "reported_at", "document", "id", "void"],
                name="report_by_keys",
            ),
            # Without the merge order here too, SQLite would walk the index above in its place.
            models.Index(
                fields=["facility", "source", "key_set", "reported_at", "document", "id"],
                name="report_by_source",
            ),
            models.Index(
                fields=["stated_at"],
                condition=models.Q(stated_at__isnull=False),
                name="report_from_future",
            ),
            models.Index(
                fields=["void", "source"], condition=Q(void__isnull=False), name="report_void"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.facility}, {self.reported_at:%Y-%m-%d %H:%M %Z}"

    @property
    def is_void(self) -> bool:
        return self.void is not None


class HeldReportManager(models.Manager["HeldReport"]):
    """Leave out the waiting reports of void documents. An admin's match outlives its document."""

    def get_queryset(self) -> models.QuerySet["HeldReport"]:
        return super().get_queryset().filter(Q(document__voided_at=None) | ~Q(facility=None))


class HeldReport(models.Model):
    """Holds a report whose facility is unknown or in doubt, until an admin matches it.

    Once matched the row stays, so that the source's next report of that identity matches too.
    """

    document = models.ForeignKey(Document, models.PROTECT, related_name="held_reports")
    source = models.ForeignKey(Source, models.PROTECT, db_index=False, verbose_name=_("source"))
    name = models.TextField(_("name in the report"))
    reason = models.TextField(_("why it is held"))
    identity = models.CharField(max_length=64)
    """This is a digest of how the report describes its facility."""
    digest = models.CharField(max_length=64)
    content = JSONText()
    facility = models.ForeignKey(Facility, models.CASCADE, null=True, verbose_name=_("matched to"))
    dismissed = models.BooleanField(default=False)
    """A dismissed report leaves the queue, as does all its source sends under this identity."""

    objects = HeldReportManager()

    class Meta:
        indexes = [models.Index(fields=["source", "identity"], name="held_by_identity")]

    def __str__(self) -> str:
        return self.name

    def report(self) -> FacilityReport:
        return msgspec.convert(self.content, FacilityReport)
