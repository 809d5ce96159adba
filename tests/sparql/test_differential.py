"""Generated queries and data give what Oxigraph gives, or where it errs, what rdflib gives."""

import re
from collections import Counter
from contextlib import suppress
from random import Random

import pyoxigraph as ox
import pytest
import rdflib

from plantledger.ledger import QUADS, Ledger, stage_nquads
from plantledger.rdf.numbers import Number
from plantledger.rdf.terms import PREFIXES, from_rdflib, literal, to_rdflib
from plantledger.rdf.values import canonical_form, value_of
from plantledger.relational import layout
from plantledger.sparql.compiler import Source, SourceCache, compile_select
from plantledger.sparql.expressions import translation
from plantledger.sparql.syntax import parse_query
from tests.sparql.random_expressions import CONTEXT, GRAMMAR, ExpressionMaker, typed
from tests.sparql.test_patterns import NODES, PREDICATES, VARIABLES, Generator

LITERALS = {
    "N": [
        *typed("integer", "0 1 01 2 -3 12"),
        *typed("int", "2"),
        *typed("decimal", "1.0 2.50 -0.5"),
        *typed("double", "1e0 2.5 -1.25E2"),
        *typed("float", "0.5"),
    ],
    "S": [*map(literal, ("", "x", "ab", "Ab c", "7", 'é"\n')), '"ab"@en', '"ab"@EN', '"x"@de'],
    "T": [
        *typed("dateTime", "2020-01-01T00:00:00Z 2020-01-01T01:00:00+01:00 2019-03-04T05:06:07.50"),
        *typed("date", "2020-01-01 2021-02-03Z"),
    ],
    "C": typed("boolean", "true 0"),
}
LITERALS["A"] = [*NODES[:2], *(term for terms in LITERALS.values() for term in terms)]
# Neither of the others rounds a position in SUBSTR, or reads an escape in a replacement.
AGREED = GRAMMAR | {"S": re.sub(r"SUBSTR\([^;]*\{N\}\);|REPLACE\([^;]*\$0[^;]*;", "", GRAMMAR["S"])}

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


class QueryMaker(Generator):
    """Adds literals, expressions and aggregates to the generated patterns."""

    def element(self, depth):
        node, value = self.pick(VARIABLES), self.pick(["?x", "?y", self.pick(LITERALS["N"])])
        if self.random.random() < 0.25:
            return f"{node} <urn:{self.pick('NNST')}> {value} ."
        return super().element(depth)

    def query(self):
        function = self.pick(["COUNT", "SUM", "AVG", "MIN", "MAX"])
        # Which of 1 and 1.0 is the least is left open.
        argument = "?x * 1e0" if function in ("MIN", "MAX") else "?x"
        aggregate = f"({function}({self.pick(['', 'DISTINCT'])} {argument}) AS ?n)"
        head, tail = self.pick(
            [
                ("*", ""),
                ("DISTINCT ?a ?x", ""),
                (f"?a {aggregate}", "GROUP BY ?a"),
                (aggregate, ""),
                ("?b (COUNT(*) AS ?n)", "GROUP BY ?b HAVING (SUM(?x) > 2)"),
                ("?a (?x * 2 AS ?n)", "ORDER BY DESC(?x * 2e0) ?a DATATYPE(?x) LIMIT 5"),
            ]
        )
        test = self.pick(["", "", "FILTER(?x = ?y)", "FILTER(?x >= 1)", "FILTER(?x IN (1, 2.5))"])
        return f"SELECT {head} {{ ?a <urn:N> ?x . {self.group(2)[1:-1]} {test} }} {tail}"


