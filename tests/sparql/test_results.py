"""Every format gives back the terms that were written, whatever the size of the result."""

import json

import pytest

from plantledger.errors import TooLargeError, UnsupportedFormatError
from plantledger.rdf.terms import XSD, literal
from plantledger.sparql.results import GRAPH_TYPES, SOLUTION_TYPES, TERM_TABLE, ResultWriter

TERMS = [
    *("<http://e/ø?a=1&b>", "_:b1", literal(""), literal('a\t"b"\r\n\\ %s <&> \u2028')),
    *(literal('"@Not-a-tag .\n'), literal("x", language="nb"), literal("007", XSD.integer)),
]
LOSSLESS = [each for each in (*SOLUTION_TYPES, TERM_TABLE) if each != "text/csv"]


@pytest.fixture
def writer(tmp_path):
    return lambda media_type, most=1 << 30: ResultWriter(media_type, tmp_path, most)


@pytest.mark.parametrize("media_type", LOSSLESS)
@pytest.mark.parametrize("copies", [0, 1, 3000])
def test_solutions(writer, media_type, copies):
    rows = [(term, None, "<urn:c>") for term in TERMS] * copies
    names, solutions = writer(media_type).solutions(["a", "b", "c"], rows).table()
    assert names == ["a", "b", "c"]
    assert solutions == [{"a": term, "c": "<urn:c>"} for term in TERMS] * copies


@pytest.mark.parametrize("media_type", LOSSLESS)
def test_empty_solutions_and_booleans(writer, media_type):
    assert writer(media_type).solutions([], [(), ()]).table() == ([], [{}, {}])
    assert writer(media_type).solutions(["a"], [(None,)]).table() == (["a"], [{}])
    assert [writer(media_type).boolean(each).boolean() for each in (True, False)] == [True, False]


@pytest.mark.parametrize("media_type", [*GRAPH_TYPES, TERM_TABLE])
def test_triples(writer, media_type):
    triples = [("<urn:s>", "<http://e/p>", term) for term in TERMS]
    assert writer(media_type).triples(triples).triples() == triples
    assert writer(media_type).triples([]).triples() == []


def test_language_tags_stay_as_written(writer):
    tags = ["de-CH", "en", "muchtoolongatag", "EN"] * 2000
    rows = [(literal("x", language=tag),) for tag in tags]
    written = json.loads(writer(None).solutions(["a"], rows).read())["results"]["bindings"]
    assert [row["a"]["xml:lang"] for row in written] == tags
    assert b'"x"@de-CH .' in writer(None).triples([("<urn:s>", "<urn:p>", *rows[0])]).read()


@pytest.mark.parametrize("media_type", [*SOLUTION_TYPES, *GRAPH_TYPES])
def test_a_failure_keeps_its_cause_and_leaves_no_file(writer, media_type, tmp_path):
    def write(most):
        def rows():
            yield from [("<urn:s>", "<http://e/p>", literal("x" * 1000))] * 3000
            raise KeyError

        each = writer(media_type, most)
        return each.triples(rows()) if media_type in GRAPH_TYPES else each.solutions("spo", rows())

    with pytest.raises(KeyError):
        write(1 << 30)
    with pytest.raises(TooLargeError):
        write(2 << 20)
    assert not list(tmp_path.iterdir())


def test_a_format_must_suit_the_form(writer):
    with pytest.raises(UnsupportedFormatError):
        writer("text/csv").triples([])
