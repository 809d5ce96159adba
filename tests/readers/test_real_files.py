"""Files that the industry has published."""

import json
import re

import pytest

from plantledger.rdf.terms import RDFS
from tests.command import run
from tests.readers.reading import SAMPLES, read, refusal

BROKEN = {"2022-03-15-templates.ttl": (5841, 25), "mmt-templates-owl-2013-07-25.xml": (36604, 5)}


def answers(capfd, folder, *query):
    outcome = run(capfd, "query", *query, "--format", "csv", "--store", folder)
    return outcome.out.splitlines()[1:]


def test_the_nist_pump(testdata, folder, capfd):
    pump = testdata / "plant-rdf/nist-pump"
    assert run(capfd, "load", pump, "--store", folder).status == 0
    for host in ("data.posccaesar.org", "posccaesar.org"):
        members = f"SELECT ?id {{ [] a <http://{host}/rdl/RDS416834> ; dcterms:identifier ?id }}"
        assert answers(capfd, folder, members) == ["P-11100A"]
    capacity = pump / "queries/PumpCapacityNormal.sparql"
    assert set(answers(capfd, folder, "--file", capacity)) == {"P-11100A,1.1"}


@pytest.mark.slow
def test_every_file_is_read_or_refused_with_its_place(testdata):
    patterns = "plant-rdf/*/*.*", "class-lists/*", "dexpi/*"
    paths = [path for pattern in patterns for path in sorted(testdata.glob(pattern))]
    assert len(paths) > 40
    for path in paths:
        if path.name in BROKEN:
            place = refusal(path).place
            assert (place.line, place.column) == BROKEN[path.name]
        else:
            assert read(path).triples, path.name


@pytest.mark.slow
def test_the_workbook_of_cfihos_gives_what_its_csv_files_do(testdata):
    def structure(*paths):
        """The published CSV files have ? for the signs that their code page lacks."""
        kept = (t for t in read(*paths).triples if t[2][0] == "<" or t[1] == RDFS.label)
        return {(s, p, re.sub("[≤≥]", "?", o)) for s, p, o in kept}

    tables = structure(*testdata.glob("cfihos/*.csv"))
    assert len(tables) > 50_000
    assert structure(*testdata.glob("cfihos/*.xlsx")) == tables


@pytest.mark.slow
def test_the_walk_through(testdata, folder, capfd):
    store = "--store", folder
    assert run(capfd, "load", *testdata.glob("cfihos/*.csv"), "--strict", *store).status == 0
    assert run(capfd, "load", SAMPLES, "--base", "http://e/", "--strict", *store).status == 0
    above = 'SELECT ?c { [rdfs:label "centrifugal pump"] ompek:specialization [rdfs:label ?c] }'
    assert "pump" in answers(capfd, folder, above)
    on_the_tank = answers(capfd, folder, "--file", SAMPLES / "pumps-on-the-tank.rq")
    assert on_the_tank == ["P-411A,1184", "P-411B,008"]
    report = json.loads(run(capfd, "handover", "globe valve", "--format", "json", *store).out)
    assert (report["given"], report["expected"]) == (3, 8)
