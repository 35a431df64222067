"""Track which of a facility's data has been written, so that the rest is reported as lost."""

from typing import Any

from reports.formats.findings import Findings
from reports.formats.have.barred_beds import withhold_free_beds
from reports.formats.marks import exercise, unread
from reports.formats.report import FacilityReport, Value
from reports.formats.times import choose_single_time
from reports.formats.translation import gettext as _
from reports.formats.translation import gettext_noop
from reports.formats.unrecognized import UNRECOGNIZED
from reports.formats.vocabulary import name_for

_NO_ROOM = gettext_noop(
    "it has no value, and the remarks are too short to name it; a receiver may keep its own"
)
_REMARKS_KEPT = 100


def _count_reserved_characters(readings: dict[str, Value]) -> int:
    """Return how many characters of the remarks to keep for the exercise mark and their start."""
    own = readings.get("remarks", {}).get("text", "")[:_REMARKS_KEPT]
    return len(f"{exercise.SENTENCE}\n\n{own}")


class OutgoingFacility:
    """Holds one facility's report while it is written.

    A writer pops each field that it writes, and then calls `warn_of_unwritten`.
    """

    def __init__(
        self, report: FacilityReport, version: str, findings: Findings, longest_text: int
    ) -> None:
        self.report, self.facility = report, report.facility
        self.version, self.findings = version, findings
        self.time, readings, self._stale = choose_single_time(report)
        self.unread = unread.collect_words(readings)
        room = longest_text - _count_reserved_characters(readings)
        self._note = unread.build_note(readings, room) if self.unread else {}
        for key in self.unread:
            readings[key] = unread.strip_good_news(key, readings[key])
            del readings[key][UNRECOGNIZED]
        self.readings = {key: dict(value) for key, value in readings.items()}
        self.details: dict[str, Any] = dict(report.facility.details)
        self.given = dict(readings)
        """These are the readings to be written, as they were before any field was popped."""
        self._original_readings = readings
        if self._note:
            self._prepend_to_remarks(unread.write_note(self._note))
        # The mark is needed inside an envelope too, since a router may pass on the payload alone.
        if report.exercise:
            self._prepend_to_remarks(exercise.SENTENCE)

    def _prepend_to_remarks(self, mark: str) -> None:
        """Put a mark first, where a limit on the length of a text cannot cut it off."""
        text = self.readings.setdefault("remarks", {}).get("text")
        self._original_readings.setdefault("remarks", {})
        self.override_fields("remarks", {"text": f"{mark}\n{text}" if text else mark})

    def get_unwritten(self, key: str) -> Value:
        """Return the unwritten fields of a reading. Pop each field as it is written."""
        return self.readings.get(key, {})

    def override_fields(self, key: str, fields: Value) -> None:
        """Set these fields as if the report had given them."""
        self.readings[key].update(fields)
        self._original_readings[key] = self._original_readings[key] | fields

    def withhold_barred_beds(self, key: str) -> None:
        """Give beds that are not accepting no free count, since many receivers read only that."""
        if (value := self.readings[key]).get("accepting") is False:
            self.override_fields(key, withhold_free_beds(value))

    def warn_left_out(self, why: str) -> None:
        """Warn that the whole facility was left out of the document."""
        message = _("it was left out, since %(why)s.") % {"why": why}
        self.findings.add("warning", "left-out", message, facility=self.facility.label)

    def warn_not_carried(self, what: str) -> None:
        """Warn that this version of HAVE cannot carry something."""
        self.findings.add(
            "warning",
            "not-carried",
            _("%(version)s cannot carry %(what)s.") % {"version": self.version, "what": what},
        )

    def warn_incomplete(self, key: str, required: str) -> None:
        """Warn that a reading is left out for lack of something that the standard requires."""
        if self.readings.pop(key, None):
            message = _("%(reading)s was left out, since %(version)s requires %(required)s.") % {
                "reading": name_for(key),
                "version": self.version,
                "required": required,
            }
            self.findings.add("warning", "not-known", message)

    def note_not_known(self, what: str, instead: str) -> None:
        """Note that the standard requires something that is not known, and what was written."""
        message = _("%(version)s requires %(what)s, which is not known; %(instead)s.") % {
            "version": self.version,
            "what": what,
            "instead": instead,
        }
        self.findings.add("note", "not-known", message)

    def warn_of_unwritten(self) -> None:
        """Add a finding for everything in the report that was not written."""
        for key, words in self.unread.items():
            outcome = (
                unread.describe_note_outcome(_("the remarks")) if key in self._note else _(_NO_ROOM)
            )
            unread.warn_of_words(self.report, {key: words}, self.findings, outcome)
        for key, rest in self.readings.items():
            if rest == self._original_readings[key] and key not in self.unread:
                self.warn_not_carried(name_for(key))
            elif rest:
                self.warn_not_carried(name_for(key, rest))
        if self.facility.closed:
            self.warn_not_carried(_("that a facility is permanently closed"))
        if self.details:
            self.warn_not_carried(
                _("these details of a facility: %(names)s")
                % {"names": ", ".join(sorted(self.details))}
            )
        if None in self.report.readings.values():
            self.warn_not_carried(_("the withdrawal of a reading"))
        if self._stale:
            message = _("Stale readings were left out, since %(version)s has one time for all.") % {
                "version": self.version
            }
            self.findings.add("warning", "stale", message)
        times = (self.report.times.get(key, self.time) for key in self.readings)
        if self.time and any(time != self.time for time in times):
            message = _("%(version)s has one time for a facility, so the oldest was given.") % {
                "version": self.version
            }
            self.findings.add("note", "one-time", message)
