"""What the functions and aggregates give, and their limits."""

import threading

import pytest

from plantledger.errors import InputError, MemoryLimitError, QueryAbortedError, TimeLimitError
from plantledger.ledger import Ledger
from plantledger.rdf.terms import XSD, abbreviate, literal
from plantledger.relational import canonical, layout
from plantledger.sparql import expressions as ex
from plantledger.sparql.compiler import Source, compile_select
from plantledger.sparql.expressions.exact import strings
from plantledger.sparql.syntax import parse_query
from tests.sparql.random_expressions import CONTEXT, parse_expression

# An expression, and its value as a literal or `error`.
CASES = r"""
(700 / 14.5038) * 1.1 => 53.0895351563038651937
0 / 1.5 => "0"^^xsd:decimal
2 / 3 => 0.666666666666666667
1 / 30000 => 0.00003333333333333333333333333333333333333333
1 / 0 => error
-1 / 0e0 => "-INF"^^xsd:double
0.1234567890123456789012345678901234 * 1000 => 123.4567890123456789012345678901234
9223372036854775807 * 9223372036854775807 => 85070591730234615847396907784232501249
0.10000000000000000001 > 0.1 => true
0.1 = "0.1"^^xsd:float => true
0.1e0 = "0.1"^^xsd:float => false
"NaN"^^xsd:double < 1 => false
ROUND(-2.5) => "-2"^^xsd:decimal
ROUND(0.49999999999999994e0) => "0"^^xsd:double
STR(1.5e-7) => "0.00000015"
xsd:integer(" 7 ") => 7
xsd:integer(-1.9) => -1
xsd:integer("1.9") => error
xsd:byte(300) => error
xsd:decimal("INF"^^xsd:double) => error
1 = "a" => false
1 = "a"^^<urn:t> => error
<urn:a> < <urn:b> => error
true > false => true
?unbound || true => true
?unbound && true => error
2 IN (1 / 0, 2) => true
2 NOT IN (1 / 0, 3) => error
!"x"^^xsd:integer => true
SUBSTR("12345", 1.5, 2.6) => "234"
SUBSTR("12345", 0, 3) => "12"
UCASE("Straße"@de) => "STRASSE"@de
STRAFTER("abc"@en, "x") => ""
CONTAINS("abc", "b"@en) => error
CONCAT("a"@en, "b"@en) => "ab"@en
STRLANG("a", "not a tag") => error
IRI("a b") => error
REGEX("P_7", "^\\w{1,40}$") => true
REGEX("e", "^[a-z-[aeiou]]$") => false
REGEX("abab", "^(ab)\\1$") => true
REGEX("a.c", "A.C", "iq") => true
REGEX("a", "(") => error
REPLACE("abc", "(b)", "$1x\\$$12") => "abx$b2c"
REPLACE("abc", "b*", "-") => "-a-c-"
REPLACE("abc", "b", "$") => error
"2020-01-31"^^xsd:date + "P1M"^^xsd:yearMonthDuration => "2020-02-29"^^xsd:date
"2020-03-01"^^xsd:date - "2019-03-01"^^xsd:date => "P366D"^^xsd:dayTimeDuration
"23:30:00"^^xsd:time + "PT1H"^^xsd:dayTimeDuration => "00:30:00"^^xsd:time
"-0001-12-31T24:00:00"^^xsd:dateTime => "0000-01-01T00:00:00"^^xsd:dateTime
"P1D"^^xsd:dayTimeDuration / "PT8H"^^xsd:dayTimeDuration => "3"^^xsd:decimal
"PT90M"^^xsd:dayTimeDuration * 1.5 => "PT2H15M"^^xsd:dayTimeDuration
"P1M"^^xsd:duration < "P32D"^^xsd:duration => true
"P1M"^^xsd:duration < "P30D"^^xsd:duration => error
"2020-01-01T00:00:00Z"^^xsd:dateTime < "2020-01-01T14:00:00"^^xsd:dateTime => error
"2020-01-01T00:00:00Z"^^xsd:dateTime < "2020-01-01T14:00:01"^^xsd:dateTime => true
ADJUST("2020-01-01Z"^^xsd:date, "-PT1H"^^xsd:dayTimeDuration) => "2019-12-31-01:00"^^xsd:date
xsd:gYearMonth("2020-05-06T07:08:09+02:00"^^xsd:dateTime) => "2020-05+02:00"^^xsd:gYearMonth
TIMEZONE("2020-01-01T00:00:00-05:30"^^xsd:dateTime) => "-PT5H30M"^^xsd:dayTimeDuration
HOURS("2020-01-01"^^xsd:date) => error
""".strip().splitlines()


@pytest.mark.parametrize("case", CASES)
def test_value(case):
    text, expected = case.split(" => ")
    found = ex.evaluator(parse_expression(text), ex.Options())({})
    assert found == (None if expected == "error" else parse_expression(expected))


def test_a_geosparql_function():
    geo = "http://www.opengis.net/"
    point, square = "POINT(1 1)", "POLYGON((0 0, 2 0, 2 2, 0 2, 0 0))"
    shapes = ", ".join(
        literal(each, f"<{geo}ont/geosparql#wktLiteral>") for each in (point, square)
    )
    call = parse_expression(f"<{geo}def/function/geosparql/sfWithin>({shapes})")
    assert ex.holds(ex.evaluator(call, ex.Options())({}))


@pytest.fixture(scope="module")
def ledger():
    with Ledger() as ledger:
        with ledger.transaction() as db:
            layout.refresh(db, plain=True)
        yield ledger


