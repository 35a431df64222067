"""Choose a document's layout by its headings, and check that a given layout still fits them."""

from collections.abc import Callable, Iterable, Sequence

from msgspec.structs import replace

from reports.formats.findings import Findings, UnreadableError, quote
from reports.formats.spelling import fold_text
from reports.formats.translation import gettext as _

from . import columns
from .layout import Layout
from .table import Table

HeadingFinder = Callable[[Layout], list[str]]
"""This returns the headings that a document has, if its header is where a layout says."""

_MAX_LISTED = 8


def fold_headings(headings: Iterable[str]) -> frozenset[str]:
    """Return the set of headings by which a layout is chosen. Empty headings do not count."""
    return frozenset(map(fold_text, headings)) - {""}


def choose_layout(layouts: Iterable[Layout], find_headings: HeadingFinder) -> Layout | None:
    """Return the first layout that was made for the document's set of headings.

    A layout without headings serves any document that has one of its columns.
    """
    for layout in layouts:
        if layout.headings:
            if fitting := locate_header(layout, find_headings):
                return fitting
        elif present := select_columns(layout.columns, find_headings(layout)):
            return replace(layout, columns=present)
    return None


def locate_header(layout: Layout, find_headings: HeadingFinder) -> Layout | None:
    """Return the layout if the document has its headings, on its header line or on another.

    A title that gains a line moves the header, and leaves the table as it was.
    """
    wanted = fold_headings(layout.headings)
    for candidate in (layout, replace(layout, header_line=None)):
        if fold_headings(find_headings(candidate)) == wanted:
            return candidate
    return None


def select_columns(targets: dict[str, str], headings: Iterable[str]) -> dict[str, str]:
    """Return the targets of those columns that are among the headings."""
    present = fold_headings(headings)
    return {heading: target for heading, target in targets.items() if fold_text(heading) in present}


def check_headings(
    layout: Layout, headings: Sequence[str], tables: Sequence[Table], findings: Findings
) -> None:
    """Refuse a document whose headings have changed so that a given layout could misread it.

    That is so if a column that the layout reads is gone, or a new one holds a figure: "Available"
    means something else once "Ventilators total" stands beside it. Other new columns get a warning.
    """
    reshaped = [heading for table in tables for heading in table.headings]
    used = [heading for heading, target in layout.columns.items() if target != columns.IGNORE]
    missing = subtract_headings([*used, *layout.measure_columns], [*headings, *reshaped])
    # Where the file's headings are the names of facilities, they may come and go.
    if not layout.headings or layout.shape == "facility_columns":
        if missing:
            raise _build_refusal(missing, subtract_headings(reshaped, layout.columns))
        return
    gone, new = (
        subtract_headings(layout.headings, headings),
        subtract_headings(headings, layout.headings),
    )
    # With no heading gone, what is missing is a bed type or measure that has no row today.
    if (gone and missing) or any(_may_mislead(columns.target_for(one), layout) for one in new):
        raise _build_refusal(gone, new)
    if new:
        message = _("it has headings that its layout lacks: %(new)s; update the layout.") % {
            "new": _list(new)
        }
        findings.add("warning", "new-headings", message)


def subtract_headings(headings: Iterable[str], others: Iterable[str]) -> list[str]:
    """Return the headings that are not among the others, whatever their case and spacing."""
    known = fold_headings(others) | {""}
    return [heading for heading in dict.fromkeys(headings) if fold_text(heading) not in known]


def _may_mislead(target: str, layout: Layout) -> bool:
    """Return whether a new column holds a figure, or a status that the layout reads elsewhere."""
    field = columns.field_for(target)
    is_rival = field is not None and field.type != "text" and target in layout.columns.values()
    return is_rival or columns.is_number(target)


def _build_refusal(gone: list[str], new: list[str]) -> UnreadableError:
    changes = [f"{label}: {_list(part)}." for label, part in (("Gone", gone), ("New", new)) if part]
    message = _(
        "its headings are not those of its layout. "
        "%(names)s Update the layout, or restore the headings."
    ) % {"names": " ".join(changes)}
    return UnreadableError("changed-headings", message)


def _list(headings: list[str]) -> str:
    listed = ", ".join(map(quote, headings[:_MAX_LISTED]))
    rest = len(headings) - _MAX_LISTED
    return (
        _("%(listed)s and %(rest)s more") % {"listed": listed, "rest": f"{rest:,}"}
        if rest > 0
        else listed
    )
