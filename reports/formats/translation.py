"""Translate findings without importing Django. The reports app supplies its catalogue.

The names are those that `makemessages` looks for.
"""

from collections.abc import Callable

_translate: Callable[[str], str] = str


def set_translator(translate: Callable[[str], str]) -> None:
    """Choose the function that translates messages. Until then, they stay in English."""
    global _translate
    _translate = translate


def gettext(text: str) -> str:
    """Return a message in the active language."""
    return _translate(text)


def gettext_noop(text: str) -> str:
    """Mark text for `makemessages`; it is translated where it is shown."""
    return text
