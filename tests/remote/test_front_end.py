"""A front end shows what the service that feeds its remote shows, and asks for no ledger."""

import html
import re
from urllib.parse import unquote

import httpx
import pytest

from plantledger.errors import InputError
from plantledger.rdf.terms import DM, PREFIXES
from plantledger.settings import Settings
from plantledger.store import CommitOptions, FrontEnd
from plantledger.store.remote.endpoint import RemoteIndexError
from tests.command import run
from tests.remote import remotes
from tests.web.server import problem, served_by, serving, wait_for

DATA = """
PREFIX e: <http://e/> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX dm: <http://rds.posccaesar.org/2008/02/OWL/ISO-15926-2_2003#>
:Pump rdfs:subClassOf :Eq ; rdfs:label "Pump" .
:p1 a :Pump ; rdfs:label "Kjølepumpe <b>"@nb, "P-101" ; :nozzle [ :size 4 ] .
:p2 rdfs:label "P-1010", "Фильтр" ; rdfs:comment "Spare for the café" .
[] a dm:ClassOfIdentification ; dm:hasRepresented :p3 ; dm:hasPattern [ dm:hasContent "V 7" ] .
:n dm:hasContent 2.5 ; rdfs:label "2020-01-01"^^<http://www.w3.org/2001/XMLSchema#date>, :p2 .
:g1 { :p4 a :Pump }
:ZMotor <http://www.w3.org/2002/07/owl#sameAs> :Motor . :m1 a :ZMotor .
<http://a/Flow> <http://www.w3.org/2002/07/owl#sameAs> dm:Stream . :f1 a <http://a/Flow> .
""" + "".join(f":bolt{n} a :Bolt ." for n in range(130))
HTML = {"Accept": "text/html"}
TOKEN = {"Authorization": "Bearer secret"}


@pytest.fixture(
    scope="module", params=["oxigraph", pytest.param("virtuoso", marks=pytest.mark.slow)]
)
def pair(request, tmp_path_factory):
    """The service that feeds a remote, and a front end that knows only its query address."""
    folder = tmp_path_factory.mktemp(request.param)
    with (
        getattr(remotes, request.param)(folder) as remote,
        serving(folder / "s", **remote) as holder,
    ):
        holder.load(DATA).raise_for_status()
        settings = Settings(
            front_end=True,
            index=remote["index"],
            store=folder / "none",
            base="http://e/",
            read_tokens=["reader:secret"],
            write_tokens=["writer:other"],
            workers=1,
        )
        with FrontEnd(settings) as front_end, served_by(front_end) as front:
            front.client.headers.update(TOKEN)
            yield holder, front
        assert not settings.store.exists()


def test_it_follows_commits_and_their_prefixes(pair):
    holder, front = pair
    assert front.ask("e:p1 a e:Eq")
    assert not front.ask("dm:Thing ?p ?o", infer=False)
    commit = holder.load("PREFIX late: <http://late/> late:x :size 1 .").json()["commit"]
    wait_for(lambda: front.client.get("/health").json()["index"]["commit"] == commit)
    assert front.ask("late:x :size 1")
    assert f"plantledger_commit {commit}.0" in front.client.get("/metrics").text
    assert f"as of commit {commit}" in front.client.get("/").text
    problem(httpx.get(f"{front.url}/search", trust_env=False), 401)


@pytest.mark.parametrize(
    "address",
    [
        "/resource?iri=e:p1&format=nt",
        "/resource?iri=dm:Classification&format=nt",
        "/resource?iri=e:p1&format=json",
        "/resource?iri=e:Pump&format=json&infer=false",
        "/resource?iri=dm:Stream&format=json",
        "/resource?iri=e:g1&format=json",
        "/resource?iri=e:Bolt&format=json&property=rdf:type&incoming=true&infer=false&page=9",
        "/resource?iri=e:Eq&format=json&property=rdf:type&incoming=true",
        "/search?q=p101&limit=2",
        "/search?q=KJOLE+pumpe",
        "/search?q=фИЛЬ",
        "/search?q=spare+cafe",
        "/search?q=e:p4",
    ],
)
def test_it_answers_as_the_holder_does(pair, address):
    theirs, ours = (_comparable(each.client.get(address).raise_for_status()) for each in pair)
    assert ours == theirs


def _comparable(response):
    if "json" not in response.headers["content-type"]:
        return response.text
    body = response.json()
    if "properties" in body:
        del body["commits"]
    return body


def test_both_show_a_model_term_or_else_the_first_of_several_names(pair):
    for served in pair:
        motor, flow = (
            served.client.get(f"/resource?iri=e:{name}&format=json") for name in ("m1", "f1")
        )
        assert motor.json()["types"] == ["http://e/Motor"]
        assert flow.json()["types"] == [DM.Stream[1:-1]]


