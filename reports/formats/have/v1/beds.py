"""Read `BedCapacity`, whether it follows the order of the schema or of the standard's prose."""

from itertools import permutations

from reports.formats import values
from reports.formats.builders import ReportBuilder
from reports.formats.findings import quote
from reports.formats.have import dialects
from reports.formats.have.fields import ChoiceFiller, Filler, NumberFiller, TextFiller, fill_status
from reports.formats.have.names import ElementTable
from reports.formats.have.readings import add_comment, finish_reading, make_custom_key
from reports.formats.markup import Element, element_name, element_text, line_number
from reports.formats.report import Value
from reports.formats.spelling import snake, squash
from reports.formats.translation import gettext as _
from reports.formats.unrecognized import CONSEQUENCE, add_words
from reports.formats.vocabulary import name_for

BED_TYPES = {
    "AdultICU": "beds.adult_icu",
    "PediatricICU": "beds.pediatric_icu",
    "NeonatalICU": "beds.neonatal_icu",
    "EmergencyDepartment": "beds.emergency_department",
    "NurseryBeds": "beds.nursery",
    "MedicalSurgical": "beds.medical_surgical",
    "RehabLongTermCare": "beds.rehab_long_term_care",
    "Burn": "beds.burn",
    "Pediatrics": "beds.pediatrics",
    "AdultPsychiatric": "beds.adult_psychiatric",
    "PediatricPsychiatric": "beds.pediatric_psychiatric",
    "NegativeFlowIsolation": "beds.negative_flow_isolation",
    "OtherIsolation": "beds.other_isolation",
    "OperatingRooms": "beds.operating_rooms",
}
CAPACITY = ElementTable[Filler](
    {
        "CapacityStatus": ChoiceFiller(
            "accepting", {"Vacant/Available": True, "NotAvailable": False}, dialects.CAPACITY_STATUS
        ),
        "AvailableCount": NumberFiller("available", values.balance),
        "BaselineCount": NumberFiller("baseline"),
        "AdditionalCapacityCount24Hr": NumberFiller("surge_24h"),
        "AdditionalCapacityCount72Hr": NumberFiller("surge_72h"),
    },
    strays={"CommentText": TextFiller("comment")},
)

_TYPE, _SUB, _CAPACITY, _COMMENT = "BedType", "SubCategoryBedType", "Capacity", "CommentText"
_CHILDREN = ElementTable(
    {name: name for name in (_TYPE, _SUB, _CAPACITY, _COMMENT)},
    strays={name: name for name in CAPACITY.known},  # Sahana Eden leaves out Capacity.
)
_SPELLINGS = {
    "".join(words): key
    for name, key in (dialects.BED_TYPES | BED_TYPES).items()
    for words in permutations(snake(name).split("_"))
}
"""This maps each squashed name to its key, with the words in any order, as in "ICU Adult"."""
_STANDARD = {key: word for word, key in BED_TYPES.items()}


class _BedBlock:
    """Holds the children of one `BedCapacity`, in the order that they were written.

    A label is the key of a bed type or sub-category, or empty if it could not be read.
    """

    def __init__(self) -> None:
        self.labels: list[str] = []
        self.type = ""
        self.types = 0
        self.capacities: list[tuple[int, Value]] = []
        """Each capacity is paired with the number of labels before it."""
        self.comments: list[tuple[int, int, Element]] = []
        """Each comment is paired with the numbers of labels and of capacities before it."""


