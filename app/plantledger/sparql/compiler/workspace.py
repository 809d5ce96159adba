"""The state of one query: its temporary tables, its plan, and the terms that the ledger lacks."""

import json
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from plantledger.ledger import TempTable
from plantledger.rdf.terms import Term, is_literal
from plantledger.relational import TERMS, canonical
from plantledger.sparql import expressions as ex
from plantledger.sparql.algebra import Variable
from plantledger.sparql.compiler.arrays import MOST_ROWS, Arrays
from plantledger.sparql.compiler.plan import Plan, Step
from plantledger.sparql.compiler.relation import (
    EMPTY,
    UNIT,
    Column,
    Form,
    Relation,
    name,
)
from plantledger.sparql.compiler.source import Source
from plantledger.sparql.compiler.wording import Described, describe

# A relation that is expected to be larger is streamed into the next step rather than stored.
_LARGEST_TABLE = 10_000_000
# But only through so many steps, since DuckDB limits the depth of a query.
_LONGEST_STREAM = 20


class Workspace:
    """A term that the ledger lacks gets a negative id here, so that every join is on ids."""

    def __init__(
        self, source: Source, options: ex.Options, plan: Plan | None, prefixes: Mapping[str, str]
    ) -> None:
        self.source = source
        self.db = source.db
        self.options = options
        self.plan = plan
        self.local_terms: dict[int, Term] = {}
        self._prefixes = prefixes
        self._depth = 0
        self._ids: dict[Term, int] = {}
        self._local_ids: dict[Term, int] = {}
        self._local_table: TempTable | None = None

    def table(self, select: str, parameters: Sequence[object] = ()) -> TempTable:
        return self.db.materialize("solutions", select, parameters)

    def store(self, relation: Relation) -> Relation:
        """Run it, if that has not been done."""
        if relation.form is Form.TABLE:
            return relation
        if arrays := relation.arrays() or self._fetched(relation):
            return Relation.of(arrays, relation.columns)
        table = self.table(f"FROM {relation}")
        return Relation(str(table), relation.columns, table.size, Form.TABLE)

    def settle(self, relation: Relation) -> Relation:
        """Make it the input of another step, which DuckDB must not merge with what came before."""
        if relation.form is not Form.QUERY:
            return relation
        if relation.rows > _LARGEST_TABLE and str(relation).count("OFFSET 0") < _LONGEST_STREAM:
            return replace(relation, sql=f"(FROM {relation} OFFSET 0)")
        return self.store(relation)

    def step(self, operation: str, subject: Described, run: Callable[[], Relation]) -> Relation:
        """Run a step, and if a plan is wanted, count its rows and time it."""
        if self.plan is None:
            return run()
        step = Step(self._depth, operation, describe(subject, self._prefixes))
        self.plan.steps.append(step)
        start = time.perf_counter()
        self._depth += 1
        relation = self.settle(run())
        self._depth -= 1
        is_counted = relation.form is Form.TABLE
        step.rows = int(relation.rows if is_counted else self._count(relation))
        step.seconds = round(time.perf_counter() - start, 6)
        return relation

    @contextmanager
    def unplanned(self) -> Iterator[None]:
        """For steps that would mean nothing to the query's author."""
        plan, self.plan = self.plan, None
        try:
            yield
        finally:
            self.plan = plan

    def ids(self, terms: Collection[Term]) -> Mapping[Term, int]:
        """A mapping with at least these terms."""
        if missing := [term for term in terms if term not in self._ids]:
            for term, id in self.source.ids(missing).items():
                self._ids[term] = id or self._local_id(self.source.shown(term))
        return self._ids

    def id(self, term: Term) -> int:
        return self._ids.get(term) or self.ids([term])[term]

    def values(
        self, variables: Sequence[Variable], rows: Sequence[Sequence[Term | None]]
    ) -> Relation:
        """A relation with these rows."""
        if not rows:
            return EMPTY
        if not variables:
            return replace(
                UNIT, sql=f"(SELECT true AS unit FROM range({len(rows)}))", rows=len(rows)
            )
        known = self.ids({term for row in rows for term in row if term})
        columns, lists = {}, {}
        for variable, terms in zip(variables, zip(*rows, strict=True), strict=True):
            ids = lists[name(variable)] = [known[term] if term else None for term in terms]
            columns[variable] = Column(
                certain=all(terms),
                resource=not any(term and is_literal(term) for term in terms),
                local=any(id and id < 0 for id in ids),
            )
        return Relation.of(Arrays.listed(self.db, lists, len(rows)), columns)

    def identify(self, relation: Relation, variables: Iterable[Variable]) -> Relation:
        """Hold these variables as ids, if they are computed values."""
        for variable in variables:
            column = relation.columns.get(variable)
            if column is None or column.kind is None:
                continue
            relation = self.store(relation)
            term = ex.Value(name(variable), column.kind).term
            found = self.db.column(f"SELECT DISTINCT {term} FROM {relation}")
            terms = [each for each in found if each]
            known = self.ids(terms)
            ids = [known[each] for each in terms]
            select = f"""(
                SELECT r.* REPLACE (id AS {name(variable)})
                FROM {relation} r LEFT JOIN {self._terms_table(ids, terms)} ON text = {term}
            )"""
            held = Column(len(terms) == len(found), local=any(id < 0 for id in ids))
            relation = self.store(Relation(select, {**relation.columns, variable: held}, 1))
        return relation

    def terms(self, ids: Sequence[int | None]) -> list[Term | None]:
        """Each id's term, as a result shows it."""
        local = self.local_terms
        texts = self.source.texts({id for id in set(ids) if id and id > 0})
        return [(texts[id] if id > 0 else local[id]) if id else None for id in ids]

    def decoding(self, id: str, column: Column, alias: str) -> tuple[str, str]:
        """The joins that find the term of an id column, and the SQL for its text."""
        join = "JOIN" if column.certain and not column.local else "LEFT JOIN"
        tables = [(join, TERMS)]
        if column.local:
            tables.append(("LEFT JOIN", self._locals()))
        if not column.resource and self.source.has_other_forms:
            tables.append(("LEFT JOIN", str(canonical.FORMS)))
        aliases = [f"{alias}_{number}" for number in range(len(tables))]
        joins = (
            f"{how} {table} {each} ON {each}.id = {id}"
            for (how, table), each in zip(tables, aliases, strict=True)
        )
        return " ".join(joins), f"coalesce({', '.join(f'{each}.text' for each in aliases[::-1])})"

    def _fetched(self, relation: Relation) -> Arrays | None:
        """Its rows, if they are few and only ids, so that the next join can use the index."""
        kinds = {column.kind for column in relation.columns.values()}
        if self.source.default.indexed and kinds == {None} and relation.rows <= MOST_ROWS:
            return Arrays.fetched(self.db, relation, [*map(name, relation.columns)])
        return None

    def _count(self, relation: Relation) -> int:
        return self.db.count(f"SELECT count(*) FROM {relation}")

    def _local_id(self, term: Term) -> int:
        id = self._local_ids.setdefault(term, -len(self._local_ids) - 1)
        self.local_terms[id] = term
        return id

    def _locals(self) -> str:
        if self._local_table is None or self._local_table.size < len(self.local_terms):
            self._local_table = self._terms_table([*self.local_terms], [*self.local_terms.values()])
        return str(self._local_table)

    def _terms_table(self, ids: list[int], terms: list[Term]) -> TempTable:
        select = "SELECT unnest(?::JSON::INTEGER[]) AS id, unnest(?::JSON::VARCHAR[]) AS text"
        return self.table(select, [json.dumps(ids), json.dumps(terms)])
