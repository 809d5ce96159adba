"""The parser on every query and update of the W3C's suites."""

import pytest

from plantledger.errors import InputError
from plantledger.sparql.algebra import Call
from plantledger.sparql.syntax import Context, parse_query, parse_update, write
from plantledger.sparql.traversal import mentioned, operands_of, rewrite, substitute
from tests.conformance.manifests import BASE, Files, local_name

MANIFESTS = ["sparql10/manifest.ttl"] + [
    f"sparql11/manifest-sparql11-{part}.ttl" for part in ("query", "update", "results", "fed")
]


@pytest.fixture(scope="module")
def requests(testdata):
    """The IRI and text of each, and whether it is well-formed."""
    files, found = Files(testdata / "w3c-rdf" / "sparql"), {}
    for manifest in MANIFESTS:
        for _, case in files.cases(BASE + manifest):
            action = case.one("action")
            iri = action.text("query") or action.text("request") or action.value
            found[iri] = not local_name(case.text("type")).startswith("Negative")
    return [(iri, files.text(iri), well_formed) for iri, well_formed in found.items()]


def test_just_the_well_formed_are_accepted(requests):
    wrong = []
    for iri, text, well_formed in requests:
        try:
            (parse_update if iri.endswith(".ru") else parse_query)(text, Context(iri, strict=True))
            outcome = "accepted"
        except InputError as error:
            outcome = f"{error.code}: {error}"
        if not outcome.startswith("accepted" if well_formed else "syntax-error"):
            wrong.append((iri, outcome))
    assert not wrong
    assert len(requests) > 800


def normalised(query):
    """With its variables numbered, and with no brackets inside a chain of `&&` or `||`."""

    def flat(part):
        is_chain = isinstance(part, Call) and part.function in ("&&", "||")
        return Call(part.function, tuple(operands_of(part.function, part))) if is_chain else part

    return rewrite(substitute(query, {v: f"?{n}" for n, v in enumerate(mentioned(query))}), flat)


def test_a_written_query_reads_back_the_same(requests):
    queries = [(iri, text) for iri, text, good in requests if good and iri.endswith(".rq")]
    different = []
    for iri, text in queries:
        query = parse_query(text, Context(iri))
        written = write(query)
        if normalised(parse_query(written, Context())) != normalised(query):
            different.append((iri, written))
    assert not different
    assert len(queries) > 600
