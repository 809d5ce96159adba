import pyoxigraph as ox
import pytest

from plantledger.errors import InputError, ParseError, UnsupportedFormatError
from plantledger.store import DEFAULT, Intent, RefusedError
from plantledger.store.exporting import FORMATS
from tests.store.stores import PREFIX, ask, exported, held, load, select, update

AS_WRITTEN = """
:a :p "007"^^xsd:int, "1.50"^^xsd:decimal, 1E3, +5, "colour"@en-GB, "no date"^^xsd:date,
    "2020-01-01T00:00:00.000+00:00"^^xsd:dateTime, "it's\\n\\"so\\" <b>"  .
"""
BROKEN = ":c a dm:Classification ; dm:hasClassified :p1 ."


def test_data_and_inferences_survive_a_restart(folder):
    with held(folder) as keeper:
        summary = load(keeper, ":Pump rdfs:subClassOf :Equipment . :p1 a :Pump .")
    assert (summary.commit, summary.added, summary.removed) == (1, 2, 0)
    assert summary.inferred >= 1
    with held(folder) as keeper:
        assert ask(keeper, ":p1 a :Equipment")
        assert not ask(keeper, ":p1 a :Equipment", infer=False)
        assert not ask(keeper, "dm:Class a owl:Class", infer=False)


def test_every_format_exports_terms_as_written(keeper):
    load(keeper, AS_WRITTEN)
    expected = exported(keeper)
    assert '<http://e/a> <http://e/p> "colour"@en-GB .' in expected
    assert '<http://e/a> <http://e/p> "007"^^<http://www.w3.org/2001/XMLSchema#int> .' in expected
    for name, syntax in FORMATS.items():
        document = keeper.export(name).read()
        lines = sorted(f"{quad} ." for quad in ox.parse(document, syntax))
        assert lines == [line.replace("en-GB", "en-gb") for line in expected], name
        assert b"en-GB" in document, name


@pytest.mark.parametrize("data", [":a <http://e/1> :b .", ':a :p "\\u0001" .'])
def test_what_rdf_xml_cannot_hold_is_refused(keeper, data):
    load(keeper, data)
    with pytest.raises(UnsupportedFormatError, match="RDF/XML cannot hold"):
        keeper.export("xml")


def test_export_by_graph_and_with_inferences(keeper):
    load(keeper, ":p1 a :Pump . :g { :Pump rdfs:subClassOf :Eq . :p1 a :Pump }")
    assert len(exported(keeper)) == 3
    assert len(exported(keeper, syntax="nt")) == len(exported(keeper, graph="<http://e/g>")) == 2
    assert len(exported(keeper, graph=DEFAULT)) == 1
    inferred = exported(keeper, inferred=True)
    assert any(line.endswith("#type> <http://e/Eq> .") for line in inferred)
    assert all("http://e/" in line for line in inferred)


def test_a_bad_file_changes_nothing(keeper):
    with pytest.raises(ParseError):
        load(keeper, ":a :p :b . :a :p")
    assert (keeper.head(), exported(keeper), "" in keeper.prefixes()) == (0, [], False)


def test_loading_again_makes_no_commit(keeper):
    load(keeper, ":a :p [ :q 1 ] .")
    load(keeper, ":a :p [ :q 1 ] .", graph="<http://e/g>")
    assert not load(keeper, ":a :p [ :q 1 ] .", graph="<http://e/g>").changed
    assert keeper.head() == 2


def test_replace_touches_only_its_graph_and_only_what_differs(keeper):
    load(keeper, ":x :p 0 . :g { :a :p 1, 2 }")
    summary = load(keeper, ":a :p 2, 3 .", graph="<http://e/g>", replace=True)
    assert (summary.added, summary.removed) == (1, 1)
    assert [value[1] for (value,) in select(keeper, "SELECT ?o { ?s :p ?o }")] == ["0", "2", "3"]


def test_removing_one_spelling_keeps_the_other_in_the_index(keeper):
    load(keeper, ':a :p "007"^^xsd:int .', graph="<http://e/g>")
    load(keeper, ":a :p 7 .")
    update(keeper, "DROP GRAPH :g")
    assert ask(keeper, ":a :p 7")
    assert ask(keeper, ":a :p 7", infer=False)


