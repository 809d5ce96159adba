"""Paths in SQL, against Oxigraph's property paths for random paths."""

import random

import pyoxigraph as ox
import pytest

from plantledger.ledger import Ledger
from plantledger.rdf.paths import ComplexPath, path_text
from plantledger.relational import Dataset, Graph, sql
from plantledger.relational.paths import Automaton, closure, walk

NODES = [f"<urn:n{n}>" for n in range(12)]
P, Q = "<urn:p>", "<urn:q>"
# The chain is longer than the steps that are taken one at a time, and closes a cycle.
CYCLE = [(NODES[n], P, NODES[(n + 1) % 8]) for n in range(8)]
TRIPLES = [*CYCLE, *((NODES[n], Q, NODES[n * 5 % 12]) for n in range(12))]


@pytest.fixture(scope="module")
def graph():
    with Ledger() as ledger, ledger.snapshot() as db:
        ids = db.intern([*NODES, P, Q])
        rows = [[ids[term] for term in triple] for triple in TRIPLES]
        yield Graph(db, Dataset(sql.table("s, p, o", rows)))


def expected(path):
    store = ox.Store()
    store.load("".join(f"{s} {p} {o} .\n" for s, p, o in TRIPLES), ox.RdfFormat.N_TRIPLES)
    return {(str(a), str(b)) for a, b in store.query(f"SELECT ?a ?b {{ ?a {path} ?b }}")}


def random_path(rng, depth=3):
    if not depth:
        return rng.choice([P, Q])
    kind = rng.choice(
        ["sequence", "alternative", "inverse", "zeroOrMore", "oneOrMore", "zeroOrOne"]
    )
    size = 2 if kind in ("sequence", "alternative") else 1
    return ComplexPath(kind, tuple(random_path(rng, rng.randrange(depth)) for _ in range(size)))


@pytest.mark.parametrize("inverse", [False, True])
def test_closure_carries_the_other_columns_along(graph, inverse):
    starts = f"SELECT id AS origin, id AS node FROM {sql.id_rows(graph.ids(NODES))}"
    found = graph.select(closure(starts, graph.pairs(Q), inverse=inverse))
    assert sorted(found) == sorted(expected(f"{'^' * inverse}{Q}*"))


@pytest.mark.parametrize("seed", range(12))
def test_a_walk_ends_where_the_property_path_does(graph, seed):
    path, automaton = random_path(random.Random(seed)), Automaton()
    start, end = automaton.state(), automaton.state()
    automaton.add(path, start, end)
    steps = [
        (move.source, graph.id(move.predicate) * (-1 if move.inverse else 1), target)
        for move in automaton.moves
        for target in automaton.skipping(move.target)
    ]
    starts = ((s, id, id) for s in automaton.skipping(start) for id in graph.ids(NODES))
    rows = graph.db.materialize("walk", sql.table("state, focus, node", starts))
    walk(graph, rows, steps)
    found = graph.select(f"SELECT focus, node FROM {rows} WHERE state = {end}")
    assert set(found) == expected(path_text(path))
