"""Uses an installed plantledger from outside the checkout. `.ci/check-install` runs this."""

import json
import os
import re
import subprocess
import sys
import sysconfig
import tempfile
import urllib.parse
import urllib.request
from pathlib import Path

from rdflib import Graph
from rdflib.plugins.stores.sparqlstore import SPARQLStore

import plantledger

COMMAND = Path(sysconfig.get_path("scripts"), "plantledger")
PUMPS = "SELECT ?tag { ?tag a <http://example.org/library/Pump> }"


def run(*arguments):
    return subprocess.run(
        [COMMAND, *arguments], check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def the_example_is_served():
    command = [COMMAND, "serve", "--example", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            url = re.search(r"http://\S+", server.stderr.readline())[0]
            query = urllib.parse.urlencode({"query": PUMPS, "infer": "false"})
            assert not json.load(urllib.request.urlopen(f"{url}/sparql?{query}"))["results"][
                "bindings"
            ]
            assert len(Graph(SPARQLStore(f"{url}/sparql", context_aware=False)).query(PUMPS)) > 1
            home = urllib.request.urlopen(url).read().decode()
            for path in ("/query", "/docs", re.search(r"/static/\S+\.css", home)[0]):
                assert urllib.request.urlopen(url + path).read()
            assert "P-101" in run("query", PUMPS, "--store", "plantledger-example")
        finally:
            server.terminate()


def a_published_pump_answers_its_own_query(testdata):
    pump = testdata / "plant-rdf" / "nist-pump"
    run("load", *pump.glob("*.ttl"))
    answer = run("query", "--file", pump / "queries" / "PumpCapacityNormal.sparql")
    assert re.search(r"P-11100A.*\b1\.1\b", answer), answer


def a_schema_compiles():
    Path("s.exp").write_text("SCHEMA s; ENTITY pump; tag : STRING; END_ENTITY; END_SCHEMA;")
    run("schema", "compile", "s.exp", "--out", "out")
    assert "hasTag" in Path("out/shapes.ttl").read_text()


if __name__ == "__main__":
    assert Path(plantledger.__file__).is_relative_to(sys.prefix)
    os.environ["no_proxy"] = "127.0.0.1"
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        the_example_is_served()
        a_schema_compiles()
        if testdata := os.environ.get("PLANTLEDGER_TESTDATA"):
            a_published_pump_answers_its_own_query(Path(testdata))
