"""The compiler on a real store: its datasets, its shortcuts, large queries, and the plan."""

import json
import random
import shutil

import pytest

from plantledger.relational import CLOSURE, layout
from plantledger.sparql.compiler import arrays, cache, paths, scalars
from tests.store.stores import PREFIX, ask, held, load, select, update

THINGS = 3000


def e(name):
    return f"<http://e/{name}>"


def label(number):
    """Mostly plain strings, among which a few terms sort by other rules."""
    odd = {7: '"L \\"7\\""', 8: "8", 9: ":iri", 10: '"L0001"@en', 11: '"~\\n"'}
    return odd.get(number, f'"L{number * 7 % (THINGS - 100):04}"')


@pytest.fixture(scope="module")
def store(empty_store, tmp_path_factory):
    """A chain of things, in three groups."""
    things = (
        f":t{n} :next :t{n + 1} ; :label {label(n)} ; :group :g{n % 3} ." for n in range(THINGS)
    )
    with held(shutil.copytree(empty_store, tmp_path_factory.mktemp("chain") / "store")) as store:
        load(store, " ".join(things) + " :t5 :rare :t6 .")
        yield store


def in_order(store, query, **options):
    names, rows = store.query(PREFIX + query, **options).table()
    return [tuple(row.get(name) for name in names) for row in rows]


def steps(store, query):
    return json.loads(store.query(PREFIX + query, plan=True).read())["steps"]


def number(store, pattern):
    [(count,)] = select(store, f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}")
    return int(count.split('"')[1])


@pytest.mark.parametrize("order", ["?l ?t", "DESC(?l) ?t", "?t", "DESC(?t)", "?g DESC(?l) ?t"])
def test_a_page_is_a_part_of_the_whole_order(store, order):
    pattern = "?t :label ?l ; :group ?g OPTIONAL { ?t :rare ?r }"
    query = f"SELECT ?t ?l ?r {{ {pattern} }} ORDER BY {order}"
    assert in_order(store, f"{query} OFFSET 2 LIMIT 30") == in_order(store, query)[2:32]


def test_a_limit_is_met_even_if_a_sample_of_the_joins_has_no_solution(store):
    pattern = (
        '?a :next ?b . ?b :next ?c . ?c :label ?l FILTER (STR(?a) = "http://e/t2000" || ?l = 8)'
    )
    assert select(store, f"SELECT ?a {{ {pattern} }} LIMIT 2") == [(e("t2000"),), (e("t6"),)]
    assert len(select(store, "SELECT * { ?a :next/:next ?c } LIMIT 5")) == 5
    assert ask(store, pattern)


def test_a_sorted_subquery_keeps_its_order(store):
    inner = "{ SELECT ?t ?g { ?t :group ?g } ORDER BY DESC(?t) LIMIT 4 }"
    names = [f"http://e/t{n}" for n in (999, 998, 997, 996)]
    assert in_order(store, f"SELECT ?t {{ {inner} }}") == [(f"<{name}>",) for name in names]
    listed = "(GROUP_CONCAT(?t) AS ?ts) (GROUP_CONCAT(DISTINCT ?g) AS ?gs)"
    assert select(store, f"SELECT {listed} {{ {inner} }}") == [
        (f'"{" ".join(names)}"', '"http://e/g0 http://e/g2 http://e/g1"')
    ]


def test_a_walk_that_turns_out_long_is_still_whole(store, monkeypatch):
    monkeypatch.setattr(arrays, "_LONGEST_WALK", 20)
    monkeypatch.setattr(paths, "_MANY_EDGES", 0)
    monkeypatch.setattr(paths, "_SHORT_WALK", 20)
    assert [number(store, f"?x :next+ :t{n}") for n in (19, 20, 21, 50)] == [19, 20, 21, 50]


def test_an_expression_on_values_that_repeat(store, monkeypatch):
    monkeypatch.setattr(scalars, "_MANY_ROWS", 10)
    pattern = '?t :group ?g FILTER (!STRENDS(STR(?g), "0")) BIND (SUBSTR(STR(?g), 10) AS ?name)'
    found = select(store, f"SELECT ?name (STR(COUNT(?t)) AS ?n) {{ {pattern} }} GROUP BY ?name")
    assert found == [('"g1"', '"1000"'), ('"g2"', '"1000"')]