class Engines:
    def __init__(self, ledger, nquads):
        self.ledger, self.cache = ledger, SourceCache()
        self.oxigraph = ox.Store()
        self.oxigraph.load(nquads, ox.RdfFormat.N_QUADS)
        self.rdflib = rdflib.Dataset()
        for *triple, graph in self.oxigraph:
            context = self.rdflib.default_graph
            if not isinstance(graph, ox.DefaultGraph):
                context = self.rdflib.graph(to_rdflib(str(graph)))
            context.add(tuple(to_rdflib(str(node)) for node in triple))

    def ours(self, text):
        with self.ledger.snapshot() as db:
            source = Source.of(db, plain=True, cache=self.cache)
            source.written = False
            solutions = compile_select(parse_query(text, CONTEXT).select, source)
            return solutions.variables, bag(solutions.rows())

    def disagreements(self, text, by_row=False):
        """Our solutions that neither of the others has, and Oxigraph's that both of us lack."""
        variables, ours = self.ours(text)
        names = [variable[1:] for variable in variables]
        solutions = self.oxigraph.query(text, prefixes=PREFIXES)
        theirs = bag([row[name] and str(row[name]) for name in names] for row in solutions)
        if ours == theirs:
            return None
        third = Counter()
        with suppress(Exception):  # rdflib lets Python's errors escape.
            rows = self.rdflib.query(text, initNs=PREFIXES).bindings
            nodes = ([row.get(rdflib.Variable(name)) for name in names] for row in rows)
            third = bag(
                [None if n is None else canonical_form(from_rdflib(n)) for n in row]
                for row in nodes
            )
            if ours == third or (by_row and not ours - theirs - third):
                return None
        return {
            "only ours": ours - theirs - (third if by_row else Counter()),
            "only Oxigraph's": theirs - ours,
        }


def bag(rows):
    return Counter(tuple(map(rounded, row)) for row in rows)


def rounded(term):
    """The engines keep different numbers of digits."""
    number = term and value_of(term)
    return f"{float(number.value):.6g}^^{number.type.name}" if isinstance(number, Number) else term


@pytest.fixture(scope="module")
def engines(tmp_path_factory):
    pick = Random(15926).choice
    quads = [
        (pick(NODES), predicate, pick(objects), graph)
        for graph, size in (("", 8), (NODES[0], 3), (NODES[1], 2))
        for predicate, objects in (
            *((predicate, NODES) for predicate in PREDICATES),
            *((f"<urn:{sort}>", LITERALS[sort]) for sort in "NNST"),
        )
        for _ in range(size)
    ]
    quads += [("<urn:all>", "<urn:A>", term, "<urn:values>") for term in LITERALS["A"]]
    nquads = "".join(f"{' '.join(filter(None, quad))} .\n" for quad in quads)
    file = tmp_path_factory.mktemp("differential") / "data.nq"
    file.write_text(nquads, "utf-8")
    with Ledger() as ledger:
        with ledger.transaction() as db:
            QUADS.add(db, stage_nquads(db, [file]), 0)
            layout.refresh(db, plain=True)
        yield Engines(ledger, nquads)


def seeds(quick, slow):
    """Runs of seeds: one for every test run, and more for a slow one."""
    more = (range(start, start + quick) for start in range(quick, slow, quick))
    return [range(quick), *(pytest.param(each, marks=pytest.mark.slow) for each in more)]


@pytest.fixture(autouse=True)
def _native_sql(monkeypatch):
    """So few rows would otherwise all be left to Python."""
    monkeypatch.setattr(translation, "FEW_ROWS", 5)


@pytest.mark.parametrize("run", seeds(30, 300), ids=str)
def test_patterns_and_aggregates(engines, run):
    for seed in run:
        text = QueryMaker(seed).query()
        assert not engines.disagreements(text), text


@pytest.mark.parametrize("run", seeds(20, 200), ids=str)
def test_expressions(engines, run):
    for seed in run:
        maker = ExpressionMaker(Random(seed), ("?a", "?b"), LITERALS, AGREED)
        expression = maker.make("NSTCA"[seed % 5], depth=seed % 2)
        pairs = "GRAPH <urn:values> { ?s <urn:A> ?a, ?b }"
        text = f"SELECT ?a ?b ({expression} AS ?v) {{ {pairs} }}"
        assert not engines.disagreements(text, by_row=True), text
