"""List the static files that the offline pages load."""

import hashlib
import posixpath
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from django.contrib.staticfiles import finders
from django.templatetags.static import static

# The templates name these. What they import is found from them.
_ENTRY_POINTS = (
    "favicon.svg",
    "css/base.css",
    "css/dispatch.css",
    "css/entry.css",
    "css/hospital.css",
    "css/offline.css",
    "js/ages.js",
    "js/entry/main.js",
    "js/entry/unsent.js",
    "js/hospital/main.js",
    "js/incidents/alarm.js",
    "js/offline/copy.js",
    "js/offline/visit.js",
)
_IMPORT = re.compile(r'(?:\bfrom |\bimport |@import url\()"([^"]+\.(?:js|css))"')


class Assets(NamedTuple):
    urls: list[str]
    version: str
    """This changes with the content of any file, which makes devices fetch them all again."""


@cache
def find_assets() -> Assets:
    """Return the files that a device must keep, with every script and stylesheet they import."""
    contents: dict[str, str] = {}
    pending = list(_ENTRY_POINTS)
    while pending:
        name = pending.pop()
        if name not in contents:
            contents[name] = Path(str(finders.find(name))).read_text(encoding="utf-8")
            folder = posixpath.dirname(name)
            pending += [
                posixpath.normpath(posixpath.join(folder, imported))
                for imported in _IMPORT.findall(contents[name])
            ]
    names = sorted(contents)
    digest = hashlib.sha256("".join(name + contents[name] for name in names).encode())
    return Assets([static(name) for name in names], digest.hexdigest()[:16])
