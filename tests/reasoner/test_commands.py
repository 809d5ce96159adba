"""`infer` and `explain`, and reasoning in a real store."""

import json

import pytest
import rdflib

import plantledger
from plantledger import cli

HEADER = """
    PREFIX : <http://e/> PREFIX ompek: <http://ompek.org#>
    PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX owl: <http://www.w3.org/2002/07/owl#>
"""
E = rdflib.Namespace("http://e/")


@pytest.fixture
def run(capfd):
    def run(*arguments):
        with pytest.raises(SystemExit) as ending:
            cli.main(list(map(str, arguments)))
        return ending.value.code, *capfd.readouterr()

    return run


@pytest.fixture
def file(tmp_path):
    def write(text, name="data.ttl"):
        (tmp_path / name).write_text(HEADER + text, "utf-8")
        return tmp_path / name

    return write


def test_infer_prints_the_input_and_what_follows(run, file):
    data = file(":A rdfs:subClassOf :B . :g { :x a :A ; :size 007 } :x a :A .", "data.trig")
    status, out, _ = run("infer", data, "--rules", "rdfs")
    assert (status, out.splitlines()) == (0, [
        f"<{E.A}> <{rdflib.RDFS.subClassOf}> <{E.B}> .",
        f'<{E.x}> <{E.size}> "007"^^<{rdflib.XSD.integer}> .',
        f"<{E.x}> <{rdflib.RDF.type}> <{E.A}> .",
        f"<{E.x}> <{rdflib.RDF.type}> <{E.B}> .",
    ])  # fmt: skip
    assert run("infer", data, "--rules", "rdfs", "--count")[:2] == (0, "4\n")


def test_only_the_iso_15926_rules_know_the_model(file):
    data, fact = file(":x ompek:classification :A ."), (E.x, rdflib.RDF.type, E.A)
    assert fact in plantledger.infer(data)
    closure = plantledger.infer(rdflib.Graph().parse(data), rules="owl-rl")
    assert fact not in closure
    assert not [term for triple in closure for term in triple if "15926" in term]


@pytest.mark.parametrize("engine", ["sql", "reference"])
def test_infer_runs_users_rules_and_tells_of_contradictions(run, file, engine):
    data = file(":A owl:disjointWith :B . :B rdfs:subClassOf :C . :x a :A ; :size 007 .")
    rule = file("CONSTRUCT { ?x a :B } { ?x :size ?n FILTER (?n > 5) }", "big.rq")
    status, out, err = run("infer", data, rule, "--rules", "owl-rl", "--engine", engine)
    assert status == 0
    assert f"<{E.x}> <{rdflib.RDF.type}> <{E.C}> ." in out
    assert out.count('"007"') == 1
    assert "1 contradiction" in err
    assert "ErrorMessage" not in out


@pytest.mark.slow
def test_the_engines_agree_on_the_model_and_its_rules(file):
    data = file("""
        PREFIX dm: <http://rds.posccaesar.org/2008/02/OWL/ISO-15926-2_2003#>
        :r a dm:Classification ; dm:hasClassified :x ; dm:hasClassifier :A .
        :A ompek:specialization :B . :x ompek:direct_connection :y .
    """)
    ours, theirs = (
        {triple for triple in plantledger.infer(data, engine=engine) if triple[0].startswith(E)}
        for engine in ("sql", "reference")
    )
    assert (E.x, rdflib.RDF.type, E.B) in ours
    assert ours == theirs


def test_infer_refuses_bad_input(run, file):
    status, out, err = run("infer", file(":x :y ."))
    assert (status, out) == (2, "")
    assert "data.ttl:4:" in err
    with pytest.raises(plantledger.PlantledgerError, match="choose from iso15926, owl-rl, rdfs"):
        plantledger.infer(file(""), rules="owl-dl")


@pytest.mark.slow
def test_a_store_explains_through_loads_and_drops(run, file, tmp_path):
    with plantledger.open(tmp_path / "store") as store:
        store.load(file(":A rdfs:subClassOf :B ; owl:disjointWith :C ."), graph=E.library)
        summary = store.load(file(":x ompek:classification :A, :C ."))
        assert [each.rule for each in summary.report.contradictions] == ["cax-dw"]
        assert store.validate().contradictions[0].message.startswith(":x is a member of both :A")

        def explain(*arguments):
            return run("explain", *arguments, "--store", tmp_path / "store")

        status, out, _ = explain(":x", "a", "http://e/B")
        assert status == 0
        assert "- :A rdfs:subClassOf :B\n      asserted in :library, commit 1\n" in out
        proof = json.loads(explain(":x", "a", ":B", "--format", "json")[1])
        assert (proof["holds"], proof["rule"]) == (True, "cax-sco")
        assert proof["premises"][0]["asserted"] == [{"graph": f"<{E.library}>", "commit": 1}]
        assert explain("nope:x", "a", ":B")[0] == 2

        store.load(file(":A rdfs:subClassOf :D ."), graph=E.library, replace=True)
        assert explain(":x", "a", ":D")[0] == 0
        assert not store.validate().contradictions
        status, out, _ = explain(":x", "a", ":B")
        assert (status, "does not hold" in out) == (1, True)

        store.update(f"DROP GRAPH <{E.library}>")
        status, out, _ = explain(":x", "a", ":D", "--format", "json")
        assert (status, json.loads(out)["holds"]) == (1, False)
