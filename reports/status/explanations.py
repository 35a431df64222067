"""Put what `FacilityReadings` finds into words, so that every screen gives the same reason."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from reports import wording
from reports.formats.report import Value

from .readings import Barrier, FacilityReadings, ServiceStatus
from .rules import is_service
from .traffic import TRAFFIC, traffic_word

STATUS_WORDS = {
    "closed": gettext_noop("Closed"),
    "evacuating": gettext_noop("Evacuating"),
    "lockdown": gettext_noop("Locked down"),
    "quarantine": gettext_noop("Under quarantine"),
    "full": gettext_noop("Full"),
}


def explain_barrier(readings: FacilityReadings, barrier: Barrier) -> str:
    """Return a barrier in words, with its reason: "Diversion (CT down)"."""
    return with_reason(readings, barrier.key, barrier_label(readings, barrier))


def barrier_label(readings: FacilityReadings, barrier: Barrier) -> str:
    """Return a barrier in a few words: "Evacuating", "Burn unit: not available"."""
    code, key = barrier
    value = readings.get(key)
    words = {"need": wording.reading_subject(key, value), "words": value.get("unrecognized")}
    if code == "unrecognized":
        return _("%(need)s: “%(words)s” is not understood") % words
    if code == "not_accepting":
        return _("%(need)s: not accepting patients") % words
    if code == "service_down" and readings.has_expired(key):
        return _("%(need)s: diversion expired, unconfirmed") % words
    if code == "service_down" and (end := readings.end_of(key)):
        words["time"] = wording.time_text(end, year=False)
        return _("%(need)s: diversion until %(time)s") % words
    if code == "service_down":
        return _("%(need)s: not available") % words
    if code == "full" and is_service(key):
        return _("%(need)s: no capacity") % words
    if code == "full" and key.startswith("beds."):
        return _("%(need)s: none free") % words
    status = value.get("status", "")
    if key == TRAFFIC and status == "closed":
        return traffic_word(status, expired=readings.has_expired(key))
    if status in STATUS_WORDS:
        return _(STATUS_WORDS[status])
    return condition_label(readings, key)


def condition_label(readings: FacilityReadings, key: str) -> str:
    """Return a reading's label and how well it is doing: "Dialysis: Limited"."""
    value = readings.get(key)
    # A status such as "Open" must not hide the colour that contradicts it.
    verdict: Value = {name: value[name] for name in ("ok", "colour") if name in value}
    is_contradicted = value.get("status") in ("normal", "advisory") and verdict
    headline = wording.headline_of(key, verdict if is_contradicted else value)
    return f"{wording.label_of(key, value)}: {headline.text}"


def explain_partial(readings: FacilityReadings, key: str, service: ServiceStatus) -> str:
    """Return which parts of a service work, or, if the whole was reported up, which do not."""
    is_whole_up = not service.key.startswith(f"{key}.")
    parts = service.down if is_whole_up else service.working
    words = {
        "service": wording.label_of(key, readings.get(key)),
        "parts": ", ".join(wording.label_of(part, readings.get(part)) for part in parts),
    }
    if is_whole_up:
        return _("%(service)s in part: without %(parts)s") % words
    return _("%(service)s in part: only %(parts)s") % words


def with_reason(readings: FacilityReadings, key: str, text: str) -> str:
    """Add a reading's own reason to a text, and say so if the reading is stale."""
    if reason := wording.reason_of(readings.get(key)):
        text = f"{text} ({reason})"
    return _("Last said: %(word)s") % {"word": text} if readings.is_stale(key) else text
