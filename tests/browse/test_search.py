import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plantledger.browse import LedgerBrowser
from tests.browse.visiting import Visit


def labels(served, q, **parameters):
    found = served.client.get("/search", params={"q": q, **parameters}).raise_for_status()
    return [hit["label"] for hit in found.json()["results"]]


@pytest.mark.parametrize(
    ("q", "first"),
    [
        ("p101", "P-101"),
        (" P 101 ", "P-101"),
        ("p_1.01", "P-101"),
        ("10ga001a", "P-101"),
        ("7733", "Pump SN-7733"),
        ("pump", "Pump"),
        ("KREISELPUMPE", "Centrifugal pump"),
        ("echangeur", "Heat exchanger"),
        ("membrane stroke", "Diaphragm pump"),
        ("standby feed pump", "P-102"),
        ("lib:Valve", "Valve"),
        ("http://example.org/plant/C-201", "C-201"),
        ("class_of_activity", "class of activity"),
    ],
)
def test_the_best_match_comes_first(plant, q, first):
    assert labels(plant, q)[0] == first


@pytest.mark.parametrize(
    ("q", "first"),
    [
        ("kuhlwasserpumpe strasse o7", "Kühlwasserpumpe Straße Ø-7"),
        ("absperrhahn", "Stopcock"),
        ("k9", ":K-9_unlabelled"),
        ("ポンプ", "冷却水ポンプ"),
        ("tt4711", "TT-4711"),
    ],
)
def test_any_script_and_any_kind_of_name(odd, q, first):
    assert labels(odd, q)[0] == first


def test_a_result_says_why_it_matched_and_what_it_is(plant):
    assert (
        Visit(plant, "/search", q="10-GA")
        .text("results")
        .startswith("P-101 also 10-GA-001A Centrifugal pump Duty feed pump")
    )


def test_pages_follow_on(plant):
    assert labels(plant, "pump", limit=6) == [
        *labels(plant, "pump", limit=3),
        *labels(plant, "pump", limit=3, page=2),
    ]


@pytest.mark.parametrize("q", ["", "  ", "%", "|", "'); DROP TABLE things; --", "\0", "zzqx"])
def test_nothing_matches_what_is_no_name(plant, q):
    assert labels(plant, q) == []


@settings(max_examples=20)
@given(st.text(max_size=12))
def test_any_text_gets_an_answer(plant, text):
    assert plant.client.get("/search", params={"q": text}).status_code == 200
    assert plant.client.get("/query/completions", params={"start": text}).status_code == 200
    assert plant.client.get("/resource", params={"iri": f"_:{text}"}).status_code == 404


def test_search_follows_every_commit(odd):
    def change(update):
        odd.update(update).raise_for_status()
        return [labels(odd, q) for q in ("quokka", "wombat")]

    assert change("INSERT DATA { :v rdfs:label 'Quokka' }") == [["Quokka"], []]
    named = (
        "INSERT DATA { :id a dm:ClassOfIdentification ; dm:hasRepresented :v ; dm:hasPattern :w }"
    )
    assert change(named) == [["Quokka"], []]
    assert change("INSERT DATA { :w dm:hasContent 'Wombat' }") == [["Quokka"], ["Quokka", "Wombat"]]
    assert change("DELETE WHERE { :v ?p ?o ; rdfs:label ?l }") == [[], ["Wombat", "Wombat"]]

    # What was kept up commit by commit is what a fresh start would hold.
    with LedgerBrowser(odd.store.snapshot, odd.store.prefixes).read() as reader:
        fresh = [entry.term[1:-1] for entry in reader.search("o", 200)]
    kept = odd.client.get("/search", params={"q": "o", "limit": 200}).json()["results"]
    assert [hit["iri"] for hit in kept if hit["iri"][0] != "_"] == [t for t in fresh if t[0] != ":"]


@pytest.mark.parametrize(
    ("start", "first"),
    [
        ("om", "ompek:"),
        ("lib:Centri", "lib:CentrifugalPump"),
        ("dm:hasWho", "dm:hasWhole"),
        ("rdfs:subC", "rdfs:subClassOf"),
        ("lib:kreisel", "lib:CentrifugalPump"),
    ],
)
def test_completion(plant, start, first):
    found = plant.client.get("/query/completions", params={"start": start}).json()
    assert found[0]["text"] == first
