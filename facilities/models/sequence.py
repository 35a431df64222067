"""Define the counter that orders every change to what the board shows."""

from django.db import connection, models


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
        # This and `advance` are in SQL because every report runs them, with all others waiting.
        for_update = "FOR UPDATE" if connection.features.has_select_for_update else ""
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT value FROM {cls._meta.db_table} WHERE id = 1 {for_update}")
            if row := cursor.fetchone():
                return int(row[0])
        return cls.objects.select_for_update().get_or_create(pk=1)[0].value

    @classmethod
    def advance(cls, *, only_reports: bool = False) -> int:
        """Take the write lock, and return a new sequence number for this change.

        Pass `only_reports` if the change leaves the registry as it is.
        """
        number = cls.lock() + 1
        last_edit = None if only_reports else number
        with connection.cursor() as cursor:
            cursor.execute(
                f"UPDATE {cls._meta.db_table} SET value = %s, last_edit = COALESCE(%s, last_edit)",
                [number, last_edit],
            )
        return number
