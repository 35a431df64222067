"""Define the models for report sources, received documents and the status derived from them."""

from .derived import Change, KeySet, Status
from .entry import Entry
from .feed import Feed
from .heartbeat import Heartbeat
from .layout import SavedLayout
from .link import ReportLink
from .received import Document, HeldReport, Report
from .relayed import RelayedReading
from .repeated import RepeatedRestrictions
from .source import LocalId, Source
from .terms import OwnTerm
from .undo import LastPoll, RegistryChange, Retraction
from .upload import ColumnMapping, Upload

__all__ = [
    "Change",
    "ColumnMapping",
    "Document",
    "Entry",
    "Feed",
    "Heartbeat",
    "HeldReport",
    "KeySet",
    "LastPoll",
    "LocalId",
    "OwnTerm",
    "RegistryChange",
    "RelayedReading",
    "RepeatedRestrictions",
    "Report",
    "ReportLink",
    "Retraction",
    "SavedLayout",
    "Source",
    "Status",
    "Upload",
]
