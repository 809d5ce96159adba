"""The way in: from a query's algebra to its solutions, as terms or as SQL."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any, TypeAlias

from plantledger.rdf.paths import predicates
from plantledger.rdf.terms import PREFIXES, XSD, Term
from plantledger.relational import canonical
from plantledger.sparql import expressions as ex
from plantledger.sparql.algebra import Call, PathPattern, Select, TriplePattern, Values, Variable
from plantledger.sparql.compiler import patterns
from plantledger.sparql.compiler.arrays import Arrays
from plantledger.sparql.compiler.context import Context, Parameters
from plantledger.sparql.compiler.joins import semi_join, tightened
from plantledger.sparql.compiler.plan import Plan
from plantledger.sparql.compiler.relation import (
    EMPTY,
    RANK,
    Column,
    Form,
    Need,
    Relation,
    name,
    select_list,
)
from plantledger.sparql.compiler.source import Source
from plantledger.sparql.compiler.workspace import Workspace
from plantledger.sparql.synonyms import visible_to
from plantledger.sparql.traversal import walk

Solution: TypeAlias = tuple[Term | None, ...]

# How many solutions are held in memory: with computed strings, and without.
_FEW, _MANY = 200, 100_000


class Solutions:
    """A query's answer, whose last step runs when it is read. Read it in one way, once."""

    def __init__(self, work: Workspace, relation: Relation, variables: Sequence[Variable]) -> None:
        self.variables = tuple(variables)
        self.plan = work.plan
        self._work = work
        self._relation = relation
        self._order = f"ORDER BY r.{name(RANK)}" if RANK in relation.columns else ""

    @cached_property
    def sql(self) -> str:
        """A query with a column of terms for each variable, named `c0`, `c1` and so on."""
        relation = self._work.settle(self._relation)
        joins, texts = [], []
        for number, variable in enumerate(self.variables):
            text = self._held(relation, variable)
            if (column := relation.columns.get(variable)) and column.kind is None:
                clause, text = self._work.decoding(text, column, f"term{number}")
                joins.append(clause)
            texts.append(f"{text}::VARCHAR AS c{number}")
        order = "" if relation.is_empty else self._order
        return f"SELECT {', '.join(texts) or 'true'} FROM {relation} r {' '.join(joins)} {order}"

    def rows(self) -> Iterator[Solution]:
        for batch in self.batches():
            yield from batch

    def batches(self) -> Iterator[list[Solution]]:
        """The solutions in order, some at a time. Run no other statement until the last."""
        db, kinds = self._work.db, {column.kind for column in self._relation.columns.values()}
        at_once = _FEW if kinds - {None, ex.Kind.INTEGER, ex.Kind.BOOLEAN} else _MANY
        if at_once == _FEW:  # A computed string may be long, so count before fetching.
            self._relation = self._work.settle(self._relation)
        if (relation := self._relation).is_empty:
            return
        if relation.rows < at_once and (arrays := relation.arrays()):
            if RANK in relation.columns:
                arrays = arrays.taken(arrays.columns[name(RANK)].argsort())
            yield self._decoded([self._listed(arrays, v) for v in self.variables], arrays.size)
            return
        if relation.form is not Form.TABLE or relation.rows < at_once:
            held = ", ".join(self._held(relation, variable) for variable in self.variables)
            select = f"SELECT {held or 'true'} FROM {relation} r {self._order}"
            if len(rows := list(islice(db.stream(select), at_once))) < at_once:
                yield self._decoded(list(zip(*rows, strict=True)), len(rows))
                return
        # Too many to hold. Looking up terms would end the stream, so SQL decodes them.
        stream = db.stream(self.sql, at_once=_FEW)
        while batch := list(islice(stream, _FEW)):
            yield batch if self.variables else [()] * len(batch)

    @staticmethod
    def _held(relation: Relation, variable: Variable) -> str:
        """SQL for the variable's id, or for its term if it is a computed value."""
        if (column := relation.columns.get(variable)) is None:
            return "NULL"
        held = f"r.{name(variable)}"
        return held if column.kind is None else f"({ex.Value(held, column.kind).term})"

    def _listed(self, arrays: Arrays, variable: Variable) -> Sequence[int | Term | None]:
        """What `_held` would give for each row."""
        if (column := self._relation.columns.get(variable)) is None:
            return [None] * arrays.size
        values = arrays.values(name(variable))
        if column.kind is None:
            return values
        return [None if count is None else f'"{count}"^^{XSD.integer}' for count in values]

    def _decoded(self, columns: list[Any], size: int) -> list[Solution]:
        if not size or not self.variables:
            return [()] * size
        held = [self._relation.columns.get(variable) for variable in self.variables]
        encoded = {at: column for at, column in enumerate(held) if column and column.kind is None}
        local = self._work.local_terms
        ids = set().union(*(columns[at] for at in encoded)).difference(local, [None])
        texts = self._work.source.texts(ids)
        for at, column in encoded.items():
            if column.local:
                columns[at] = [local.get(id) or texts.get(id) for id in columns[at]]
            else:
                columns[at] = map(texts.get, columns[at])
        return list(zip(*columns, strict=True))


