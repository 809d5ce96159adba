import pytest
from hypothesis import given
from hypothesis import strategies as st

from plantledger import sparql
from plantledger.errors import TooDeepError
from plantledger.sparql.tokens import brackets, tokenize

TOKENS = [
    *"{}()[].;",
    *("?a", "$é", "a:b.c", r":a\(\#\'", "_:b", "@en-GB", "SELECT"),
    *("<urn:a#(b>", "'{'", r'"\"}#"', '"""a"b""\n{"""', "'''#('''", "''"),
]


@given(st.lists(st.tuples(st.sampled_from(TOKENS), st.sampled_from([" ", "\n", " # {'\n"]))))
def test_tokens_come_back_and_the_quick_scan_finds_the_same_brackets(pieces):
    text = "".join(token + gap for token, gap in pieces)
    tokens = list(tokenize(text))
    assert [token.text for token in tokens] == [token for token, _ in pieces]
    assert list(brackets(text)) == [token for token in tokens if token.text in [*"{}()[]"]]


def test_only_real_brackets_nest():
    sparql.check_depth("ASK { ?s ?p '((((' , <urn:((((> # ((((\n FILTER (1) }", 2)
    with pytest.raises(TooDeepError, match="query:1:15"):
        sparql.check_depth("ASK { FILTER ((1)) }", 2)


def test_booleans_may_have_capitals_and_other_words_keep_theirs():
    query = "ASK { ?TRUE <urn:TRUE> TRUE, False, 'TRUE', <urn:a> }"
    expected = "ASK { ?TRUE <urn:TRUE> true, false, 'TRUE', <urn:a> }"
    assert sparql.vetted(query, sparql.Context(), 10) == expected