def test_long_lists_come_in_pages(pair):
    client = pair[1].client
    assert "All 130 …" in client.get("/Bolt", headers=HTML).text
    address = "/resource?iri=e:Bolt&format=json&property=rdf:type&incoming=true&page="
    pages = [client.get(address + number).json()["facts"] for number in "12"]
    assert [len(facts) for facts in pages] == [100, 30]
    assert len({fact["value"] for facts in pages for fact in facts}) == 130


def test_pages_name_things_and_link_only_to_what_is_served(pair):
    client = pair[1].client
    addresses = "/", "/p1", "/search?q=v7", "/query?query=SELECT ?x { ?x a e:Eq }", "/docs"
    home, thing, search, workbench, docs = (client.get(a, headers=HTML).text for a in addresses)
    assert "<h1>P-101</h1>" in thing
    assert "Kjølepumpe &lt;b&gt;" in thing
    assert re.search(r"Eq</a> <span[^>]*>inferred<", thing)
    assert 'p3">V 7</a>' in search
    assert ">P-101</a>" in workbench
    assert ("/sparql" in docs, "/commits" in docs) == (True, False)
    links = re.findall(r'(?:href|action|src)="(/[^"]*)', home + thing + search + workbench + docs)
    kinds = {re.sub(r"=[^&_]*", "", link)[:40]: html.unescape(link) for link in links}
    assert any("iri=_:" in unquote(link) for link in kinds.values())
    for link in kinds.values():
        assert client.get(link, headers=HTML).status_code == 200, link
    completions = client.get("/query/completions?start=e:pu").json()
    assert completions == [{"text": "e:Pump", "label": "Pump"}]
    workbook = client.get("/query", params={"query": "ASK {}", "format": "xlsx"})
    assert workbook.content.startswith(b"PK")


@pytest.mark.parametrize(
    "text", ['x" } UNION { ?s ?p ?o', "_:a> ?p ?o } #", "\\u0022.*(", "ß" * 999]
)
def test_users_text_stays_text(pair, text):
    client = pair[1].client
    assert client.get("/search", params={"q": f"zq{text}"}).json()["results"] == []
    assert client.get("/query/completions", params={"start": f"e:zq{text}"[:200]}).json() == []
    problem(client.get("/resource", params={"iri": f"_:{text[:30]}"}), 404)


def test_what_needs_the_ledger_is_sent_to_its_holder(pair):
    holder, front = pair
    writer = {"Authorization": "Bearer other"}
    head = holder.store.head()
    for response in (
        front.update("INSERT DATA { :a :b :c }", writer),
        front.load(":a :b :c .", writer),
        front.query("ASK {}", at=0),
        front.client.post("/validate"),
        *map(front.client.get, ("/data", "/validate", "/explain", "/commits/1", "/tree/model")),
    ):
        assert "holds the store" in problem(response, 403, "needs-ledger")["hint"]
    assert holder.store.head() == head
    assert "SPARQL11Update" not in front.client.get("/sparql").text


def test_a_vocabularys_axioms_reach_the_remote(pair):
    holder, front = pair
    holder.store.switch_on(["ompek"], CommitOptions())
    wait_for(lambda: front.store.head() == holder.store.head())
    address = "/resource?iri=ompek:stream&format=nt&infer=false"
    assert front.client.get(address).text == holder.client.get(address).raise_for_status().text


def test_synonyms_are_replaced_for_the_remote_or_left_to_the_ledger(pair):
    holder, front = pair
    holder.load(f":flow a <{PREFIXES['dm']}Stream> .").raise_for_status()
    wait_for(lambda: front.store.head() == holder.store.head())
    assert front.ask(":flow a/rdfs:subClassOf ompek:physical_object")
    listed = "VALUES ?class { ompek:stream } :flow a ?class"
    assert holder.ask(listed)
    problem(front.query(f"ASK {{ {listed} }}"), 403, "needs-ledger")


def test_an_index_that_nothing_has_fed_is_not_taken_for_an_empty_store(pair):
    settings = pair[1].store.settings.model_copy(update={"index_name": "other"})
    with FrontEnd(settings) as front_end, pytest.raises(RemoteIndexError, match="'other' is empty"):
        front_end.query("ASK {}")


def test_it_needs_an_index_and_takes_no_store(capfd):
    with pytest.raises(InputError, match="--index"):
        FrontEnd(Settings(front_end=True))
    assert "a front end has no store" in str(run(capfd, "serve", "--front-end", "--example"))


def test_the_nearest_classes_need_the_ledger(pair):
    query = {"query": "ASK { <http://e/p1> sesame:directType <http://e/Pump> }"}
    holder, front = (each.client.get("/sparql", params=query) for each in pair)
    assert holder.json()["boolean"]
    assert front.json()["code"] == "needs-ledger"