def read_beds(element: Element, builder: ReportBuilder) -> list[str]:
    """Add the readings of one `BedCapacity`, and return their keys."""
    children = _CHILDREN.match(element, builder)
    if len(children) == 2 and children[0][0] == _TYPE and children[1][0] == _CAPACITY:
        key = _read_type_key(children[0][1], builder)  # This is the usual, fast case.
        value = fill_status(children[1][1], CAPACITY, {}, builder)
        return finish_reading(key, value, builder, element) if key else []
    block = _read_block(children, builder)
    owners = _pair_capacities(block, element, builder)
    keys = []
    for key, (_place, value) in zip(owners, block.capacities, strict=True):
        if key:
            keys += finish_reading(key, value, builder, element)
    for labels, capacities, child in block.comments:
        follows_capacity = capacities and block.capacities[capacities - 1][0] == labels
        before = owners[capacities - 1 : capacities] if follows_capacity else []
        add_comment(
            before or block.labels[labels - 1 : labels],
            child,
            builder,
            about=name_for(block.type) or "Beds",
        )
    return keys


def _read_block(children: list[tuple[str, Element]], builder: ReportBuilder) -> _BedBlock:
    block = _BedBlock()
    for name, child in children:
        place = len(block.labels)
        if name == _TYPE:
            block.type = _read_type_key(child, builder)
            block.types += 1
            block.labels.append(block.type)
        elif name == _SUB and not element_text(child):
            builder.note("empty", name, line=line_number(child))
        elif name == _SUB:
            block.labels.append(_read_sub_category_key(block, child, builder))
        elif name == _CAPACITY:
            block.capacities.append((place, fill_status(child, CAPACITY, {}, builder)))
        elif name == _COMMENT:
            block.comments.append((place, len(block.capacities), child))
        else:
            if not block.capacities or block.capacities[-1][0] != place:
                block.capacities.append((place, {}))
            CAPACITY.known[name](child, block.capacities[-1][1], builder)
    return block


def _pair_capacities(block: _BedBlock, element: Element, builder: ReportBuilder) -> list[str]:
    """Return the key that each capacity belongs to, or an empty string where that is ambiguous."""
    labels, places = block.labels, [place for place, _ in block.capacities]
    if not places:
        return []
    if all(place == len(labels) for place in places):  # The schema's order.
        if len(places) == len(labels):
            return labels
        if block.types == 1 and len(places) == len(labels) - 1:
            return labels[1:]
        if block.types == 1 and len(places) == 1:
            return labels[:1]
    elif 0 not in places and len(set(places)) == len(places):
        builder.note("bed-order", line=line_number(element))
        return [labels[place - 1] for place in places]
    elif len(labels) == len(places) == 1:
        builder.note("bed-order", line=line_number(element))
        return labels
    message = _(
        "%(element)s has %(count)s Capacity, which cannot be paired with its %(other_count)s "
        "%(type)s and %(sub)s; give each its own Capacity. %(consequence)s."
    ) % {
        "element": element_name(element),
        "count": len(places),
        "other_count": len(labels),
        "type": _TYPE,
        "sub": _SUB,
        "consequence": _(CONSEQUENCE),
    }
    for key in filter(None, labels):
        if key not in builder.readings:
            value: Value = {}
            add_words(value, element_text(element))
            builder.put(key, value, line_number(element))
    builder.warn("unpaired", message, line_number(element))
    return [""] * len(places)


def _read_type_key(element: Element, builder: ReportBuilder) -> str:
    if key := BED_TYPES.get(element.text or ""):
        return key
    text, line = element_text(element), line_number(element)
    key = _SPELLINGS.get(squash(text)) or make_custom_key("beds", text, builder, element)
    if key in _STANDARD:
        builder.note("value-spelling", _TYPE, quote(element.text), quote(_STANDARD[key]), line=line)
    elif key:
        builder.note("own-value", _TYPE, quote(text), line=line)
    return key


def _read_sub_category_key(block: _BedBlock, element: Element, builder: ReportBuilder) -> str:
    if not block.types:
        advice = _("put its %(type)s before it") % {"type": _TYPE}
        builder.refuse(
            _("a %(sub)s with no type") % {"sub": _SUB},
            element_text(element),
            advice,
            line_number(element),
        )
    return block.type and make_custom_key(block.type, element_text(element), builder, element)
