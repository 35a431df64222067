"""Validate a document against its standard, and explain to the sender what to fix.

This serves the validator page and `haveboard validate`. Intake does not use it: an incoming
report's values are validated as they are read, in `reports.formats.builders`.
"""

from .schema import SchemaError, load_schema
from .verdict import Verdict, validate

__all__ = ["SchemaError", "Verdict", "load_schema", "validate"]
