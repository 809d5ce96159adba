"""How a computed value is held in SQL, and what an expression needs to know of its variables."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Protocol

from plantledger.ledger import sql_text
from plantledger.rdf.terms import XSD, Term
from plantledger.rdf.values import FALSE, TRUE
from plantledger.relational import expressions as term_sql
from plantledger.sparql.algebra import Variable
from plantledger.sparql.expressions.exact.evaluator import Options

FEW_ROWS = 200
"""Python computes this many rows in less time than DuckDB takes to plan the native SQL."""


class Kind(Enum):
    """What is known of a value before the query runs. It decides the column's SQL type."""

    TERM = auto()
    """Any term, as N-Triples text."""
    RESOURCE = auto()
    """An IRI or a blank node, as N-Triples text."""
    STRING = auto()
    """The text of an xsd:string."""
    INTEGER = auto()
    """An xsd:integer that fits a BIGINT."""
    BOOLEAN = auto()


@dataclass(frozen=True)
class Value:
    """An SQL expression, which is NULL for an error or an unbound variable."""

    sql: str
    kind: Kind = Kind.TERM

    @classmethod
    def of_term(cls, text: str, kind: Kind) -> "Value":
        """The inverse of `term`, for a term that is known to be of this kind."""
        readings = {
            Kind.STRING: f"json_extract_string({text}, '$')",
            Kind.INTEGER: f"TRY_CAST({term_sql.plain_lexical(text)} AS BIGINT)",
            Kind.BOOLEAN: f"({text} = {sql_text(TRUE)})",
        }
        return cls(readings.get(kind, text), kind)

    @property
    def term(self) -> str:
        """The SQL for its N-Triples text."""
        match self.kind:
            case Kind.STRING:
                return term_sql.quoted(self.sql)
            case Kind.INTEGER:
                return term_sql.typed(self.sql, sql_text(XSD.integer))
            case Kind.BOOLEAN:
                return f"[{sql_text(FALSE)}, {sql_text(TRUE)}][({self.sql})::INTEGER + 1]"
        return self.sql

    def at(self, column: str) -> "Value":
        """The same value, once it is in a column."""
        return replace(self, sql=column)


UNBOUND = Value("CAST(NULL AS VARCHAR)")


class Scope(Protocol):
    """The variables of the rows for which an expression is computed."""

    @property
    def options(self) -> Options: ...

    @property
    def variables(self) -> Collection[Variable]: ...

    @property
    def rows(self) -> float:
        """How many there are, or infinity if that is not known."""

    def value(self, variable: Variable) -> Value | None:
        """None if it is never bound. This is asked only when an id will not do."""

    def id(self, variable: Variable) -> str | None:
        """The column of its id, if it has one. Equal terms have equal ids."""

    def is_resource(self, variable: Variable) -> bool:
        """Whether it is known not to be a literal."""

    def id_of(self, term: Term) -> int:
        """0 for a term that is not stored."""


@dataclass(frozen=True)
class ValueScope:
    """Variables that are all computed values, over those of an `outer` scope, if any."""

    options: Options
    values: Mapping[Variable, Value] = field(default_factory=dict)
    outer: Scope | None = None

    @property
    def variables(self) -> Collection[Variable]:
        return self.outer.variables if self.outer else self.values

    @property
    def rows(self) -> float:
        return self.outer.rows if self.outer else math.inf

    def value(self, variable: Variable) -> Value | None:
        return self.values.get(variable) or (self.outer.value(variable) if self.outer else None)

    def id(self, variable: Variable) -> str | None:
        return self.outer.id(variable) if self.outer and variable not in self.values else None

    def is_resource(self, variable: Variable) -> bool:
        return bool(self.outer and variable not in self.values and self.outer.is_resource(variable))

    def id_of(self, term: Term) -> int:
        return self.outer.id_of(term) if self.outer else 0