def compile_select(
    select: Select,
    source: Source,
    *,
    bindings: Mapping[Variable, Term] | None = None,
    table: tuple[object, Mapping[Variable, str]] | None = None,
    options: ex.Options | None = None,
    plan: bool = False,
    prefixes: Mapping[str, str] = PREFIXES,
) -> Solutions:
    """Run all of a query but its last step.

    `bindings` gives variables their values throughout the query. So does each row of `table`, which
    is a table of ids with the column of each variable; its variables join the projection.
    With `plan`, every step is run and measured, and is described with `prefixes`.
    """
    options = replace(options or ex.Options(), written=source.written)
    names = visible_to(select, (bindings or {}).values(), lambda: source.synonyms_in_use)
    source = source.with_synonyms(names)
    work = Workspace(source, options, Plan() if plan else None, prefixes)
    work.ids(_checked_constants(select))
    select = ex.with_marked_solutions(select)
    given = [_given(work, *table)] if table else []
    if bindings:
        given.append(work.values(list(bindings), [list(bindings.values())]))
    variables = tuple(dict.fromkeys([*select.variables, *(table[1] if table else ())]))
    if any(each.is_empty for each in given):
        return Solutions(work, EMPTY, variables)
    parameters = tuple(Parameters.of(work, each, each.columns) for each in given)
    everywhere = frozenset(variable for each in given for variable in each.columns)
    context = Context(work, patterns.evaluate, parameters=parameters, everywhere=everywhere)
    relation = context.evaluate(select, Need(frozenset([*variables, RANK])))
    relation = context.supply(relation, everywhere)
    for each in parameters:
        relation = semi_join(work, relation, each.table.project(each.keys.values()))
    if plan:
        relation = work.step("SELECT", " ".join(variables), lambda: relation)
    return Solutions(work, relation, variables)


def _given(work: Workspace, table: object, columns: Mapping[Variable, str]) -> Relation:
    values = {variable: f"given.{column}" for variable, column in columns.items()}
    if work.source.has_twins:
        twin = f"(SELECT representative FROM {canonical.TWINS} twin WHERE twin.id = {{0}})"
        values = {v: f"coalesce({twin}, {{0}})".format(id) for v, id in values.items()}
    select = f"(SELECT DISTINCT {select_list(values)} FROM {table} given)"
    relation = work.store(Relation(select, dict.fromkeys(columns, Column(certain=False)), 1))
    return tightened(work, relation, columns)


def _checked_constants(select: Select) -> set[Term]:
    """The terms of the patterns, to look up at once. Refuses a call of an unknown function."""
    places: set[str] = set()
    for node in walk(select):
        if isinstance(node, TriplePattern):
            places.update((node.s, node.p, node.o))
        elif isinstance(node, PathPattern):
            places.update((node.s, *predicates(node.path), node.o))
        elif isinstance(node, Values):
            places.update(term for row in node.rows for term in row if term)
        elif isinstance(node, Call):
            ex.check(replace(node, arguments=("?_",) * len(node.arguments)))
    return {place for place in places if place[0] != "?"}
