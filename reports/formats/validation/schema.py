"""Load XML schemas, and check an element against one.

xmlschema is slow to import, so it is imported only when it is used.
"""

import warnings
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from reports.formats.markup import Element
from reports.formats.report import Finding
from reports.formats.translation import gettext as _

from .content import explain_attributes, explain_value
from .structure import explain_children

if TYPE_CHECKING:
    from xmlschema import XMLSchema


class SchemaError(Exception):
    """A schema cannot be used."""


def load_schema(path: Path) -> "XMLSchema":
    """Load a schema, or raise `SchemaError`. It may import only local files."""
    import xmlschema

    if not path.is_file():
        raise SchemaError(_("%(path)s cannot be opened: there is no such file.") % {"path": path})
    try:
        with warnings.catch_warnings(action="ignore"):
            # Without fallbacks, no namespace in a document can make it load another file.
            return xmlschema.XMLSchema(str(path.resolve()), allow="local", use_fallback=False)
    except (xmlschema.XMLSchemaException, SyntaxError, OSError) as error:
        cause = str(getattr(error, "message", error)).partition("\n")[0].rstrip(".:")
        message = _(
            "%(path)s is not a usable schema: %(cause)s. Its imports must be local files."
        ) % {"path": path, "cause": cause}
        raise SchemaError(message) from None


@cache
def load_bundled_schema(name: str) -> "XMLSchema":
    return load_schema(Path(__file__).with_name("schemas") / f"{name}.xsd")


def check_against_schema(
    root: Element, schema: "XMLSchema", *, any_case: bool = False
) -> Iterator[Finding]:
    """Yield a finding for each schema error.

    With `any_case`, a listed value in another letter case is only a warning.
    """
    from xmlschema import XMLSchemaChildrenValidationError
    from xmlschema.validators import XsdAnyAttribute, XsdAttributeGroup

    declarations: dict[Any, Any] = {}

    def remember(element: Any, declaration: Any) -> bool:
        declarations[element] = declaration
        return False

    explained = set()
    source = cast(Any, root)  # xmlschema takes lxml's elements, though its types do not say so.
    for error in schema.iter_errors(source, use_location_hints=False, validation_hook=remember):
        element = root if error.elem is None else cast(Element, error.elem)
        declaration: Any = declarations.get(element)
        if isinstance(error, XMLSchemaChildrenValidationError):
            if element not in explained:
                explained.add(element)
                yield from explain_children(element, declaration.type.content, error)
        elif isinstance(error.validator, XsdAttributeGroup | XsdAnyAttribute):
            yield from explain_attributes(element, declaration, error)
        else:
            yield explain_value(element, declaration, error, any_case=any_case)