@pytest.fixture
def ask(ledger):
    def rows(text):
        with ledger.snapshot() as db:
            select, options = parse_query(text, CONTEXT).select, ex.Options(longest=1 << 20)
            solutions = compile_select(select, Source.of(db), options=options)
            return [tuple(term and abbreviate(term) for term in row) for row in solutions.rows()]

    return rows


MANY = f"VALUES ?n {{ {' '.join(map(str, range(300)))} }}"


def test_aggregates(ask):
    [(joined, total, mean, least)] = ask("""
        SELECT (GROUP_CONCAT(DISTINCT ?v; SEPARATOR="'") AS ?a) (SUM(?n) AS ?b) (AVG(?n) AS ?c)
            (MIN(?v) AS ?d) { VALUES (?v ?n) { (1 1) (<urn:a> 0.5) (1 1.5) } }
    """)
    assert joined == literal("1'urn:a")
    assert (total, mean, least) == ('"3"^^xsd:decimal', '"1"^^xsd:decimal', "<urn:a>")


def test_aggregates_of_nothing_and_of_errors(ask):
    head = "SELECT " + " ".join(
        f"({each}(?v) AS ?{each})" for each in ("COUNT", "SUM", "AVG", "MAX", "GROUP_CONCAT")
    )
    zero, one = '"0"^^xsd:integer', '"1"^^xsd:integer'
    assert ask(f"{head} {{ VALUES ?v {{}} }}") == [(zero, zero, zero, None, '""')]
    assert ask(f"{head} {{ VALUES ?v {{ 1 UNDEF }} }}") == [(one, None, None, None, None)]


def test_fresh_values_differ_by_solution_and_now_does_not(ask):
    calls = ("BNODE('a')", "BNODE('a')", "BNODE()", "UUID()", "RAND() * 2", "NOW()")
    head = " ".join(f"({call} AS ?v{number})" for number, call in enumerate(calls))
    first, second, *others, now = zip(*ask(f"SELECT {head} {{ {MANY} }}"), strict=True)
    assert first == second
    assert [len(set(column)) for column in (first, *others, now)] == [300, 300, 300, 300, 1]


def test_a_random_value_is_drawn_once(ask):
    sides = ask(f"SELECT DISTINCT (IF(RAND() < 0.5, 'a', 'b') AS ?side) {{ {MANY} }}")
    assert sorted(sides) == [('"a"',), ('"b"',)]


@pytest.mark.parametrize("call", ["<urn:f>(?n)", "xsd:integer(1, 2)", "false && <urn:f>()"])
def test_an_unknown_function_is_refused_even_if_never_called(ask, call):
    with pytest.raises(InputError, match="the function"):
        ask(f"SELECT * {{ ?n <urn:absent> ?o FILTER({call}) }}")


@pytest.mark.parametrize(
    "layer",
    ["({} * 1 / 1)", "({} IN (1, 2, 3))", "IF({} > 0, 1, 2)", "STRLEN(STRAFTER(STR({}), ''))"],
)
def test_nesting_does_not_blow_up_the_sql(layer):
    text = "?a"
    for _ in range(15):
        text = layer.format(text)
    scope = ex.ValueScope(ex.Options(), {"?a": ex.Value("a")})
    assert len(ex.value(parse_expression(text), scope).sql) < 50_000


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * {{ {many} BIND(CONCAT(STR(?n), '{k}') AS ?a) BIND(REPLACE(?a, '.', ?a) AS ?b) }}",
        "SELECT * {{ {many} BIND(REPLACE(CONCAT(STR(?n), '{h}'), '.', '{h}') AS ?b) }}",
        "SELECT (GROUP_CONCAT(?n; SEPARATOR='{k}{k}') AS ?a) {{ {many} }}",
    ],
    ids=["one string", "many strings", "separator"],
)
def test_exploding_strings_meet_a_limit(ask, query):
    with pytest.raises(MemoryLimitError, match="too much text"):
        ask(query.format(many=MANY, k="x" * 2000, h="x" * 500))


def test_a_runaway_regular_expression_meets_a_limit(ask, monkeypatch):
    monkeypatch.setattr(strings, "MATCH_SECONDS", 0.05)
    with pytest.raises(TimeLimitError, match="regular expression"):
        ask(rf"SELECT * {{ VALUES ?s {{ '{'a' * 60}!' }} FILTER REGEX(?s, '^(a|aa)+\\1$') }}")


def test_python_stops_computing_for_a_query_that_was_stopped(ledger):
    stopped = threading.Event()
    scope = ex.ValueScope(ex.Options(stopped=stopped), {"?a": ex.Value("""'"a"'""")})
    select = f"SELECT {ex.value(parse_expression('SHA512(?a)'), scope).sql}"
    with ledger.snapshot() as db:
        assert db.value(select)
        stopped.set()
        with pytest.raises(QueryAbortedError):
            db.value(select)


def test_a_pattern_that_would_fill_the_memory_is_refused(ask):
    with pytest.raises(MemoryLimitError, match="regular expression"):
        ask("SELECT * { VALUES ?s { 'a' } FILTER REGEX(?s, '((a{1000}){1000}){1000}') }")


def test_the_lowest_id_represents_a_literal_in_all_its_forms(ledger):
    forms = [literal("07", XSD.int), literal("7", XSD.integer), literal("+7", XSD.integer)]
    with ledger.snapshot() as db:
        ids = []
        for term in forms:
            ids.append(db.intern([term])[term])
            canonical.refresh(db)
        assert canonical.representatives(db, [*forms, '"7"']) == dict.fromkeys(forms, ids[0])
        assert sorted(db.rows(f"FROM {canonical.TWINS}")) == [(id, ids[0]) for id in ids[1:]]
