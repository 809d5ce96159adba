"""What is answered beyond the grammar of SPARQL 1.1."""

import shutil

import pytest

from plantledger.errors import InputError, ParseError
from plantledger.sparql.syntax import Context, parse_query
from tests.store.stores import PREFIX, held, load, select, update

MANY = "VALUES ?n { " + " ".join(map(str, range(300))) + " }"  # Enough rows for native SQL.


@pytest.fixture(scope="module")
def store(empty_store, tmp_path_factory):
    folder = shutil.copytree(empty_store, tmp_path_factory.mktemp("extensions") / "store")
    with held(folder) as store:
        load(store, ':a :p 1, 2, "x"@en . :b :p 3 ; :q :a . :g { :c :p 9 }')
        yield store


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { ?s :p ?o LATERAL { SELECT ?s ?v { ?s :p ?v } ORDER BY STR(?v) LIMIT 2 } }",
        "SELECT * { ?s :q ?o LATERAL { SELECT ?v { ?o :p ?v } ORDER BY STR(?v) LIMIT 1 } }",
        "SELECT * { ?s :p ?o LATERAL { SELECT ?s (COUNT(*) AS ?n) { ?s :p ?v } GROUP BY ?s } }",
        "SELECT * { ?s :p ?o LATERAL { OPTIONAL { ?s :q ?v } BIND (?s AS ?t) } }",
        "SELECT * { ?s :p ?o OPTIONAL { ?s :q ?v } LATERAL { ?v :p ?w FILTER (?w != ?o) } }",
        "SELECT * { ?s :p ?o LATERAL { { BIND (?o + 1 AS ?v) } UNION { ?s :q ?v } } ?x :p ?v }",
        "SELECT * { GRAPH ?g { ?s :p ?o LATERAL { ?s :p ?v } } }",
        "SELECT (COUNT(DISTINCT ?u) AS ?n) { ?s :p ?o LATERAL { BIND (UUID() AS ?u) } }",
        "SELECT * { ?s :p ?o FILTER(?o<2&&?o>0) FILTERisIRI(?s) }",
        "SELECT * { GRAPH:g { _:a :p ?o BIND (1 AS ?k) _:a :p ?z } }",
        "SELECT ?o (BOUND(?s) AS ?b) { ?s :p ?o } GROUP BY (STR(?o) AS ?o)",
        "SELECT ?o (hasLANG(?o) AS ?a) (hasLANGDIR(?o) AS ?b) (LANGDIR(?o) AS ?c) { ?s :p ?o }",
        "SELECT * { ?s :q ?o BIND (<<( ?s a <<( ?s :q ?o )>> )>> AS ?t) }",
        f"""SELECT ?n (isIRI(?t) AS ?a) (STR(?t) AS ?b) (OBJECT(?t) AS ?c) (isTRIPLE(?t) AS ?d)
        {{ {MANY} BIND (TRIPLE(:a, :p, ?n) AS ?t) }}""",
        f"""SELECT ?t (LANG(?t) AS ?a) (DATATYPE(?t) AS ?b) (UCASE(?t) AS ?c)
            (LANGDIR("a"@ar--rtl) AS ?d)
        {{ {MANY} BIND (STRLANGDIR(STR(?n), "en", "ltr") AS ?t) }}""",
    ],
)
def test_the_answer_is_oxigraphs(store, query):
    def rows(engine):
        return sorted(map(str, store.query(PREFIX + query, engine=engine).table()[1]))

    assert rows("sql") == rows("reference") != []


@pytest.mark.parametrize("value", ["TRIPLE(:a, :p, 1)", 'STRLANGDIR("a", "en", "ltr")'])
def test_terms_of_rdf_12_are_not_stored(store, value):
    with pytest.raises(InputError, match="cannot be stored"):
        update(store, f"INSERT {{ :a :r ?v }} WHERE {{ BIND ({value} AS ?v) }}")
    assert not select(store, "SELECT * { :a :r ?v }")


def test_a_format_that_has_no_triple_terms_says_so(store):
    query = PREFIX + "CONSTRUCT { :a :r ?t } { BIND (TRIPLE(:a, :p, 1) AS ?t) }"
    with pytest.raises(InputError, match="cannot hold a triple term"):
        store.query(query, media_type="application/ld+json")


def test_the_strict_grammar_sees_an_iri_between_two_comparisons():
    with pytest.raises(ParseError, match="write a space after the operator"):
        parse_query("ASK { FILTER (?a<1&&?b>2) }", Context(strict=True))
