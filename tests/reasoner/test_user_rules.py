"""Users' rules: CONSTRUCT queries that are stored with the data."""

import pytest

from plantledger.errors import RuleError
from plantledger.rdf.terms import PL, XSD, literal
from plantledger.reasoner import RDFS
from plantledger.reasoner.language.evaluation import evaluate
from plantledger.reasoner.language.syntax import read_construct
from tests.reasoner.bench import NAMES, Bench

CRITICAL = "CONSTRUCT { ?x a :Critical } WHERE { ?x a :Pump ; :power ?kw FILTER (?kw > 100) }"


def stated(query, name="rule"):
    return {(f"<http://e/{name}>", PL.construct, literal(f"PREFIX : <http://e/> {query}"))}


def read(query):
    return read_construct(query, "mine", "", NAMES)


def test_a_rule_follows_the_data_and_the_data_follows_the_rule(bench):
    bench.commit("""
        :Radial rdfs:subClassOf :Pump . :Critical rdfs:subClassOf :Watched .
        :a a :Radial ; :power 1.5e2 . :b a :Pump ; :power 99, "lots"
    """)
    before = bench.facts()
    bench.commit(stated(CRITICAL))
    assert bench.holds(":a a :Watched")
    assert bench.lacks(":b a :Critical")
    assert bench.explain(":a a :Critical").rule == "<http://e/rule>"

    bench.commit(":b :power 101", remove=":a a :Radial")
    assert bench.holds(":b a :Watched")
    assert bench.lacks(":a a :Critical, :Watched")

    bench.commit(":a a :Radial", remove=":b :power 101")
    bench.commit(stated(CRITICAL.replace("> 100", "< 100")), remove=stated(CRITICAL))
    assert bench.holds(":b a :Watched")
    assert bench.lacks(":a a :Watched")
    bench.commit(remove=stated(CRITICAL.replace("> 100", "< 100")))
    assert bench.facts() == before


def test_a_filter_computes_as_a_query_does(bench):
    bench.commit(":a :psi 500 . :b :psi 0 . :c :psi 145.037737730209215154624")
    test = "?psi / 14.5038 * 1.1 > 10 && REGEX(STR(?x), '[a-z-[b]]$')"
    bench.commit(stated(f"CONSTRUCT {{ ?x a :High }} {{ ?x :psi ?psi FILTER ({test}) }}"))
    assert bench.holds(":a a :High . :c a :High")
    assert bench.lacks(":b a :High")


def test_a_rule_may_use_its_own_conclusions(bench):
    bench.commit(":a :feeds :b . :b :feeds :c . :c :feeds :d . :a a :Wet")
    bench.commit(stated("CONSTRUCT { ?y a :Wet ; :from ?x } { ?x a :Wet ; :feeds ?y }"))
    assert bench.holds(":d a :Wet ; :from :c")
    bench.commit(remove=":b :feeds :c")
    assert bench.lacks(":c a :Wet . :d a :Wet ; :from :c")


def test_a_literal_matches_by_value_and_is_never_a_subject_or_a_predicate(bench):
    bench.commit(":a :size '007'^^xsd:int . :b :size 8")
    bench.commit(stated("CONSTRUCT { ?x a :Seven . ?n :of ?x . ?x ?n ?x } { ?x :size 7, ?n }"))
    assert bench.holds(":a a :Seven")
    assert bench.lacks(":b a :Seven")
    assert not [fact for fact in bench.facts() if "007" in fact[0] + fact[1]]


def test_a_rule_may_conclude_axioms(bench):
    bench.commit(":Radial :kindOf :Pump . :x a :Radial")
    bench.commit(stated("CONSTRUCT { ?a rdfs:subClassOf ?b } { ?a :kindOf ?b }"))
    assert bench.holds(":x a :Pump")


