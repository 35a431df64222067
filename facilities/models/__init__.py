"""Define the registry's models."""

from .audit import AuditEntry
from .bounce import Bounce
from .contact import Contact
from .facility import Facility, FacilityQuerySet, Identifier, MergedFacility
from .grant import Grant
from .invitation import Invitation
from .new_account import NewAccount
from .region import Region, RegionTree
from .sequence import Sequence
from .suspension import Suspension

__all__ = [
    "AuditEntry",
    "Bounce",
    "Contact",
    "Facility",
    "FacilityQuerySet",
    "Grant",
    "Identifier",
    "Invitation",
    "MergedFacility",
    "NewAccount",
    "Region",
    "RegionTree",
    "Sequence",
    "Suspension",
]
