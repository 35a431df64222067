"""Summarize each facility's status at one moment, reading by reading."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from django.utils.translation import gettext as _

from board.offered import NeverOffered
from board.ordering import display_position, severity_rank
from reports import wording
from reports.formats.report import Value
from reports.status import FacilityStatus, Snapshot
from reports.status.commitments import NO_COMMITMENT, Commitment
from reports.status.ed_notes import EdNote, list_ed_notes
from reports.status.readings import FacilityReadings
from reports.status.rules import find_bad_news
from reports.status.verdicts import Verdict, ed_verdict, judge_reading, shown_count


@dataclass
class ReadingSummary:
    """This interprets one reading of a facility in the light of its other readings."""

    facility: FacilityStatus
    readings: FacilityReadings
    key: str
    never_offered: bool

    @cached_property
    def verdict(self) -> Verdict:
        return judge_reading(self.readings, self.key)

    @property
    def value(self) -> Value:
        return self.readings.get(self.key)

    @property
    def stale(self) -> bool:
        return self.verdict.stale

    @property
    def is_old(self) -> bool:
        """Return whether the reading is stale itself, even if its bad news still decides."""
        return self.readings.is_stale(self.key)

    @property
    def at(self) -> datetime:
        return datetime.fromisoformat(self.value["at"])

    @property
    def label(self) -> str:
        return wording.label_of(self.key, self.value)

    @property
    def tone(self) -> str:
        """Return a class of status.css."""
        if self.stale:
            return "stale"
        return "plain" if self.never_offered else self.verdict.tone or "plain"

    @property
    def severity(self) -> int:
        """Return the severity, for sorting. A stale problem ranks as high as a fresh one."""
        return 0 if self.never_offered else severity_rank(self.verdict.tone)

    @property
    def is_trouble(self) -> bool:
        """Return whether the reading itself is bad news of any age, or a fresh limit."""
        if self.never_offered:
            return False
        if find_bad_news(self.key, self.value):
            return True
        tone = wording.reading_tone(self.key, self.value)
        return tone == "unknown" or (severity_rank(tone) > 0 and not self.is_old)

    @property
    def word(self) -> str:
        word = self.verdict.word or _("Reported")
        if not self.stale:
            return _("Not offered") if self.never_offered else word
        if self.severity or self.verdict.tone == "unknown":
            return _("Last said: %(word)s") % {"word": word}
        return _("Stale")

    @property
    def reason(self) -> str:
        return self.verdict.why or wording.reason_of(self.readings.get(self.verdict.key))

    @property
    def until(self) -> datetime | None:
        """Return the reported end of the diversion or the advisory that decides, if it has one."""
        return self.readings.end_of(self.verdict.key)

    @property
    def text(self) -> str:
        if self.never_offered:
            text = _("Not offered")
        elif self.verdict.key != self.key:
            text = "; ".join(filter(None, [self.verdict.word, self.reason]))
        else:
            text = wording.reading_text(self.key, self.readings.get_left(self.key))
        return _("Stale. Last said: %(text)s") % {"text": text} if self.stale else text

    @property
    def free(self) -> int | None:
        return self.readings.free_beds(self.key)

    @property
    def count(self) -> int | None:
        return shown_count(self.readings, self.key)


class EdSummary(ReadingSummary):
    """This summarizes a whole emergency department, under the key of the deciding reading."""

    @cached_property
    def verdict(self) -> Verdict:
        return ed_verdict(self.readings) or judge_reading(self.readings, self.key)

    @property
    def until(self) -> datetime | None:
        """Return when the ED's wording ends, which for a suspended diversion is the suspension."""
        ed, suspension = self.readings.ed(), self.readings.suspension
        return suspension.ends_at if suspension and ed.suspended else ed.until


class FacilitySummary:
    """This gives the overview pages a summary of each reading of one facility."""

    def __init__(
        self,
        facility: FacilityStatus,
        is_never_offered: NeverOffered,
        moment: datetime,
        commitment: Commitment = NO_COMMITMENT,
    ) -> None:
        self.facility, self._is_never_offered = facility, is_never_offered
        self.readings = FacilityReadings.of(facility, moment, commitment)

    @property
    def reported_at(self) -> datetime | None:
        time = self.facility.reported_at
        return datetime.fromisoformat(time) if time else None

    @cached_property
    def department(self) -> EdSummary | None:
        key = self.readings.ed().key
        return EdSummary(self.facility, self.readings, key, never_offered=False) if key else None

    @property
    def ed_notes(self) -> list[EdNote]:
        return list_ed_notes(self.readings)

    def get(self, key: str) -> ReadingSummary | None:
        return self.summarize(key) if key in self.readings else None

    def list_readings(self, *prefixes: str) -> list[ReadingSummary]:
        """Return the readings whose keys start with a prefix, in the vocabulary's order."""
        keys = [key for key in self.readings.values if key.startswith(prefixes)]
        return [self.summarize(key) for key in sorted(keys, key=display_position)]

    def summarize(self, key: str) -> ReadingSummary:
        """Return the summary for a key, even if only its parts were reported."""
        never_offered = self._is_never_offered(self.facility.id, key, self.readings.values)
        return ReadingSummary(self.facility, self.readings, key, never_offered)


def summarize_facilities(
    snapshot: Snapshot,
    is_never_offered: NeverOffered,
    moment: datetime,
    commitments: Mapping[str, Commitment] | None = None,
) -> list[FacilitySummary]:
    """Return the facilities of a snapshot that was taken for `moment`, by name."""
    facilities = sorted(snapshot.facilities, key=lambda facility: facility.name.casefold())
    claimed = commitments or {}
    return [
        FacilitySummary(facility, is_never_offered, moment, claimed.get(facility.id, NO_COMMITMENT))
        for facility in facilities
    ]
