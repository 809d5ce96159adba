"""The operations of SPARQL 1.1 Update, as values. A graph of None is the default graph."""

from dataclasses import dataclass
from typing import TypeAlias

from plantledger.rdf.terms import Term
from plantledger.sparql.algebra import DatasetClause, Select

# Subject, predicate, object, graph. A variable is `?name`.
Pattern: TypeAlias = tuple[Term, Term, Term, Term | None]

ANY: Term = "<urn:plantledger:any>"


@dataclass(frozen=True)
class Modify:
    """INSERT and DELETE in all their forms.

    With no `where`, the patterns are plain data, but a deleted object may be `ANY`.
    """

    delete: tuple[Pattern, ...] = ()
    insert: tuple[Pattern, ...] = ()
    dataset: DatasetClause | None = None
    where: Select | None = None
    """It projects the variables of the patterns."""


@dataclass(frozen=True)
class Load:
    url: str
    graph: Term | None
    silent: bool


@dataclass(frozen=True)
class Clear:
    """CLEAR and DROP, which are alike because an empty graph is not kept."""

    target: Term  # Or DEFAULT, NAMED or ALL.


@dataclass(frozen=True)
class Create:
    graph: Term
    silent: bool


@dataclass(frozen=True)
class Transfer:
    verb: str  # ADD, COPY or MOVE.
    source: Term | None
    target: Term | None
    silent: bool


Operation: TypeAlias = Modify | Load | Clear | Create | Transfer
