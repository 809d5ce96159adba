"""Uses one example store as programs do, by command, over HTTP and from Python.

Each function gives the lines that describe what it got back. Only public entry points are used,
so this runs unchanged against any release.
"""

import json
import re
import subprocess
import sys
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryFile

import httpx

import plantledger
from plantledger.cli import main
from tests.promises.interface import attributes, json_keys

ROOT = Path(__file__).parents[2]
FAULTY = ROOT / "data/faulty.ttl"
FILES = [
    ROOT / "data/plant",
    FAULTY,
    ROOT / "tests/readers/cfihos",
    ROOT / "data/handover/tags.csv",
]

FAULT = "INSERT DATA { <urn:x:a> a dm:Classification }"
WARNING = "INSERT DATA { [] a dm:Classification; dm:hasClassified <urn:x:b>; dm:hasClassifier [] }"
SELECT = "SELECT ?x { plant:P-101 rdfs:label ?x }"

COMMANDS = {
    "a query": ["query", SELECT, "--format", "json"],
    "a query that does not parse": ["query", "SELECT {"],
    "a refused update": ["update", "--strict", FAULT],
    "an update with a warning": ["update", "--strict", WARNING],
    "a missing file": ["load", "missing.ttl"],
    "an unknown flag": ["log", "--unknown"],
    "a missing commit": ["revert", "999"],
    "log": ["log", "--format", "json"],
    "diff": ["diff", "1", "1"],
    "validate with violations": ["validate", "--format", "json"],
    "explain": ["explain", "plant:P-101", "a", "lib:Pump", "--format", "json"],
    "explain what does not hold": ["explain", "plant:P-101", "a", "dm:Event", "--format", "json"],
    "handover": ["handover", "--format", "json"],
    "state": ["state", "plant:P-101", "--on", "2021-01-01", "--format", "json"],
    "timeline": ["timeline", "plant:P-101", "--format", "json"],
}
PAGES = [
    "/",
    "/health",
    "/search?q=10-GA-001A",
    "/resource?iri=plant:P-101",
    "/resource?iri=plant:P-101&property=rdf:type",
    "/explain?s=plant:P-101&p=a&o=lib:Pump",
    "/state?iri=plant:P-101&on=2021-01-01",
    "/state?iri=plant:SN-4471&on=2021-01-01",
    "/timeline?iri=plant:P-101",
    "/timeline?iri=plant:SN-4471",
    "/tree/plant",
    "/tree/library",
    "/tree/classes",
    "/tree/model",
    "/validate",
    "/handover",
    "/commits",
    "/commits/1",
    "/query/completions?start=lib:Pu",
    "/sparql?query=ASK{}",
    # Errors
    "/sparql?query=SELECT{",
    "/sparql?query=ASK{}&at=999",
    "/resource?iri=plant:P-101&format=png",
    "/resource?iri=plant:P-10",
    "/commits/999",
    "/commits?limit=many",
    "/nowhere",
]
NOT_IN_OPENAPI = ["/docs", "/openapi.json", "/query", "/query?query=ASK{}", "/upload"]


@contextmanager
def service(folder):
    """A client of `plantledger serve`, which holds the store in `folder`."""
    command = [sys.executable, "-m", "plantledger", "serve", "--port", "0", "--store", folder]
    # The service logs each request, which the pipe has room for.
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            url = next(m[0] for line in process.stderr if (m := re.search(r"http://\S+", line)))
            with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
                yield client
        finally:
            process.terminate()
            process.communicate()


def from_python(folder):
    """Loads the example store, which the other functions then use."""
    with plantledger.open(folder) as store:
        summary = store.load(*FILES, base="http://example.org/")
        report = store.validate()
        values = [store, summary, report, report.findings[0], report.contradictions[0]]
        values += [next(iter(store.log())), store.explain("plant:P-101", "a", "lib:Pump")]
        values += [store.state("plant:P-101", "2021-01-01"), store.timeline("plant:P-101")]
        for value in values:
            yield from attributes(type(value).__name__, value)
        yield from attributes("ReadOptions", plantledger.ReadOptions())
        try:
            store.query("SELECT {")
        except plantledger.PlantledgerError as error:
            yield from attributes("PlantledgerError", error)
            yield from attributes("PlantledgerError.place", error.place)
        try:
            store.update(FAULT, strict=True)
        except plantledger.RefusedError as error:
            yield from attributes("RefusedError", error)


def by_command(folder):
    for name, arguments in COMMANDS.items():
        with TemporaryFile("w+", encoding="utf-8") as out, TemporaryFile("w+") as err:
            try:
                with redirect_stdout(out), redirect_stderr(err):
                    main([*arguments, "--store", str(folder)])
                status = 0
            except SystemExit as stop:
                status = stop.code
            yield f"{name}: exits with {status}"
            if "json" in arguments:
                out.seek(0)
                yield from json_keys(name, json.load(out))


def over_http(client):
    def ask(method, url, case="", **request):
        response = client.request(method, url, headers={"Accept": "application/json"}, **request)
        name = f"{method} {url} {case}".strip()
        yield f"{name}: status {response.status_code}"
        yield from json_keys(name, response.json())
        if response.is_error:
            yield f"{name}: code {response.json()['code']}, as {response.headers['content-type']}"

    for url in PAGES:
        yield from ask("GET", url)
    yield from ask("POST", "/sparql", "(a query)", data={"query": SELECT})
    yield from ask("POST", "/sparql", "(refused)", data={"update": FAULT, "strict": "true"})
    yield from ask("POST", "/sparql", "(too deep)", data={"query": f"ASK {'{' * 999}{'}' * 999}"})
    yield from ask("POST", "/sparql", "(an update)", data={"update": FAULT})
    yield from ask("POST", "/validate", files={"file": ("a.ttl", b"<urn:x:a> <urn:x:b> 1 .")})
    yield from ask("PUT", "/data?graph=urn:x:g", files={"file": ("a.nt", b"_:a <urn:x:b> _:c .")})
    yield from ask("POST", "/data", "(bad syntax)", files={"file": ("a.ttl", b"<urn:x:a> .")})
    yield from ask("DELETE", "/data?graph=urn:x:g")
    yield from ask("DELETE", "/health")
    for url in NOT_IN_OPENAPI:
        yield f"GET {url}: status {client.get(url, headers={'Accept': 'text/html'}).status_code}"
    for url in ("/health", "/sparql", "/search"):
        yield f"HEAD {url}: status {client.head(url).status_code}"
    for metric in re.findall(r"^# TYPE (plantledger_.*)", client.get("/metrics").text, re.M):
        yield f"GET /metrics: {metric}"
