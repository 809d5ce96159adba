"""Which triples the model's shapes see, and which the users' own."""

from plantledger.rdf.terms import SH, lexical
from tests.validator.bench import parse


def broken(report):
    return {
        (lexical(f.focus).removeprefix("http://e/"), lexical(f.rule.shape).rpartition("#")[2])
        for f in report.findings
    }


def connection(name, side):
    return f":{name} a dm:DirectConnection ; dm:hasSide1 :tank ; dm:hasSide2 :{side} ."


def test_the_model_sees_stated_types_in_every_spelling_and_none_from_a_range(part2):
    data = """
        :tank a dm:PhysicalObject .
        :Pump a dm:ClassOfInanimatePhysicalObject ; ompek:specialization :Machine .
        :Machine a dm:ClassOfInanimatePhysicalObject ; rdfs:subClassOf dm:PhysicalObject .
        :plain a :Pump . :direct ompek:classification :Pump . :aligned a p8:PhysicalObject .
        :r a dm:Classification ; dm:hasClassified :recorded ; p8:hasClassifier :Pump .
    """
    sides = ["plain", "direct", "recorded", "aligned", "Pump", "unknown"]
    with part2.holding(data + "".join(connection(f"to-{s}", s) for s in sides)) as commits:
        report = commits.kept()
    assert broken(report) == {
        ("to-Pump", "ConnectionOfIndividual.side_2-type"),
        ("to-unknown", "ConnectionOfIndividual.side_2-stated"),
    }
    assert [finding.rule.severity for finding in report.findings] == [SH.Violation, SH.Warning]


def test_the_model_does_not_see_what_is_withdrawn(part2):
    data = f"""
        :tank a dm:PhysicalObject ; dm:hasId "T" . :twin a dm:PhysicalObject ; dm:hasId "T" .
        :half a dm:DirectConnection . :Pump a dm:Class . {connection("wrong", "Pump")}
        :typing a dm:Classification ; dm:hasClassified :tank ; dm:hasClassifier dm:Class .
        :when a dm:RepresentationOfGregorianDateAndUtcTime ; dm:hasYear 2020 .
    """
    names = ("twin", "half", "Pump", "typing")
    marks = parse("".join(f":{name} p8:hasRecordLogicallyDeleted :when ." for name in names))
    with part2.holding(data) as commits:
        before = broken(commits.kept())
        assert {focus for focus, _ in before} == {"tank", "twin", "half", "wrong", "typing"}
        commits.commit(add=marks)
        assert broken(commits.kept()) == broken(commits.afresh()) == set()
        commits.commit(remove=marks)
        assert broken(commits.kept()) == before


def test_users_shapes_see_inferences_unless_told_not_to(part2):
    data = ":has rdfs:range :Nozzle . :t :has :v . :v a :Valve ."
    shapes = parse(":S sh:targetSubjectsOf :has ; sh:path :has ; sh:class :Nozzle .")
    with part2.holding(data) as commits:
        assert commits.afresh(shapes=shapes).conforms
        [finding] = commits.afresh(shapes=shapes, infer=False).findings
    assert finding.value == "<http://e/v>"


def test_a_hierarchy_in_the_shapes_file_is_no_data_and_the_idle_shape_is_named(part2):
    shapes = parse(":Pump rdfs:subClassOf :Eq . :S sh:targetClass :Eq ; sh:class :Tagged .")
    with part2.holding(":p a :Pump .") as commits:
        report = commits.afresh(shapes=shapes)
    assert report.conforms
    assert report.notes == ("The shape :S matched no node.",)


def test_our_own_ontology_is_never_a_target(part2):
    shapes = parse("""
        :Classes sh:targetClass owl:Class ; sh:targetSubjectsOf rdfs:subClassOf ; sh:in () .
        :Labels sh:targetObjectsOf rdfs:label ; sh:in () .
    """)
    with part2.holding(':Pump a owl:Class ; rdfs:label "Pump" .') as commits:
        report = commits.afresh(shapes=shapes)
    assert {finding.focus for finding in report.findings} == {"<http://e/Pump>", '"Pump"'}


def test_reports_label_a_thing_as_its_page_does(part2, check):
    data = """
        :S sh:targetNode :a, :b ; sh:in () .
        :a skos:prefLabel "P-101" ; rdfs:label "Feed pump"@en .
        :b :tag "P-102" . :tag rdfs:subPropertyOf rdfs:label .
    """
    asserted = {"<http://e/a>": "P-101"}
    inferred = {**asserted, "<http://e/b>": "P-102"}
    with part2.holding(data) as commits:
        assert commits.kept().labels == commits.afresh().labels == inferred
        assert commits.afresh(infer=False).labels == asserted
    assert check(data).labels == asserted


def test_a_change_of_class_reaches_those_that_refer_to_its_members(part2):
    data = ":tank a dm:PhysicalObject . :p a :Pump ." + connection("c", "p")
    with part2.holding(data) as commits:
        assert commits.kept().warnings == 1
        change = commits.commit(":Pump rdfs:subClassOf dm:ClassOfOrganism .")
        assert (change.violations, change.mended) == (1, 1)
        change = commits.commit(
            ":Pump rdfs:subClassOf dm:PhysicalObject .",
            ":Pump rdfs:subClassOf dm:ClassOfOrganism .",
        )
        assert (change.violations, change.mended) == (0, 1)
        assert not commits.kept().findings
