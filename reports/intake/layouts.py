"""Save a source's layouts, and find those that may serve it."""

import hashlib
from collections.abc import Iterator

import msgspec
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _
from msgspec.structs import replace

from accounts.models import Role
from facilities.access import reach_of
from facilities.models import Sequence
from reports.formats.sheets.layout import Layout
from reports.formats.sheets.layout_choice import fold_headings, select_columns
from reports.models import ColumnMapping, Feed, SavedLayout, Source


@transaction.atomic
def save_layout(source: Source, layout: Layout) -> SavedLayout:
    """Save a layout for its headings, in place of the source's earlier one for them.

    A site admin's layout serves the whole site, and replaces any other that did.
    """
    if not (headings := fold_headings(layout.headings)):
        raise ValueError(_("A layout is saved for its headings, and this one has none."))
    digest = hashlib.sha256("\n".join(sorted(headings)).encode()).hexdigest()
    site_wide = source.user is not None and reach_of(source.user, Role.ADMIN).site
    replaced = Q(source=source) | Q(site_wide=True) if site_wide else Q(source=source)
    Sequence.lock()
    SavedLayout.objects.filter(replaced, headings_digest=digest).delete()
    return SavedLayout.objects.create(
        source=source,
        headings_digest=digest,
        layout=msgspec.to_builtins(layout),
        site_wide=site_wide,
    )


@transaction.atomic
def delete_layout(row: SavedLayout) -> None:
    """Delete a saved layout, and its source's choices for single headings that would stand in."""
    choices = ColumnMapping.objects.filter(source=row.source_id)
    targets = {choice.heading: choice.target for choice in choices}
    choices.filter(heading__in=select_columns(targets, row.layout["headings"])).delete()
    row.delete()


def iterate_layouts(source: Source) -> Iterator[Layout]:
    """Yield the layouts that may serve a source: its own, then the site's, the latest first.

    Choices for single headings come last, as one layout without headings. The source's own choices
    also outrank the columns of a site-wide layout. No query is made until a layout is asked for.
    """
    serving = Q(source=source.pk) | Q(site_wide=True)
    choices = ColumnMapping.objects.filter(serving, is_migrated=False).order_by("pk")
    own = {choice.heading: choice.target for choice in choices if choice.source_id == source.pk}
    rows = SavedLayout.objects.filter(serving)
    for row in sorted(rows, key=lambda row: (row.source_id == source.pk, row.pk), reverse=True):
        layout = load_saved_layout(row)
        if row.source_id != source.pk:
            layout = replace(layout, columns=layout.columns | select_columns(own, layout.headings))
        yield layout
    if choices:
        targets = {choice.heading: choice.target for choice in choices} | own
        yield Layout(name="Earlier column choices", columns=targets)


def load_saved_layout(row: SavedLayout) -> Layout:
    """Return a saved layout, with a name that a receipt can call it by."""
    return replace(msgspec.convert(row.layout, Layout), name=str(row))


def load_feed_layout(feed: Feed) -> Layout | None:
    """Return the layout that a feed is read with, or `None` if it has none of its own."""
    if feed.layout is None:
        return None
    layout = msgspec.convert(feed.layout, Layout)
    return replace(layout, name=layout.name or feed.source.name)
