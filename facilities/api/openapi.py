"""Extend drf-spectacular so that it can describe this API in OpenAPI.

A view that responds with a msgspec struct needs one line: `@extend_schema(responses=Receipt)`.
"""

import re
from typing import Any

import msgspec
from drf_spectacular import openapi
from drf_spectacular.extensions import OpenApiSerializerExtension
from drf_spectacular.plumbing import ComponentIdentity, ResolvedComponent

_ERROR_RESPONSE = {
    "description": "What is wrong: a `detail`, or messages under the name of each field.",
    "content": {
        "application/json": {
            "schema": {"type": "object", "properties": {"detail": {"type": "string"}}}
        }
    },
}

_PUBLISHED_NAMES = {
    "HistoryResponse": "History",
    "NearestResponse": "Nearest",
    "PlannedAssignment": "Assignment",
    "SkippedFacility": "PassedOver",
}
"""These structs keep their first names in the schema, since generated clients use them."""


class AutoSchema(openapi.AutoSchema):
    """Add the common 4XX error response to every operation."""

    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            operation["responses"].setdefault("4XX", _ERROR_RESPONSE)
        return operation


class StructExtension(OpenApiSerializerExtension):  # type: ignore[no-untyped-call]
    """Describe msgspec structs in the schema. Defining this class registers it."""

    target_class = "msgspec.Struct"
    match_subclasses = True

    def get_name(self, auto_schema: openapi.AutoSchema, direction: str) -> str:
        return self._name

    def get_identity(self, auto_schema: openapi.AutoSchema, direction: str) -> ComponentIdentity:
        """Identify a struct by its name, since it may be one answer and a part of another."""
        return _identify(self._name)

    def map_serializer(self, auto_schema: openapi.AutoSchema, direction: str) -> dict[str, Any]:
        _, parts = msgspec.json.schema_components(
            [self._struct], ref_template="#/components/schemas/{name}"
        )
        parts = msgspec.json.decode(_use_published_names(msgspec.json.encode(parts).decode()))
        root_schema: dict[str, Any] = parts.pop(self._name)
        for name, schema in parts.items():
            part = ResolvedComponent(name, "schemas", schema, _identify(name))  # type: ignore[no-untyped-call]
            auto_schema.registry.register_on_missing(part)
        return root_schema

    @property
    def _name(self) -> str:
        return _use_published_names(self._struct.__name__)

    @property
    def _struct(self) -> type:
        # A struct that needs no arguments arrives as an instance.
        return self.target if isinstance(self.target, type) else type(self.target)


def _use_published_names(text: str) -> str:
    return re.sub(r"\w+", lambda word: _PUBLISHED_NAMES.get(word[0], word[0]), text)


def _identify(name: str) -> ComponentIdentity:
    return ComponentIdentity(name)  # type: ignore[no-untyped-call]


def without_trailing_slashes(endpoints: list[tuple[Any, ...]]) -> list[tuple[Any, ...]]:
    """Strip the optional trailing slash from each documented path."""
    return [(path.rstrip("/"), *rest) for path, *rest in endpoints]
