"""What the parser makes of a text, shown as the writer spells it out."""

from random import Random

import pyoxigraph as ox
import pytest

from plantledger.errors import InputError, TooDeepError
from plantledger.rdf.terms import XSD
from plantledger.sparql.algebra import Bgp, Filter, LeftJoin
from plantledger.sparql.syntax import Context, parse_query, parse_term, parse_update, write
from plantledger.sparql.syntax.tokens import tokenize

CONTEXT = Context("urn:base/a/b?q", {"": "http://e/", "xsd": XSD.iri})


def parsed(text, **options):
    return parse_query(text, CONTEXT, **options)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("SELECT * { ?b :p/^:q $a }", "SELECT ?a ?b WHERE { ?b :p _:v1 . ?a :q _:v1 . }"),
        ("ASK { ?a !(:p|^a) ?b }", "ASK WHERE { ?a ((!(:p))|(^(!(rdf:type)))) ?b . }"),
        ("ASK { ?a :p? ?b ; :q+1 }", "ASK WHERE { ?a (:p?) ?b . ?a :q +1 . }"),
        ("ASK { FILTER (?a -1*2 - (3-4)) }", "ASK WHERE { FILTER (?a - 1 * 2 - (3 - 4)) }"),
        ("ASK { FILTER (?a NOT IN (TRUE)) }", "ASK WHERE { FILTER (!(?a IN (true))) }"),
        ("SELECTDISTINCT?a{}OFFSET2LIMIT10", "SELECT DISTINCT ?a WHERE { } LIMIT 10 OFFSET 2"),
        ("ASK { [] :p ?_1 } ORDER BY ?_1", "ASK WHERE { _:v1 :p ?_1 . } ORDER BY ASC(?_1)"),
        (
            "SELECT ?_1 { ?_1 :p ?x } GROUP BY ?_1 STR(?x)",
            "SELECT ?_1 WHERE { ?_1 :p ?x . BIND (STR(?x) AS ?__1) } GROUP BY ?_1 ?__1",
        ),
        (
            "SELECT ?s { ?s :p ?o } GROUP BY ?s ORDER BY ?o",
            "SELECT ?s WHERE { ?s :p ?o . } GROUP BY ?s ORDER BY ASC(SAMPLE(?o))",
        ),
    ],
)
def test_meaning(text, meaning):
    rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    assert write(parsed(text), {"": "http://e/", "rdf": rdf}) == meaning


def test_with_no_base_a_comparison_needs_no_spaces():
    query = parse_query("ASK { FILTER (?a<=1&&?b>2) }", Context())
    assert write(query) == "ASK WHERE { FILTER (?a <= 1) FILTER (?b > 2) }"


def test_only_its_own_filter_is_the_condition_of_an_optional():
    own = parsed("ASK { OPTIONAL { FILTER (?a) } }").select.pattern
    nested = parsed("ASK { OPTIONAL { { FILTER (?a) } } }").select.pattern
    assert own == LeftJoin(Bgp(), Bgp(), "?a")
    assert nested == LeftJoin(Bgp(), Filter(Bgp(), "?a"))


@pytest.mark.parametrize(
    "text",
    [
        *("<c>", "<../c>", "<#c>", "<>", "<//h/c>", "<c?d#e>", r"<\u00e9>", r":a\.b%20c.d", ":é·"),
        *("'\"'", '""', '"""a"b\n"""', r"'\t\u0000\U0001F600'", '"\x7f\ufffe"', "'a'^^xsd:string"),
        *("-007", "+.5", "1.E-3", "true", "'7'^^xsd:int", "'a'@en"),
    ],
)
def test_a_term_is_spelled_as_the_rdf_parser_spells_it(text):
    turtle = f"PREFIX : <http://e/> PREFIX xsd: <{XSD.iri}> :s :p {text} ."
    [quad] = ox.parse(turtle, ox.RdfFormat.TURTLE, base_iri=CONTEXT.base)
    assert parse_term(text, CONTEXT) == str(quad.object)


NESTED = {
    "brackets": lambda n: f"ASK {{ FILTER {'(' * (n - 1)}1{')' * (n - 1)} }}",
    "calls": lambda n: f"ASK {{ FILTER {'STR(' * (n - 1)}1{')' * (n - 1)} }}",
    "exists": lambda n: f"ASK {{ {'FILTER EXISTS {' * (n - 1)}{'}' * n}",
    "subqueries": lambda n: f"{'SELECT * {' * n}{'}' * n}",
    "paths": lambda n: f"ASK {{ ?a {'(' * (n - 1)}a{')*' * (n - 1)} ?b }}",
    "blank nodes": lambda n: f"ASK {{ {'[ a ' * (n - 1)}1{']' * (n - 1)} }}",
}


@pytest.mark.parametrize("kind", NESTED)
def test_nesting_is_read_up_to_the_limit_and_no_further(kind):
    assert write(parsed(NESTED[kind](200)))
    with pytest.raises(TooDeepError, match="more than 200 deep"):
        parsed(NESTED[kind](201))
    with pytest.raises(InputError, match="deeper than can be read"):
        parsed(NESTED[kind](20_000), max_depth=10**6)


def test_only_real_brackets_nest():
    parsed("ASK { ?s ?p '((((' , <urn:((((> # ((((\n FILTER (1) }", max_depth=2)
    with pytest.raises(TooDeepError, match="query:1:15"):
        parsed("ASK { FILTER ((1)) }", max_depth=2)


def test_a_chain_counts_as_nesting_unless_its_order_is_free():
    assert write(parsed(f"ASK {{ FILTER (1{' || ?a = 1' * 3000}) }}")).count("||") == 3000
    for chain in (f"FILTER (1{' + 1' * 3000})", "OPTIONAL {}" * 3000):
        with pytest.raises(TooDeepError, match="chained more than 1000 deep"):
            parsed(f"ASK {{ {chain} }}")


@pytest.mark.parametrize(
    ("parse", "text"),
    [
        (
            parse_query,
            """PREFIX x: <c> SELECT DISTINCT ?a (GROUP_CONCAT(?b; SEPARATOR='x') AS ?n) FROM :g {
            ?a x:p/(^a|!(:q))* [ :r (1 'b'@en _:c) ] OPTIONAL { GRAPH ?g { ?a ?p ?b } }
            FILTER (NOT EXISTS {} || -?b IN (1)) BIND (:f(1) AS ?c) VALUES (?d) { (UNDEF) }
            } GROUP BY ?a HAVING (COUNT(*) > 1) ORDER BY DESC(?n) LIMIT 1""",
        ),
        (
            parse_update,
            """WITH :g DELETE { ?a :p ?b } INSERT { GRAPH ?g { [] a 1 } } USING NAMED :h WHERE {} ;
            INSERT DATA { :a :b '1'^^:c } ; LOAD SILENT :u INTO GRAPH :g ; ADD DEFAULT TO :g""",
        ),
    ],
    ids=["query", "update"],
)
def test_a_damaged_text_is_read_or_refused(parse, text):
    rng, tokens, refused = Random(1), [token for _, token in tokenize(text)], 0
    parse(text, CONTEXT)
    for _ in range(500):
        at = rng.randrange(len(tokens))
        damaged = [*tokens[:at], rng.choice(["", *tokens]), *tokens[at + rng.choice([0, 1, 999]) :]]
        try:
            parse(" ".join(damaged), CONTEXT)
        except InputError:
            refused += 1
    assert 400 < refused < 500
