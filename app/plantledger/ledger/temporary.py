"""Handles for temporary tables. Each table has a name of its own, and ends with its transaction."""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from plantledger.ledger.database import Database

_NUMBERS = count(1)


class TempTable:
    """In an f-string it is the table's name. It is true if it has been given any rows.

    The table exists once it is filled or declared. `purpose` starts its name, for reading plans.
    """

    def __init__(self, db: "Database", purpose: str) -> None:
        self.size = 0
        self._db = db
        db.has_temporary_tables = True
        self._name = f"{purpose}_{next(_NUMBERS)}"
        self._exists = False

    def __str__(self) -> str:
        return self._name

    def __bool__(self) -> bool:
        return self.size > 0

    def declare(self, columns: str) -> Self:
        """Make it an empty table with these column definitions."""
        self._db.execute(f"CREATE OR REPLACE TEMP TABLE {self} ({columns})")
        self.size, self._exists = 0, True
        return self

    def fill(self, select: str, parameters: Sequence[object] = ()) -> Self:
        """Replace its rows by those of a query, which may read the old ones."""
        self.size = self._db.count(f"CREATE OR REPLACE TEMP TABLE {self} AS {select}", parameters)
        self._exists = True
        return self

    def view(self, arrays: Mapping[str, object], size: int) -> Self:
        """Make it a read-only view with a column for each NumPy array."""
        self._db.connection.complete()  # An unread result would be in the way.
        self._db.connection.register(self._name, dict(arrays))
        self.size = size
        return self

    def append(self, select: str, parameters: Sequence[object] = ()) -> int:
        """Add the rows of a query, and count them."""
        if not self._exists:
            return self.fill(select, parameters).size
        added = self._db.count(f"INSERT INTO {self} {select}", parameters)
        self.size += added
        return added

    def drop(self) -> None:
        """Free its memory before the transaction ends."""
        self._db.execute(f"DROP TABLE IF EXISTS {self}")
        self.size, self._exists = 0, False
