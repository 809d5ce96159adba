"""The parser on every query and update of the W3C's suites."""

import pytest

from plantledger.errors import InputError
from plantledger.sparql.syntax import Context, parse_query, parse_update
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
            (parse_update if iri.endswith(".ru") else parse_query)(text, Context(iri))
            outcome = "accepted"
        except InputError as error:
            outcome = f"{error.code}: {error}"
        if not outcome.startswith("accepted" if well_formed else "syntax-error"):
            wrong.append((iri, outcome))
    assert not wrong
    assert len(requests) > 800
