"""A syntax error says where it is, and what."""

import pytest

from plantledger.errors import ParseError
from plantledger.sparql.syntax import Context, parse_query, parse_update

CONTEXT = Context(None, {"": "http://e/"})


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
        ("SELECT (COUNT(*) AS ?n) ?s { ?s ?p ?o }§", "add it to GROUP BY"),
        ("ASK { ?s ?p ?o OPTIONAL { ?s :q ?x } BIND (1 AS §?x) }", "?x is in use already"),
        ("SELECT (1 AS §?s) { ?s ?p ?o }", "?s is in use already"),
        ("ASK { _:a ?p ?o { §_:a ?q ?r } }", "another basic graph pattern"),
        ("ASK { ?s ?p ?o FILTER (§SUM(?o) > 1) }", "belongs in SELECT, HAVING or ORDER BY"),
        ("SELECT (SUM(§MAX(?o)) AS ?n) { ?s ?p ?o }", "MAX is not allowed here"),
        ("ASK { FILTER §REGEX('a') }", "REGEX takes 2 or 3 argument(s), not 1"),
        ("ASK { FILTER REGEX(?a, '^§\\d') }", "write a backslash as"),
        ("ASK { FILTER (?a = '§\\ud800') }", "not a valid escape"),
        ("ASK { VALUES (?a ?b) { (1 2) §(3) } }", "1 value(s) for 2 variable(s)"),
        ("ASK { ?s§\xa0?p ?o }", "\\xa0"),
        ("ASK { §<< ?s ?p ?o >> ?q ?r }", "RDF 1.2"),
    ],
)
def test_in_a_query(query, words):
    with pytest.raises(ParseError) as caught:
        parse_query(query.replace("§", ""), CONTEXT)
    assert marked(caught.value) == query.splitlines()[caught.value.place.line - 1]
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("update", "words"),
    [
        ("§INSRT DATA {}", "at 'INSRT'"),
        ("PREFIX a:\n<urn:a>\n\nDROP ALL ; PREFIX b: <urn:b> INSERT §DAT {}", "at 'DAT'"),
        ("DROP ALL\n§DROP ALL", "at 'DROP'"),
        ("INSERT DATA { :a :b 1§", "ends before it is complete"),
        ("INSERT DATA { ?a :b 1 }§", "Variables are not allowed"),
        ("DELETE WHERE { ?s ?p §[] }", "blank nodes are not allowed in DELETE"),
        ("INSERT DATA { _:a :p 1 } ; INSERT DATA { §_:a :p 2 }", "another operation"),
        ("INSERT DATA { 1 :p §2 }", "a literal cannot be the subject"),
        ("INSERT DATA { :a :p 'x'§@toolongforatag }", "not a valid language tag"),
    ],
)
def test_in_an_update(update, words):
    with pytest.raises(ParseError) as caught:
        parse_update(update.replace("§", ""), CONTEXT)
    assert marked(caught.value) == update.splitlines()[caught.value.place.line - 1]
    assert words in caught.value.message


def test_a_keyword_that_runs_into_a_name_is_not_overlooked():
    with pytest.raises(ParseError, match="the prefix TO: is not declared"):
        parse_update("COPY DEFAULT TO:g", CONTEXT)
    for query in ("ASK FROM:g {}", "ASK FROM NAMED:g {}", "DESCRIBE :a FROM:g"):
        assert parse_query(query, CONTEXT) == parse_query(query.replace(":g", " :g"), CONTEXT)


def test_a_malformed_from_clause_has_its_place():
    with pytest.raises(ParseError, match="query:1:15: syntax error"):
        parse_query("SELECT * FROM {} LIMIT 10", CONTEXT)
    with pytest.raises(ParseError, match="query:2:6: the prefix x: is not declared"):
        parse_query("ASK\nFROM x:g {}", CONTEXT)