@pytest.mark.parametrize(
    "test",
    [
        "CONCAT(?v, 'x') = \"P-1x\"",
        "COALESCE(1/0, ?v) = 'P-1' && IF(BOUND(?v), true, false)",
        "?v IN ('a', 'P-1') && ?v NOT IN ()",
        r"REGEX(?v, '^p-\\d$', 'i')",
        "REPLACE(?v, '-', ' ( ') = 'P ( 1'",
        "xsd:integer(SUBSTR(?v, 3))*-2+1 = -1",
        "STRLEN(?v)>2||?v<'A'",
        "!isIRI(?v) && isLiteral(?v) && DATATYPE(?v) = xsd:string && LANG(?v) = ''",
        "YEAR('2020-01-01T00:00:00Z'^^xsd:dateTime) >= 2.02e3",
        "(STRSTARTS(LCASE(?v), 'p')) && (CONTAINS(ENCODE_FOR_URI(?v), '-'))",
    ],
)
def test_a_filter_may_be_any_sparql_expression(test):
    for text, passes in ((test, True), (f"!({test})", False)):
        [rule] = read(f"CONSTRUCT {{ ?x a :C }} {{ ?x :p ?v FILTER ({text}) }}")
        results = [
            evaluate(each, [['"P-1"'] * len(each.variables)])[0] for each in rule.expressions
        ]
        assert (set(results) == {literal("true", XSD.boolean)}) == passes


@pytest.mark.parametrize(
    ("head", "body", "reason"),
    [
        ("?x :q ?z", "?x :p ?y", r"unsafe: no pattern gives \?z a value"),
        ("?x :q []", "?x :p ?y", "unsafe: a blank node"),
        ("1 :q ?x", "?x :p ?y", "a literal cannot be the subject"),
        ("?x a :C", "?x :p ?y FILTER (?z > 1)", r"no pattern gives \?z"),
        ("?x a :C", "?x :p ?y FILTER NOT EXISTS { ?y a :D }", "NOT EXISTS are not supported"),
        ("?x a :C", "?x :p ?y OPTIONAL { ?y a :D }", "OPTIONAL is not supported"),
        ("?x a :C", "?x :p ?y MINUS { ?y a :D }", "MINUS is not supported"),
        ("?x a :C", "{ ?x :p ?y } UNION { ?x :q ?y }", "UNION"),
        ("?x a :C", "?x :p ?y BIND (1 AS ?z)", "BIND is not supported"),
        ("?x a :C", "?x :p/:q ?y", "property path"),
        ("?x a :C", "?x :p+ ?y", "property path"),
        ("?x a :C", "?x :p (1 2)", "a list in brackets is not supported"),
        ("?x a :C", "?x :p ?y FILTER (?y < NOW())", "another result each time"),
        ("?x a :C", "?x :p ?y FILTER (COUNT(?y) > 1)", "aggregate"),
        ("?x a :C", "?x :p ?y FILTER (?y >)", r"expected an expression, and found '\)'"),
        ("?x a :C", "?x :p ?y FILTER (:unknown(?y))", "unknown"),
        ("?x a :C", "?x :p ?y FILTER (pl:sameValue(?y))", "cannot take 1 argument"),
        ("?x a :C", f"?x :p ?y FILTER {'(' * 999}?y{')' * 999}", "too deeply nested"),
        ("?x a :C", "?x nope:p ?y", "the prefix nope: is not declared"),
        ("?x a :C", "?x :p ?y } LIMIT 1 {", "LIMIT is not supported"),
    ],
    ids=lambda text: text[:30],
)
def test_a_rule_that_cannot_be_kept_exact_is_refused_with_the_reason(head, body, reason):
    with pytest.raises(RuleError, match=reason) as error:
        read(f"CONSTRUCT {{ {head} }}\nWHERE {{ {body} }}")
    assert error.value.place.source == "rule mine"
    assert error.value.place.line in (1, 2)


def test_any_part_of_a_rule_is_read_or_refused():
    for end in range(len(CRITICAL)):
        with pytest.raises(RuleError):
            read(CRITICAL[:end])


@pytest.mark.parametrize("value", [":iri", "'SELECT * { ?s ?p ?o }'"])
def test_only_a_construct_query_is_a_rule(bench, value):
    with pytest.raises(RuleError, match="must be a"):
        bench.commit(f":rule pl:construct {value}")


def test_a_rule_calls_the_function_that_its_own_reasoner_was_given():
    query = "CONSTRUCT { ?x a <http://e/Hit> } { ?x <http://e/p> ?y FILTER <http://e/f>(?y) }"
    given = f':rule pl:construct "{query}" . :a :p :a . :b :p :b'
    for hit, miss in ("ab", "ba"):
        functions = {"<http://e/f>": lambda term, hit=hit: term == f"<http://e/{hit}>"}
        bench = Bench(given, logic=RDFS, functions=functions)
        assert bench.holds(f":{hit} a :Hit")
        assert bench.lacks(f":{miss} a :Hit")
    with pytest.raises(RuleError, match="http://e/f"):
        Bench(given, logic=RDFS)
