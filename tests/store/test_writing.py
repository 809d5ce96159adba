import pyoxigraph as ox
import pytest

from plantledger.errors import InputError, ParseError, UnsupportedFormatError
from plantledger.store import DEFAULT, CommitOptions, RefusedError
from plantledger.store.exporting import FORMATS
from tests.store.stores import PREFIX, ask, exported, held, load, select, update

AS_WRITTEN = """
:a :p "007"^^xsd:int, "1.50"^^xsd:decimal, 1E3, +5, "colour"@en-GB, "no date"^^xsd:date,
    "2020-01-01T00:00:00.000+00:00"^^xsd:dateTime, "it's\\n\\"so\\" <b>"  .
"""
BROKEN = ":c a dm:Classification ; dm:hasClassified :p1 ."


def test_data_and_inferences_survive_a_restart(folder):
    with held(folder) as store:
        summary = load(store, ":Pump rdfs:subClassOf :Equipment . :p1 a :Pump .")
    assert (summary.commit, summary.added, summary.removed) == (1, 2, 0)
    assert summary.inferred >= 1
    with held(folder) as store:
        assert ask(store, ":p1 a :Equipment")
        assert not ask(store, ":p1 a :Equipment", infer=False)
        assert not ask(store, "dm:Class a owl:Class", infer=False)


def test_every_format_exports_terms_as_written(store):
    load(store, AS_WRITTEN)
    expected = exported(store)
    assert '<http://e/a> <http://e/p> "colour"@en-GB .' in expected
    assert '<http://e/a> <http://e/p> "007"^^<http://www.w3.org/2001/XMLSchema#int> .' in expected
    for name, syntax in FORMATS.items():
        document = store.export(name).read()
        lines = sorted(f"{quad} ." for quad in ox.parse(document, syntax))
        assert lines == [line.replace("en-GB", "en-gb") for line in expected], name
        assert b"en-GB" in document, name


@pytest.mark.parametrize("data", [":a <http://e/1> :b .", ':a :p "\\u0001" .'])
def test_what_rdf_xml_cannot_hold_is_refused(store, data):
    load(store, data)
    with pytest.raises(UnsupportedFormatError, match="RDF/XML cannot hold"):
        store.export("xml")


def test_export_by_graph_and_with_inferences(store):
    load(store, ":p1 a :Pump . :g { :Pump rdfs:subClassOf :Eq . :p1 a :Pump }")
    assert len(exported(store)) == 3
    assert len(exported(store, syntax="nt")) == len(exported(store, graph="<http://e/g>")) == 2
    assert len(exported(store, graph=DEFAULT)) == 1
    inferred = exported(store, inferred=True)
    assert any(line.endswith("#type> <http://e/Eq> .") for line in inferred)
    assert all("http://e/" in line for line in inferred)


def test_a_bad_file_changes_nothing(store):
    with pytest.raises(ParseError):
        load(store, ":a :p :b . :a :p")
    assert (store.head(), exported(store), "" in store.prefixes()) == (0, [], False)


def test_loading_again_makes_no_commit(store):
    load(store, ":a :p [ :q 1 ] .")
    load(store, ":a :p [ :q 1 ] .", graph="<http://e/g>")
    assert not load(store, ":a :p [ :q 1 ] .", graph="<http://e/g>").changed
    assert store.head() == 2


def test_replace_touches_only_its_graph_and_only_what_differs(store):
    load(store, ":x :p 0 . :g { :a :p 1, 2 }")
    summary = load(store, ":a :p 2, 3 .", graph="<http://e/g>", replace=True)
    assert (summary.added, summary.removed) == (1, 1)
    assert [value[1] for (value,) in select(store, "SELECT ?o { ?s :p ?o }")] == ["0", "2", "3"]


def test_removing_one_spelling_keeps_the_other(store):
    load(store, ':a :p "007"^^xsd:int .', graph="<http://e/g>")
    load(store, ":a :p 7 .")
    update(store, "DROP GRAPH :g")
    assert ask(store, ":a :p 7")
    assert ask(store, ":a :p 7", infer=False)


