"""The W3C's SPARQL suites, against one running service. docs/conformance.md has the counts."""

import os
import re
import tomllib
from collections import Counter
from pathlib import Path

import pytest

from tests.conformance.manifests import BASE, Files
from tests.conformance.runner import Runner
from tests.web.elsewhere import elsewhere
from tests.web.server import serving

HERE = Path(__file__).parent
SUITES = {
    "SPARQL 1.0 Query": "sparql10/manifest.ttl",
    "SPARQL 1.1 Query": "sparql11/manifest-sparql11-query.ttl",
    "SPARQL 1.1 Update": "sparql11/manifest-sparql11-update.ttl",
    "Result formats": "sparql11/manifest-sparql11-results.ttl",
    "Federated Query": "sparql11/manifest-sparql11-fed.ttl",
    "Protocol": "sparql11/protocol/manifest.ttl",
    "Graph Store Protocol": "sparql11/graph-store-protocol/manifest.ttl",
}
SLOW = ("SPARQL 1.0 Query", "SPARQL 1.1 Query", "SPARQL 1.1 Update")
EXCEPTIONS = {
    name: exception["reason"]
    for exception in tomllib.loads((HERE / "exceptions.toml").read_text("utf-8"))["exception"]
    for name in exception["cases"]
}


def suite_files(testdata):
    return Files(Path(testdata).resolve() / "w3c-rdf" / "sparql")


def cases():
    if not (testdata := os.environ.get("PLANTLEDGER_TESTDATA")):
        yield pytest.param(None, id="all")  # The `testdata` fixture skips it, and says why.
        return
    for title, manifest in SUITES.items():
        for name, case in suite_files(testdata).cases(BASE + manifest):
            marks = [pytest.mark.slow] if title in SLOW else []
            if name in EXCEPTIONS:
                marks.append(pytest.mark.xfail(reason=EXCEPTIONS[name], raises=AssertionError))
            yield pytest.param(case, id=name, marks=marks)


@pytest.fixture(scope="module")
def runner(testdata, tmp_path_factory):
    with elsewhere() as mock:
        settings = {"outbound_hosts": [mock.host], "allowed_hosts": ["www.example"]}
        with serving(tmp_path_factory.mktemp("w3c"), plain=True, **settings) as served:
            yield Runner(served.client, suite_files(testdata), mock)


@pytest.mark.parametrize("case", list(cases()))
def test_case(runner, case):
    runner.run(case)


def test_the_documented_counts_are_the_suites(testdata):
    page = (HERE.parents[1] / "docs" / "conformance.md").read_text("utf-8")
    unused = set(EXCEPTIONS)
    for title, manifest in SUITES.items():
        names = [name for name, _ in suite_files(testdata).cases(BASE + manifest)]
        failing = sum(name in EXCEPTIONS for name in names)
        unused -= set(names)
        assert re.search(
            rf"\| {title} \| {len(names)} \| {len(names) - failing} \| {failing} \|", page
        )
    assert not unused
    for reason, count in Counter(EXCEPTIONS.values()).items():
        assert f"| {count} | {reason} |" in page