def test_long_queries(store):
    chain = " ".join(f"?v{n} :next ?v{n + 1} ." for n in range(50))
    assert select(store, f"SELECT ?v50 {{ {chain} ?v0 :rare [] }}") == [(e("t55"),)]
    assert number(store, " UNION ".join(f"{{ :t{n} :next ?x }}" for n in range(300))) == 300
    values = " ".join(f":t{n}" for n in range(10_000))
    assert number(store, f"VALUES ?t {{ {values} }} ?t :group :g0") == THINGS / 3
    assert number(store, "?t :rare [] " + "OPTIONAL { ?t :group ?g } " * 60) == 1


@pytest.mark.parametrize(
    "pattern",
    [
        "?a :label ?x . ?b :label ?y . ?a :next ?b",
        "?a :group ?x . ?b :group ?y FILTER (STR(?a) = STR(?b))",
        "?a :next ?b OPTIONAL { ?a :label ?x . ?b :label ?y }",
        "?a :next ?b FILTER EXISTS { ?a :label ?x . ?b :label ?y }",
        "?a :label ?x . ?b :label ?y OPTIONAL { ?a :rare ?r } ?a :next ?b",
        "?a :label ?x OPTIONAL { ?b :label ?y FILTER (?x = ?y) }",
        "?a :next* ?b . ?b :rare ?c",
        "BIND (IRI('http://e/t2990') AS ?a) ?a :next+ ?b",
    ],
)
def test_no_step_is_a_cross_product(store, pattern):
    assert max(step["rows"] for step in steps(store, f"SELECT * {{ {pattern} }}")) < 2 * THINGS


def test_the_plan_does_not_depend_on_the_written_order(store):
    triples = ["?a :label ?l", "?b :group ?g", "?a :next ?b", "?a :rare ?c"]
    plans = [
        [(step["operation"], step["detail"], step["rows"]) for step in steps(store, query)]
        for query in (f"SELECT ?l {{ {' . '.join(each)} }}" for each in (triples, triples[::-1]))
    ]
    assert plans[0] == plans[1]
    assert (plans[0][0], plans[0][-1]) == (("match", "?a :rare ?c", 1), ("SELECT", "?l", 1))


def test_terms_that_were_read_ahead_match_and_show_as_others(store, monkeypatch):
    monkeypatch.setattr(cache, "_READ_AHEAD_AFTER", 0)
    for n in range(100, 130):
        assert select(store, f"SELECT ?l {{ :t{n} :label ?l }}") == [(label(n),)]


def test_every_dataset_has_each_triple_once_at_every_commit(folder):
    """Among the objects are two forms of one number, and a triple may be in several graphs."""
    pick = random.Random(3).choice
    objects = {"1": "1", '"01"^^xsd:int': "1", ":a": "a", '"x"@EN': "x", '"x"@en': "x"}
    states, quads = {}, set()
    with held(folder) as store:
        for _ in range(5):
            new = {(pick("gh"), pick("st"), pick("pq"), pick([*objects])) for _ in range(4)}
            g, s = pick("gh"), pick("st")
            quads = {quad for quad in quads if quad[:2] != (g, s)} | new
            data = " ".join(f"GRAPH :{g} {{ :{s} :{p} {o} }}" for g, s, p, o in new)
            change = f"DELETE WHERE {{ GRAPH :{g} {{ :{s} ?p ?o }} }} ; INSERT DATA {{ {data} }}"
            states[update(store, change).commit] = {(g, s, p, objects[o]) for g, s, p, o in quads}
        for at, state in states.items():
            ones = sorted({(e(s),) for _, s, p, o in state if (p, o) == ("p", "1")})
            for infer in (True, False):
                found = select(store, "SELECT ?p ?o { :s ?p ?o }", at=at, infer=infer)
                assert len(found) == len({quad[2:] for quad in state if quad[1] == "s"})
                assert select(store, "SELECT ?s { ?s :p 001 }", at=at, infer=infer) == ones
            assert len(select(store, "SELECT * { GRAPH ?g { ?s ?p ?o } }", at=at)) == len(state)


def test_the_copy_by_object_follows_the_closure(folder):
    changes = [
        "INSERT DATA { :a a :A . :A rdfs:subClassOf :B . :b a :A, :B }",
        "DELETE DATA { :b a :B } ; INSERT DATA { :c a :A } ; DELETE DATA { :c a :A }",
        "INSERT DATA { :a ompek:composition_of_individual :b ; a proc:Action }",
        "DELETE WHERE { :a ?p ?o } ; INSERT DATA { :a a :A }",
    ]
    with held(folder) as store:
        for change in changes:
            update(store, change)
            with store.snapshot() as db:
                closure, copy = (
                    db.rows(f"SELECT s, p, o, added FROM {table} ORDER BY ALL")
                    for table in (CLOSURE, layout.BY_OBJECT)
                )
            assert closure == copy