def test_blank_nodes_keep_their_identity_through_a_bulk_load(store):
    load(store, "".join(f":s{n} :p [ :q {n} ] ." for n in range(6000)))
    assert update(store, "DELETE WHERE { :s7 :p ?b . ?b :q ?n }").removed == 2
    assert not ask(store, "?b :q 7")


def test_strict_refuses_a_new_violation_whole_and_minds_no_old_one(store):
    with pytest.raises(RefusedError) as refusal:
        load(store, f":fine :p 1 . {BROKEN}", strict=True)
    assert refusal.value.summary.violations == 1
    assert not ask(store, ":fine :p 1")
    assert load(store, BROKEN).violations == 1
    assert load(store, ":fine :p 1 .", strict=True).changed
    assert update(store, "DELETE WHERE { :c ?p ?o }").mended >= 1


def test_the_strict_setting_refuses_a_contradiction(folder):
    with held(folder, strict=True) as store, pytest.raises(RefusedError) as refusal:
        load(store, ":A owl:disjointWith :B . :x a :A, :B .")
    assert refusal.value.summary.contradictions == 1


def test_a_failed_update_leaves_nothing_of_its_earlier_operations(store):
    with pytest.raises(InputError, match="no graph"):
        update(
            store,
            "INSERT DATA { :a :p 1 } ; INSERT { :b :p ?o } WHERE { :a :p ?o } ; COPY :no TO :g",
        )
    update(store, "INSERT DATA { :c :p 1 }")
    assert select(store, "SELECT ?s { ?s :p 1 }") == [("<http://e/c>",)]


def test_an_update_without_inference_sees_its_own_changes(folder):
    with held(folder) as store:
        load(store, ":a :p 1 .")
        assert ask(store, ":a :p 1", infer=False)
        load(store, ":a :p 2 .")
    with held(folder) as store:
        copy = "INSERT DATA { :a :p 3 } ; INSERT { :b :p ?o } WHERE { :a :p ?o }"
        assert store.update(PREFIX + copy, CommitOptions(), infer=False).added == 4
        update(store, "DELETE DATA { :b :p 1 }")
        assert len(select(store, "SELECT * { :b :p ?o }", infer=False)) == 2


def test_a_prefix_keeps_its_first_meaning(store):
    load(store, "PREFIX x: <http://e/> x:a :p 1 .")
    summary = load(store, "PREFIX x: <http://other/> x:a :p 2 .")
    assert "x: stays <http://e/>" in summary.notes[0]
    assert ask(store, "x:a :p 1")


def test_a_vocabulary_is_on_while_data_uses_it(store):
    listed = ":a a ?class FILTER STRENDS(STR(?class), '#physical_object')"
    load(store, ":a a dm:PhysicalObject ; ompek:direct_connection :b .")
    load(store, ":feeds rdfs:subPropertyOf ompek:direct_connection .")
    assert not ask(store, listed)
    assert "ompek" in load(store, ":c a ompek:stream .").notes[0]
    assert ask(store, f":c a dm:Stream . {listed}")
    update(store, "DELETE DATA { :c a ompek:stream }")
    assert not ask(store, listed)


def test_a_requested_vocabulary_stays_on(folder):
    with held(folder, vocabulary=["ompek"]) as store:
        load(store, ":a a dm:PhysicalObject .")
    with held(folder) as store:
        assert ask(store, ":a a ompek:physical_object")
    with pytest.raises(InputError, match=r"choose from .*ompek"), held(folder, vocabulary=["nope"]):
        pass


def test_what_plain_mode_wrote_is_reasoned_over_afterwards(folder):
    with held(folder, plain=True) as store:
        load(store, f":p1 a :Pump . :g {{ :Pump rdfs:subClassOf :Eq }} {BROKEN}")
        assert len(select(store, "SELECT * { ?s ?p ?o }")) == 3
    with held(folder) as store:
        assert ask(store, ":p1 a :Eq")
        assert store.findings().violations == 1
