import pytest
import rdflib
from rdflib import RDF, RDFS, Literal

import plantledger

E = rdflib.Namespace("http://e/")


def pumps():
    graph = rdflib.Graph()
    graph.bind("e", E)
    graph.add((E.Pump, RDFS.subClassOf, E.Equipment))
    graph.add((E.p1, RDF.type, E.Pump))
    graph.add((E.p1, E.size, Literal("007", datatype=rdflib.XSD.int, normalize=False)))
    graph.add((E.p1, E.nozzle, rdflib.BNode("any text")))
    return graph


def test_the_options_of_a_query(folder):
    with plantledger.open(folder) as store:
        store.load(pumps())

        def sizes(**options):
            return [str(n) for (n,) in store.query("SELECT ?n { ?x e:size ?n }", **options)]

        assert sizes(bindings={"x": "e:p1", "n": 7}) == sizes(engine="reference") == ["7"]
        assert sizes(initBindings={rdflib.Variable("x"): E.Pump, "unused": Literal(1)}) == []
        assert sizes(literals="written") == ["007"]
        assert "e:size" in store.query("SELECT ?n { ?x e:size ?n }", plan=True).text()
        for wrong in ({"bindings": {"unused": 1}}, {"literals": "raw"}):
            with pytest.raises(plantledger.PlantledgerError):
                sizes(**wrong)


def test_rdflib_graphs_go_in_and_rdflib_terms_come_out(folder, tmp_path):
    with plantledger.open(folder, author="Åse") as store:
        summary = store.load(pumps(), graph=E.g, message="pumps")
        assert (summary.commit, summary.added, summary.report.conforms) == (1, 4, True)
        assert [row.x for row in store.query("SELECT ?x { ?x a e:Equipment }")] == [E.p1]
        assert not store.query("ASK { e:p1 a e:Equipment }", infer=False).askAnswer
        assert (E.p1, RDF.type, E.Equipment) in store.query("DESCRIBE e:p1").graph
        assert str(store.graph(E.g).value(E.p1, E.size)) == "007"
        proof = store.explain(E.p1, "a", "e:Equipment")
        assert proof.rule == "cax-sco"
        assert {premise.assertions for premise in proof.premises} == {((E.g, 1),)}
        assert store.explain(E.p1, RDF.type, E.Valve) is None
        store.export(tmp_path / "out.trig", format="trig")
        assert not store.load(tmp_path / "out.trig").removed
        assert [(c.author, c.message) for c in store.log()][-1] == ("Åse", "pumps")
    with pytest.raises(plantledger.PlantledgerError, match="closed"):
        store.log()


def test_findings_are_reported_and_can_refuse_a_commit(folder):
    broken = "INSERT DATA { <http://e/c> a dm:Classification ; dm:hasClassified <http://e/a> }"
    with plantledger.open(folder) as store:
        with pytest.raises(plantledger.RefusedError) as refusal:
            store.update(broken, strict=True)
        assert (refusal.value.summary.violations, store.head) == (1, 0)
        store.update(broken)
        report = store.validate()
        assert not report.conforms
        assert {finding.focus for finding in report.findings} == {E.c}
        assert (None, rdflib.SH.focusNode, E.c) in report.graph()
        assert store.revert(1).mended == len(report.findings)
        assert store.diff(0, 2) == "TX .\nTC .\n"


def test_what_is_no_data_is_refused_in_words():
    with pytest.raises(plantledger.PlantledgerError, match="a path or an rdflib graph, not int"):
        plantledger.validate(7)
