"""Make senders' text safe to store, and turn their names for readings into our keys."""

import re
import unicodedata
from difflib import get_close_matches
from functools import lru_cache

from .limits import MAX_KEY
from .vocabulary import TERMS

_BREAKS = re.compile("\r\n|[\r\v\f\x85\u2028\u2029]")
_SPACES = re.compile("[\t\xa0\u202f]")
_TERMINAL_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_ILLEGAL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]")
_WORD_START = re.compile(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"[^\W_]+")
_ACCENT = re.compile("[\u0300-\u036f]")


def clean(text: str) -> str:
    """Return the text trimmed, and with no control character except the line break."""
    if not text.isprintable():
        text = _SPACES.sub(" ", _BREAKS.sub("\n", _TERMINAL_COLOUR.sub("", text)))
        text = _ILLEGAL.sub("", text)
    return unicodedata.normalize("NFC", text).strip()


def one_line(text: str) -> str:
    """Return the text cleaned, with each run of white space replaced by one space."""
    plain = text.isascii() and text.isprintable()
    return " ".join((text if plain else clean(text)).split())


def fold_text(text: str) -> str:
    """Return a heading or a word without its case and spacing."""
    return "".join(text.casefold().split())


def squash(text: str) -> str:
    """Reduce text to lower-case letters and digits: `Level 2` and `level_2` give `level2`."""
    return "".join(_WORD.findall(unicodedata.normalize("NFKC", text).lower()))


def snake(text: str) -> str:
    """Convert text to snake case: `AdultICU` gives `adult_icu`."""
    plain = unicodedata.normalize("NFC", _ACCENT.sub("", unicodedata.normalize("NFKD", text)))
    return "_".join(_WORD.findall(_WORD_START.sub(" ", plain).lower()))


_DECLARED = {tuple(map(squash, key.split("."))): key for key in TERMS}


def normalise_key(text: str) -> str:
    """Return a key in our spelling, whatever its letter case, or "" if it cannot be a key."""
    if text in TERMS:
        return text
    return _respell_key(text) if len(text) <= MAX_KEY else ""


@lru_cache(maxsize=4096)
def suggest_key(key: str) -> str:
    """Return the declared key that a sender's key may be a typo for, or "" if there is none."""
    parent, _, last = key.rpartition(".")
    siblings = [other.rpartition(".")[2] for other in TERMS if other.rpartition(".")[0] == parent]
    close = [] if key in TERMS else get_close_matches(last, siblings, n=1, cutoff=0.9)
    return f"{parent}.{close[0]}" if close else ""


@lru_cache(maxsize=4096)
def _respell_key(text: str) -> str:
    parts = [snake(part) for part in text.split(".")]
    squashed = tuple(map(squash, parts))
    for length in range(len(parts), 0, -1):
        if declared := _DECLARED.get(squashed[:length]):
            parts[:length] = [declared]
            break
    key = ".".join(parts)
    return key if all(parts) and len(key) <= MAX_KEY else ""