def test_blank_nodes_keep_their_identity_through_a_bulk_load(keeper):
    load(keeper, "".join(f":s{n} :p [ :q {n} ] ." for n in range(6000)))
    assert update(keeper, "DELETE WHERE { :s7 :p ?b . ?b :q ?n }").removed == 2
    assert not ask(keeper, "?b :q 7")


def test_strict_refuses_a_new_violation_whole_and_minds_no_old_one(keeper):
    with pytest.raises(RefusedError) as refusal:
        load(keeper, f":fine :p 1 . {BROKEN}", strict=True)
    assert refusal.value.summary.violations == 1
    assert not ask(keeper, ":fine :p 1")
    assert load(keeper, BROKEN).violations == 1
    assert load(keeper, ":fine :p 1 .", strict=True).changed
    assert update(keeper, "DELETE WHERE { :c ?p ?o }").mended >= 1


def test_the_strict_setting_refuses_a_contradiction(folder):
    with held(folder, strict=True) as keeper, pytest.raises(RefusedError) as refusal:
        load(keeper, ":A owl:disjointWith :B . :x a :A, :B .")
    assert refusal.value.summary.contradictions == 1


def test_a_failed_update_leaves_nothing_of_its_earlier_operations(keeper):
    with pytest.raises(InputError, match="no graph"):
        update(
            keeper,
            "INSERT DATA { :a :p 1 } ; INSERT { :b :p ?o } WHERE { :a :p ?o } ; COPY :no TO :g",
        )
    update(keeper, "INSERT DATA { :c :p 1 }")
    assert select(keeper, "SELECT ?s { ?s :p 1 }") == [("<http://e/c>",)]


def test_asserted_data_is_indexed_on_first_use_and_kept_up(folder):
    with held(folder) as keeper:
        load(keeper, ":a :p 1 .")
        assert not (folder / "index" / "asserted").exists()
        assert ask(keeper, ":a :p 1", infer=False)
        load(keeper, ":a :p 2 .")
    with held(folder) as keeper:
        copy = "INSERT DATA { :a :p 3 } ; INSERT { :b :p ?o } WHERE { :a :p ?o }"
        assert keeper.update(PREFIX + copy, Intent(), infer=False).added == 4
        update(keeper, "DELETE DATA { :b :p 1 }")
        assert len(select(keeper, "SELECT * { :b :p ?o }", infer=False)) == 2


def test_a_prefix_keeps_its_first_meaning(keeper):
    load(keeper, "PREFIX x: <http://e/> x:a :p 1 .")
    summary = load(keeper, "PREFIX x: <http://other/> x:a :p 2 .")
    assert "x: stays <http://e/>" in summary.notes[0]
    assert ask(keeper, "x:a :p 1")


def test_a_vocabulary_is_on_while_data_uses_it(keeper):
    load(keeper, ":a a dm:PhysicalObject ; ompek:direct_connection :b .")
    load(keeper, ":feeds rdfs:subPropertyOf ompek:direct_connection .")
    assert not ask(keeper, ":a a ompek:physical_object")
    assert "ompek" in load(keeper, ":c a ompek:stream .").notes[0]
    assert ask(keeper, ":a a ompek:physical_object . :c a dm:Stream")
    update(keeper, "DELETE DATA { :c a ompek:stream }")
    assert not ask(keeper, ":a a ompek:physical_object")


def test_a_requested_vocabulary_stays_on(folder):
    with held(folder, vocabulary=["ompek"]) as keeper:
        load(keeper, ":a a dm:PhysicalObject .")
    with held(folder) as keeper:
        assert ask(keeper, ":a a ompek:physical_object")
    with pytest.raises(InputError, match=r"choose from .*ompek"), held(folder, vocabulary=["nope"]):
        pass


def test_what_plain_mode_wrote_is_reasoned_over_afterwards(folder):
    with held(folder, plain=True) as keeper:
        load(keeper, f":p1 a :Pump . :g {{ :Pump rdfs:subClassOf :Eq }} {BROKEN}")
        assert len(select(keeper, "SELECT * { ?s ?p ?o }")) == 3
    with held(folder) as keeper:
        assert ask(keeper, ":p1 a :Eq")
        assert keeper.findings().violations == 1
