"""Define the counter that orders every change to what the board shows."""

from django.db import models


class Sequence(models.Model):
    """This single row is the site's change counter and its write lock.

    A transaction that advances it holds the lock until commit, so writes are serialised on
    PostgreSQL as on SQLite. Two reports therefore cannot create one facility twice. Numbers also
    commit in order, so a reader can ask for every change after the last one it saw.
    """

    value = models.BigIntegerField(default=0)
    last_edit = models.BigIntegerField(db_default=0)
    """This numbers the latest change that did more than add reports, such as a facility's edit."""

    def __str__(self) -> str:
        return str(self.value)

    @classmethod
    def current(cls) -> int:
        """Return the number of the latest change."""
        return cls.objects.values_list("value", flat=True).first() or 0

    @classmethod
    def lock(cls) -> int:
        """Take the write lock, and return the number of the latest change.

        Call this in a transaction, before reading what to change.
        """
        return cls.objects.select_for_update().get_or_create(pk=1)[0].value

    @classmethod
    def advance(cls, *, only_reports: bool = False) -> int:
        """Take the write lock, and return a new sequence number for this change.

        Pass `only_reports` if the change leaves the registry as it is.
        """
        number = cls.lock() + 1
        cls.objects.update(
            value=number, last_edit=models.F("last_edit") if only_reports else number
        )
        return number
