"""The index in memory gives the answers that SQL gives, whatever is committed."""

import random
from collections import Counter
from contextlib import ExitStack

import pytest

from plantledger.sparql.compiler import Source, SourceCache, arrays, compile_select, index
from plantledger.sparql.syntax import Context, parse_query
from tests.store.stores import PREFIX, held, update

QUERIES = [
    "SELECT * { ?s :p ?o }",
    "SELECT * { :a :p ?x . ?y :q ?x . ?y a :B }",
    "SELECT * { ?s :p ?o ; :q ?o }",
    "SELECT DISTINCT ?s ?c { ?s :p [ a ?c ] }",
    "SELECT * { ?s a :B OPTIONAL { ?s :p ?o } OPTIONAL { ?o :q ?x } }",
    "SELECT * { VALUES ?s { :a :b :nowhere UNDEF } ?s :p* ?o }",
    "SELECT * { ?s (:p/^:q)+ :b FILTER NOT EXISTS { ?s :q :c } }",
    "SELECT * { ?s :p ?o FILTER (STR(?s) < STR(?o)) MINUS { ?o a :A } }",
    "SELECT ?s (COUNT(*) AS ?n) (COUNT(?x) AS ?m) { ?s :p ?o OPTIONAL { ?o :q ?x } } GROUP BY ?s",
    "SELECT (COUNT(DISTINCT ?o) * 2000000000 AS ?n) { ?s :p ?o . ?o a :B }",
]


def answers(source):
    selects = (parse_query(PREFIX + query, Context()).select for query in QUERIES)
    return [Counter(compile_select(select, source).rows()) for select in selects]


def change(pick):
    def triples(count):
        nodes = (":a", ":b", ":c", ":d")
        edges = (f"{pick(nodes)} {pick([':p', ':q'])} {pick(nodes)} ." for _ in range(count))
        return f"{' '.join(edges)} {pick(nodes)} a :A"

    return (
        f"DELETE DATA {{ {triples(9)} }} ; INSERT DATA {{ :A rdfs:subClassOf :B . {triples(7)} }}"
    )


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """A snapshot of each of some commits, with the answers that SQL alone gives there."""
    pick = random.Random(15).choice
    with held(tmp_path_factory.mktemp("index") / "store") as store, ExitStack() as stack:
        snapshots = {}
        for _ in range(4):
            commit = update(store, change(pick)).commit
            db = stack.enter_context(store.snapshot())
            snapshots[commit] = db, answers(Source.of(db, written=True))
        yield snapshots


@pytest.mark.parametrize(
    ("module", "limit", "value"),
    [
        (arrays, "_INLINE_ROWS", 0),
        (arrays, "MOST_ROWS", 4),
        (index, "_MOST_CHANGES", 3),
        (index, "_BUDGET", 100),
    ],
)
def test_later_earlier_and_past_commits(history, monkeypatch, module, limit, value):
    monkeypatch.setattr(module, limit, value)
    cache, (first, second, third, last) = SourceCache(), history
    for head, at in [(first, None), (third, None), (second, None), (last, first), (last, third)]:
        source = Source.of(history[head][0], at=at, written=True, cache=cache)
        assert source.default.indexed
        assert answers(source) == history[at or head][1]
