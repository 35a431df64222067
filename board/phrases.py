"""Provide the words with which the board's scripts describe diversions, crowding and ambulances."""

from django.utils.translation import gettext as _

from reports.status.crowding import LEVEL_WORDS
from reports.status.ed_notes import CROWDING_TONES, PHRASES
from reports.status.traffic import traffic_word


def ed_phrases() -> dict[str, str]:
    """Return the phrases of `notes.js` and `suspensions.js`, in the user's language."""
    return {
        **{name: _(phrase) for name, phrase in PHRASES.items()},
        "diversionSuspended": traffic_word("advisory", expired=False, suspended=True),
        "diversionUntil": _("Diversion until {time}"),
        "suspendedIn": _("Diversions are suspended in {regions} until {time}."),
        "suspendedEverywhere": _("Diversions are suspended across the site until {time}."),
        "moreRegions": _("{count} more regions"),
        "suspensionReason": _("Reason: {reason}"),
    }


def crowding_levels() -> dict[str, dict[str, str]]:
    """Return the tone and the label of each crowding level."""
    return {
        level: {"tone": CROWDING_TONES[level], "label": str(word)}
        for level, word in LEVEL_WORDS.items()
    }
