"""What SQL computes itself must be what the exact implementation computes."""

import json
from itertools import product
from random import Random

import pytest

from plantledger.ledger import Ledger
from plantledger.rdf.values import TRUE, order, value_of
from plantledger.sparql import expressions as ex
from plantledger.sparql.algebra import Aggregate
from tests.sparql.random_expressions import (
    NUMBERS,
    OTHERS,
    STRINGS,
    TERMS,
    TIMES,
    ExpressionMaker,
    parse_expression,
)

VALUES = [*TERMS, "_:b", None]
CONSTANTS = {"N": NUMBERS, "S": STRINGS[:27], "T": TIMES, "C": OTHERS}
CONSTANTS["A"] = [term for terms in CONSTANTS.values() for term in terms]


@pytest.fixture(scope="module")
def ledger():
    with Ledger() as ledger:
        yield ledger


@pytest.fixture
def db(ledger):
    with ledger.snapshot() as db:
        yield db


def scope_of(written):
    return ex.ValueScope(ex.Options(written), {"?a": ex.Value("a"), "?b": ex.Value("b")})


def table_of(db, pairs):
    columns = ", ".join(f"unnest(?::JSON::VARCHAR[]) AS {name}" for name in "ab")
    lists = [json.dumps(column) for column in zip(*pairs, strict=True)]
    return db.materialize("pairs", f"SELECT {columns}", lists)


def some_pairs(random, count):
    """Mostly of one sort, since other pairs are mostly errors."""
    sorts = (NUMBERS, NUMBERS, STRINGS, TIMES, VALUES)
    return [random.choices(random.choice(sorts), k=2) for _ in range(count)]


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 20))]
)
def test_expressions(db, seed):
    random, scope = Random(seed), scope_of(written=seed % 2 == 1)
    pairs = [[t and scope.options.shown(t) for t in pair] for pair in some_pairs(random, 300)]
    table, maker = table_of(db, pairs), ExpressionMaker(random, ("?a", "?b"), CONSTANTS)
    for _ in range(30):
        text = maker.make(random.choice("NSCC"), depth=random.randint(1, 3))
        tree = parse_expression(text)
        evaluate = ex.evaluator(tree, scope.options)
        columns = f"{ex.value(tree, scope).term}, {ex.condition(tree, scope)}"
        for a, b, term, kept in db.rows(f"SELECT a, b, {columns} FROM {table}"):
            expected = evaluate({"?a": a, "?b": b})
            assert (term, bool(kept)) == (expected, ex.holds(expected)), (text, a, b)


@pytest.mark.slow
@pytest.mark.parametrize("operator", ["=", "<", ">=", "+", "*", "/"])
def test_an_operator_on_every_pair(db, operator):
    scope, tree = scope_of(written=True), parse_expression(f"?a {operator} ?b")
    evaluate, table = ex.evaluator(tree, scope.options), table_of(db, product(VALUES, repeat=2))
    for a, b, term in db.rows(f"SELECT a, b, {ex.value(tree, scope).term} FROM {table}"):
        assert term == evaluate({"?a": a, "?b": b}), (a, b)


def test_the_sort_order_follows_less_than(db):
    table = table_of(db, product(VALUES, [None]))
    keys = ex.sort_keys(ex.Value("a"), scope_of(written=True))
    keys = [f"{key} NULLS FIRST" for key in keys]
    terms = db.column(f"SELECT a FROM {table} ORDER BY {', '.join(keys)}")
    assert terms[:4] == [None, "_:b", "<urn:a>", "<urn:a/b>"]
    for place, earlier in enumerate(terms[4:], 4):
        for later in terms[place:]:
            assert order(value_of(earlier), value_of(later)) != 1, (earlier, later)


def test_equal_values_have_one_join_key(db):
    table = table_of(db, product(TERMS, [None]))
    keys = dict(db.rows(f"SELECT a, {ex.join_key(ex.Value('a'))} FROM {table}"))
    equal = ex.evaluator(parse_expression("?a = ?b"), ex.Options(written=True))
    for a, b in product(TERMS, repeat=2):
        assert keys[a] == keys[b] or equal({"?a": a, "?b": b}) != TRUE, (a, b)


@pytest.mark.parametrize(
    ("function", "formula"), [("SUM", "0 + ?a + ?b"), ("AVG", "(0 + ?a + ?b) / 2")]
)
def test_sums(db, function, formula):
    scope, table = scope_of(written=True), table_of(db, product([*NUMBERS, '"1"', None], repeat=2))
    evaluate = ex.evaluator(parse_expression(formula), scope.options)
    total = ex.aggregate(Aggregate(function, "?a"), scope).term
    groups = f"(SELECT a AS x, b AS y, unnest([a, b]) AS a FROM {table})"
    for a, b, term in db.rows(f"SELECT x, y, {total} FROM {groups} GROUP BY x, y"):
        assert term == evaluate({"?a": a, "?b": b}), (a, b)
