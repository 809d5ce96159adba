"""The results of subexpressions in SQL, and the conditions under which they are right."""

from dataclasses import dataclass, field
from typing import TypeAlias

from plantledger.ledger import sql_text
from plantledger.rdf.terms import Term
from plantledger.relational import expressions as term_sql
from plantledger.sparql.expressions.scope import Value

ALWAYS, NEVER = "true", "false"
NO_TAG = "''"


class NotNativeError(Exception):
    """SQL cannot compute this expression, or it would take too much SQL."""


@dataclass(frozen=True)
class Text:
    """A string. `tag` is the SQL for `@en` or the like, or for an empty text."""

    sql: str
    tag: str = NO_TAG


@dataclass(frozen=True)
class Numeric:
    """A number, whose type may differ from row to row.

    Where `is_double` holds, its value is `double`. Elsewhere it is `exact`, a DECIMAL with `scale`
    places, and `double` is that value promoted. Either may overflow, so both must go inside TRY.
    """

    exact: str
    scale: int
    double: str
    is_double: str = NEVER
    is_integer: str = NEVER


Operand: TypeAlias = Term | Value | Text | Numeric
"""A term is a constant."""


@dataclass
class Guards:
    """Collects the conditions that the parts of an expression put on a row."""

    written: bool
    required: dict[str, None] = field(default_factory=dict)
    assumed: dict[str, None] = field(default_factory=dict)
    partial: bool = False
    """Whether a NULL may mean that SQL does not know, rather than an error."""

    def require(self, condition: str) -> None:
        """The expression is an error unless this holds. It must not rest on an assumption."""
        self.required[condition] = None

    def assume(self, condition: str = ALWAYS) -> None:
        """The SQL is right only if this holds, and if it gives a value."""
        self.assumed[condition] = None
        self.partial = True

    def around(self, sql: str) -> str:
        """NULL unless all the conditions hold."""
        return when(all_of(*self.required, *self.assumed), sql)


def all_of(*conditions: str) -> str:
    return _joined(conditions, " AND ", neutral=ALWAYS, decisive=NEVER)


def any_of(*conditions: str) -> str:
    return _joined(conditions, " OR ", neutral=NEVER, decisive=ALWAYS)


def _joined(conditions: tuple[str, ...], operator: str, neutral: str, decisive: str) -> str:
    distinct = [each for each in dict.fromkeys(conditions) if each != neutral] or [neutral]
    if decisive in distinct:
        return decisive
    return distinct[0] if len(distinct) == 1 else f"({operator.join(distinct)})"


def when(condition: str, then: str, otherwise: str = "NULL") -> str:
    if condition in (ALWAYS, NEVER):
        return then if condition == ALWAYS else otherwise
    return f"CASE WHEN {condition} THEN {then} ELSE {otherwise} END"


def first_of(*alternatives: str) -> str:
    return alternatives[0] if len(alternatives) == 1 else f"coalesce({', '.join(alternatives)})"


def literal_pattern(lexical: str, *datatypes: Term) -> str:
    """A regular expression for the N-Triples text of literals."""
    return rf'"{lexical}"\^\^({"|".join(datatypes)})'.replace("www.w3.org", r"www\.w3\.org")


def matches(text: str, *patterns: str) -> str:
    return f"regexp_full_match({text}, {sql_text('|'.join(patterns))})"


def is_typed(text: str) -> str:
    """Whether a term is a literal other than a string."""
    return f"({term_sql.is_literal(text)} AND ends_with({text}, '>'))"
