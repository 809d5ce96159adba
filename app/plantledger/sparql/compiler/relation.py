"""A multiset of solutions as SQL, with one column for each variable that it may bind."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache, partial
from itertools import count
from typing import TypeAlias

from plantledger.sparql import expressions as ex
from plantledger.sparql.algebra import SortKey, Variable
from plantledger.sparql.compiler.arrays import MOST_ROWS, Arrays, Searchable

RANK = "?.rank"
"""Numbers the solutions of a sorted relation."""

Lookup: TypeAlias = Callable[[Collection[Variable], float], str]

_FRESH = count(1)


def fresh(purpose: str) -> Variable:
    """A variable that occurs nowhere else."""
    return f"?.{purpose}-{next(_FRESH)}"


@lru_cache(maxsize=4096)
def name(variable: Variable) -> str:
    """The variable's column. SQL ignores case, so all but small letters and digits are escaped."""
    plain = "abcdefghijklmnopqrstuvwxyz0123456789"
    return "v_" + "".join(c if c in plain else f"_{ord(c):x}_" for c in variable[1:])


@dataclass(frozen=True)
class Column:
    """How a variable is held. NULL is unbound."""

    certain: bool = True
    """Bound in every solution."""
    kind: ex.Kind | None = None
    """The kind of a computed value, or None for the id of a term."""
    resource: bool = False
    """Never a literal."""
    local: bool = False
    """May have negative ids, which stand for terms that the ledger lacks."""


class Form(Enum):
    TABLE = auto()
    """Its rows are stored, and `rows` is exact."""
    SCAN = auto()
    """The matches of one triple pattern, which are as cheap to read again as a table."""
    QUERY = auto()
    """Not run yet."""


@dataclass(frozen=True)
class Relation:
    """In an f-string it is a table or a bracketed query. A variable with no column is unbound."""

    sql: str | Arrays
    columns: Mapping[Variable, Column]
    rows: float
    form: Form = Form.QUERY
    lookup: Lookup | None = None
    """Other SQL for a scan, for when it is joined on some variables with a few rows."""
    indexed: Searchable | None = None
    """The same rows of a scan, in memory. They may have more columns."""

    @classmethod
    def of(cls, arrays: Arrays, columns: Mapping[Variable, Column]) -> "Relation":
        return cls(arrays, columns, arrays.size, Form.TABLE)

    def __str__(self) -> str:
        return str(self.sql)

    @property
    def searchable(self) -> Searchable | None:
        return self.sql if isinstance(self.sql, Arrays) else self.indexed

    def arrays(self) -> Arrays | None:
        """Its rows, if they are in memory and are not too many."""
        if isinstance(self.sql, Arrays):
            return self.sql
        whole = self.indexed.whole() if self.indexed and self.rows <= MOST_ROWS else None
        return whole and whole.renamed({name(v): name(v) for v in self.columns})

    def renamed(self, names: Mapping[Variable, Variable]) -> "Relation":
        """A relation with the keys of `names`, each with the values of another variable."""
        columns = {new: self.columns[old] for new, old in names.items()}
        if isinstance(self.sql, Arrays):
            arrays = self.sql.renamed({name(new): name(old) for new, old in names.items()})
            return Relation.of(arrays, columns)
        values = select_list({new: name(old) for new, old in names.items()})
        return Relation(f"(SELECT {values} FROM {self})", columns, self.rows, self.form)

    @property
    def is_empty(self) -> bool:
        return self.form is Form.TABLE and not self.rows

    @property
    def certain(self) -> set[Variable]:
        return {variable for variable, column in self.columns.items() if column.certain}

    def keeping(self, variables: Collection[Variable]) -> dict[Variable, Column]:
        return {v: column for v, column in self.columns.items() if v in variables}

    def project(self, variables: Collection[Variable], *, distinct: bool = False) -> "Relation":
        kept = self.keeping(variables)
        distinct = distinct and not self.is_empty
        if len(kept) == len(self.columns) and not distinct:
            return self
        if distinct and not kept:
            return Relation(f"(SELECT {listed(())} FROM {self} LIMIT 1)", {}, min(self.rows, 1))
        if distinct and len(kept) <= 2 and (arrays := self.project(kept).arrays()):
            return Relation.of(arrays.distinct(), kept)
        if distinct:
            return Relation(f"(SELECT DISTINCT {listed(kept)} FROM {self})", kept, self.rows)
        projected = self.renamed({variable: variable for variable in kept})
        lookup = self.lookup and partial(_projected, self.lookup, listed(kept))
        return replace(projected, lookup=lookup, indexed=self.indexed)


def _projected(lookup: Lookup, columns: str, keys: Collection[Variable], rows: float) -> str:
    return f"(SELECT {columns} FROM {lookup(keys, rows)})"


def listed(variables: Iterable[Variable], table: str = "") -> str:
    """A select list of the variables' columns."""
    return select_list({v: f"{table}.{name(v)}" if table else name(v) for v in variables})


def select_list(values: Mapping[Variable, str]) -> str:
    """Gives each variable an SQL expression. SQL has no empty list, so that gets a filler."""
    items = (sql if sql == name(v) else f"{sql} AS {name(v)}" for v, sql in values.items())
    return ", ".join(items) or "true AS unit"


UNIT = Relation("(SELECT true AS unit)", {}, 1, Form.TABLE)
"""One solution that binds nothing."""
EMPTY = Relation("(SELECT true AS unit WHERE false)", {}, 0, Form.TABLE)


@dataclass(frozen=True)
class Need:
    """What the rest of the query wants of a pattern. The pattern is free to give more."""

    variables: frozenset[Variable]
    distinct: bool = False
    """Repeats of a solution make no difference."""
    seeds: tuple[Relation, ...] = ()
    """A solution is of use only if it is compatible with some row of each of these tables."""
    first: int | None = None
    """Only so many solutions are of use: the first by `order`, or else any."""
    order: tuple[SortKey, ...] = ()

    def seed_of(self, variable: Variable) -> Relation | None:
        """The smallest seed that has an id for the variable in every row."""
        seeds = (
            s for s in self.seeds if variable in s.certain and s.columns[variable].kind is None
        )
        return min(seeds, key=lambda seed: seed.rows, default=None)
