"""Parses a constraint's query, and refuses what pre-binding forbids (SHACL, appendix A)."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from plantledger.errors import InputError, TooDeepError
from plantledger.rdf.paths import PropertyPath, path_text
from plantledger.rdf.terms import Term
from plantledger.sparql import expressions
from plantledger.sparql.algebra import (
    Bgp,
    Exists,
    Extend,
    Filter,
    Minus,
    Query,
    Select,
    Service,
    Values,
    Variable,
)
from plantledger.sparql.syntax import Context, parse_query, query_form
from plantledger.sparql.syntax.tokens import replace_variable, tokenize
from plantledger.sparql.traversal import mentioned, walk

THIS, VALUE, SHAPES_GRAPH = "?this", "?value", "?shapesGraph"

_BANNED = {Minus: "MINUS", Values: "VALUES", Service: "SERVICE"}


@dataclass(frozen=True, eq=False)
class PreboundQuery:
    select: Select
    is_ask: bool

    @property
    def bound(self) -> tuple[Variable, ...]:
        """The variables whose values differ from one node to the next."""
        return (THIS, VALUE) if self.is_ask else (THIS,)

    @property
    def failures(self) -> Select:
        """A query with a solution for each violation. That of an ASK is to have no solution."""
        if not self.is_ask:
            return self.select
        return Select(Filter(Bgp(), Exists(self.select, negated=True)), (), ())

    @cached_property
    def variables(self) -> frozenset[Variable]:
        return frozenset(mentioned(self.select))


def variable_for(predicate: Term) -> str:
    """A parameter's variable is the local name of its path."""
    return re.split(r"[^\w\-.]", predicate[1:-1])[-1].lstrip("0123456789-.")


def read_query(
    text: str,
    form: str,
    context: Context,
    path: PropertyPath | None,
    parameters: Collection[str],
    max_depth: int,
) -> PreboundQuery:
    """Raises ValueError, with the end of a sentence, for a query that SHACL does not allow."""
    if path is not None:
        text = replace_variable(text, "PATH", path_text(path))
    if query_form(text) != form:
        raise ValueError(f"must be one {form} query")
    query = _parsed(text, context, max_depth)
    if query.dataset:
        raise ValueError("may not use FROM")
    prebound = PreboundQuery(query.select, form == "ASK")
    fixed = {*prebound.bound, SHAPES_GRAPH, "?currentShape", *(f"?{name}" for name in parameters)}
    # The outermost `*` takes in the pre-bound variables, whatever the patterns bind.
    exempt = query.select if prebound.is_ask or _selects_all(text, query) else None
    for part in walk(query):
        if keyword := _BANNED.get(type(part)):
            raise ValueError(f"may not use {keyword}")
        if isinstance(part, Extend) and part.variable in fixed:
            raise ValueError(f"may not assign ${part.variable[1:]}, which is pre-bound")
    for select in (part for part in walk(query) if isinstance(part, Select)):
        if select is not exempt and (missing := set(prebound.bound) - set(select.variables)):
            raise ValueError(f"must return ${min(missing)[1:]} from each SELECT")
    return prebound


def _parsed(text: str, context: Context, max_depth: int) -> Query:
    try:
        query = parse_query(text, context, max_depth)
        expressions.check(Exists(query.select))
    except (InputError, TooDeepError) as error:
        place = error.place
        where = f" (line {place.line}, column {place.column})" if place and place.line else ""
        raise ValueError(f"cannot be run: {error.message}{where}") from None
    return query


def _selects_all(text: str, query: Query) -> bool:
    return next(token for kind, token in tokenize(text[query.offset :]) if kind != "word") == "*"
