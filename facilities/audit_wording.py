"""Describe audit log entries in the user's language.

The stored action is an English verb, and never changes.
"""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from .models import AuditEntry

SIGN_INS = {
    "signed in": _("%(actor)s signed in."),
    "failed to sign in as": _("Someone failed to sign in as %(name)s."),
}
ACCOUNTS = {
    "invited": _("%(actor)s invited %(name)s."),
    "sent a password link to": _("%(actor)s sent a password link to %(name)s."),
    "was shown a password link for": _("%(actor)s was shown a password link for %(name)s."),
    "chose a password": _("%(actor)s chose a password."),
    "turned on two-step sign-in": _("%(actor)s turned on two-step sign-in."),
    "turned off two-step sign-in": _("%(actor)s turned off two-step sign-in."),
    "reset two-step sign-in for": _("%(actor)s reset two-step sign-in for %(name)s."),
    "linked single sign-on": _("%(actor)s linked single sign-on."),
    "reset single sign-on for": _("%(actor)s reset single sign-on for %(name)s."),
    "made an API token for": _("%(actor)s made an API token for %(name)s."),
    "revoked an API token of": _("%(actor)s revoked an API token of %(name)s."),
}
CHANGES = {
    "added": _("%(actor)s added the %(kind)s “%(name)s”."),
    "changed": _("%(actor)s changed the %(kind)s “%(name)s”."),
    "deleted": _("%(actor)s deleted the %(kind)s “%(name)s”."),
    "moved": _("%(actor)s moved the %(kind)s “%(name)s”."),
    "retired": _("%(actor)s retired the %(kind)s “%(name)s”."),
    "restored": _("%(actor)s restored the %(kind)s “%(name)s”."),
    "imported": _("%(actor)s imported the %(kind)s “%(name)s”."),
    "voided": _("%(actor)s undid the %(kind)s “%(name)s”."),
    "corrected": _("%(actor)s corrected the %(kind)s “%(name)s”."),
    "dismissed": _("%(actor)s dismissed the %(kind)s “%(name)s”."),
    "started": _("%(actor)s started the %(kind)s “%(name)s”."),
    "replaced": _("%(actor)s replaced the %(kind)s “%(name)s”."),
    "lifted": _("%(actor)s lifted the %(kind)s “%(name)s”."),
    "made": _("%(actor)s made the %(kind)s “%(name)s”."),
    "revoked": _("%(actor)s revoked the %(kind)s “%(name)s”."),
    "changed the credentials of": _("%(actor)s changed the credentials of the feed “%(name)s”."),
    "matched held reports to": _("%(actor)s matched held reports to “%(name)s”."),
    "merged a duplicate into": _("%(actor)s merged a duplicate into “%(name)s”."),
}
BACKUPS = {
    "made a backup": _("%(actor)s made a backup."),
    "downloaded a backup": _("%(actor)s downloaded a backup."),
}
_SENTENCES = SIGN_INS | ACCOUNTS | CHANGES | BACKUPS
# These label the details that are not fields of the entry's subject.
_LABELS = {
    "address": _("network address"),
    "duplicate": _("duplicate"),
    "expires": _("expires"),
    "may_create": _("may add facilities"),
    "name in the report": _("name in the report"),
    "reason": _("reason"),
}


def describe_entry(entry: AuditEntry) -> str:
    """Return a translated sentence that says who did what."""
    if entry.action not in _SENTENCES:
        return str(entry)
    model = _get_subject_model(entry)
    return _SENTENCES[entry.action] % {
        "actor": entry.actor_name or gettext("The command line"),
        "kind": model._meta.verbose_name if model else entry.subject_type,
        "name": entry.subject,
    }


def list_changed_fields(entry: AuditEntry) -> Iterator[str]:
    """Yield a line for each value that was set, changed or removed."""
    before, after, model = entry.before or {}, entry.after or {}, _get_subject_model(entry)
    fields = {field.name: field.verbose_name for field in model._meta.fields} if model else {}
    labels: dict[str, Any] = {**_LABELS, **fields}
    for name in before | after:
        old, new = _format_value(before.get(name)), _format_value(after.get(name))
        if old == new:
            continue
        label = capfirst(labels.get(name, name.replace("_", " ")))
        if name in before and name in after:
            empty = gettext("empty")
            yield f"{label}: {old or empty} → {new or empty}"
        else:
            yield f"{label}: {old or new}"


def _format_value(value: object) -> str:
    if isinstance(value, bool):
        return gettext("yes") if value else gettext("no")
    return "" if value is None else str(value)


def _get_subject_model(entry: AuditEntry) -> type[Model] | None:
    try:
        return apps.get_model(entry.subject_type)
    except (LookupError, ValueError):
        return None
