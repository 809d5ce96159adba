"""A syntax error says where it is, and what."""

import pyoxigraph as ox
import pytest

from plantledger import sparql
from plantledger.errors import ParseError

CONTEXT = sparql.Context(None, {"": "http://e/"})


def marked(error):
    """The faulty line, with `§` where the error is."""
    line, column = error.place.excerpt, error.place.column
    return f"{line[: column - 1]}§{line[column - 1 :]}"


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("SELECT * {\n ?s ?p ?o .\n FILTER §)\n}", "at ')'"),
        ("SELECT * {\r\n ?s ?p §}\r\nLIMIT 1", "at '}'"),
        ("§SELEC * {}", "at 'SELEC'"),
        ("# é\n  §é", "at 'é'"),
        ("SELECT * { ?é a 'ü' # )\n FILTER(§STRLENN(?é)) }", "STRLENN"),
        ("SELECT * { ?s ?p ?o §?a ?b ?c }", "at '?a'"),
        ("SELECT * { ?s ?p ?o§\n", "ends before it is complete"),
        ("§", "ends before it is complete"),
        ("SELECT * { ?s ?p §'open }\n", "string is not closed"),
        ("SELECT * { ?s §<http://e/a b> ?o }", "holds a space"),
        ("SELECT * { ?s §<relative> ?o }", "not a valid absolute IRI"),
        ("PREFIX a: <urn:a> ASK { a:b :c/§d:e 1 }", "prefix d: is not declared"),
        ("SELECT ?x { ?s ?p ?o } GROUP BY ?s§", "unbound"),
    ],
)
def test_in_a_query(query, words):
    text = query.replace("§", "")
    with pytest.raises(SyntaxError) as caught:
        ox.Store().query(text, prefixes=dict(CONTEXT.prefixes))
    error = sparql.syntax_error(caught.value, text, CONTEXT, "query")
    assert marked(error) == query.splitlines()[error.place.line - 1]
    assert words in error.message


@pytest.mark.parametrize(
    ("update", "words"),
    [
        ("§INSRT DATA {}", "at 'INSRT'"),
        ("PREFIX a:\n<urn:a>\n\nDROP ALL ; PREFIX b: <urn:b> INSERT §DAT {}", "at 'DAT'"),
        ("DROP ALL\n§DROP ALL", "at 'DROP'"),
        ("INSERT DATA { :a :b 1§", "ends before it is complete"),
        ("INSERT DATA { ?a :b 1 }§", "Variables are not allowed"),
    ],
)
def test_in_an_update(update, words):
    with pytest.raises(ParseError) as caught:
        sparql.parse_update(update.replace("§", ""), CONTEXT)
    assert marked(caught.value) == update.splitlines()[caught.value.place.line - 1]
    assert words in caught.value.message


def test_a_keyword_that_runs_into_a_name_is_refused_and_not_overlooked():
    for update in ("COPY DEFAULT TO:g", "DELETE { ?s ?p ?o } USING:g WHERE { ?s ?p ?o }"):
        with pytest.raises(ParseError, match=r"the prefix [A-Z]+: is not declared"):
            sparql.parse_update(update, CONTEXT)
    for query in ("ASK FROM:g {}", "ASK FROM NAMED:g {}", "DESCRIBE :a FROM:g"):
        with pytest.raises(ParseError, match=r"the prefix [A-Z]+: is not declared"):
            sparql.stated_dataset(query, CONTEXT)


def test_a_malformed_from_clause_has_its_place():
    with pytest.raises(ParseError, match="query:1:15: syntax error"):
        sparql.stated_dataset("SELECT * FROM {} LIMIT 10", CONTEXT)
    with pytest.raises(ParseError, match="query:2:6: the prefix x: is not declared"):
        sparql.stated_dataset("ASK\nFROM x:g {}", CONTEXT)
