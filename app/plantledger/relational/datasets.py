"""The sets of triples that can be read: the closure, the asserted data, a graph, a past commit."""

from dataclasses import dataclass

from plantledger import ledger
from plantledger.ledger import Versioned


@dataclass(frozen=True)
class Dataset:
    """In an f-string it is a table whose columns `s`, `p` and `o` hold term ids.

    Asserted data also has `g`, and a triple stands there once for each graph that has it.
    """

    sql: str

    def __str__(self) -> str:
        return self.sql

    def where(self, condition: str, columns: str = "*") -> str:
        """A bracketed query for the rows that meet a condition."""
        return f"(SELECT {columns} FROM {self} WHERE {condition})"

    def plus(self, triples: object) -> "Dataset":
        """This dataset and the triples of another table, repeats included."""
        return Dataset(f"(SELECT s, p, o FROM {self} UNION ALL SELECT s, p, o FROM {triples})")

    def graph(self, id: int) -> "Dataset":
        """One graph of the asserted data."""
        return Dataset(self.where(f"g = {id}"))


@dataclass(frozen=True)
class VersionedDataset(Dataset):
    """A dataset as it stands now, with its history. `added` is the commit that added a row."""

    history: Versioned

    def at(self, commit: int) -> Dataset:
        """As it stood after a commit."""
        return Dataset(self.history.at(commit))

    def removed_by(self, commit: int) -> Dataset:
        """What one commit removed, even if it also added it again."""
        return Dataset(self.history.removed_by(commit))

    def gained(self, start: int, end: int) -> Dataset:
        """What held at commit `end` and not at `start`, whichever came first."""
        return Dataset(self.history.gained(start, end))

    def touched(self, start: int, end: int) -> Dataset:
        """What was added or removed between two commits, even to no effect or more than once."""
        return Dataset(self.history.touched(start, end))

    def events(self, condition: str) -> str:
        """A query for each addition and removal of a row that meets a condition.

        It has the row's columns, the commit's `number`, and whether the commit `adds` the row.
        """
        past = f"past_{self}"
        return " UNION ALL ".join(
            f"SELECT {self.history.columns}, {when} AS number, {when == 'added'} AS adds"
            f" FROM {table} WHERE {condition}"
            for table, when in ((self, "added"), (past, "added"), (past, "removed"))
        )


ASSERTED = VersionedDataset(ledger.QUADS.table, ledger.QUADS)
"""What users loaded."""
MODEL = VersionedDataset(ledger.MODEL.table, ledger.MODEL)
"""The axioms of the vocabularies that are switched on."""
GIVEN = Dataset("given")
"""The asserted data and the model: what reasoning starts from."""
CLOSURE = VersionedDataset(ledger.FACTS.table, ledger.FACTS)
"""What is given and all that follows from it, each triple once."""
COMMITS = "commits"
"""The log, to join on its column `number`. `ledger.Commit` lists the others."""
