import re
from pathlib import Path

import pyoxigraph as ox
import pytest

from plantledger import model
from plantledger.rdf.terms import OMPEK, PREFIXES
from plantledger.readers.templates import covered
from tests.readers.reading import read
from tests.reasoner.bench import Bench, spelled, triples

# For the published templates that a pattern matches, the fact between their nth roles.
MEANINGS = {
    "ClassificationOf.*": "{1} a {2}",
    "Specialization.*": "{1} rdfs:subClassOf {2}",
    "CompositionOfAn.*": "{1} ompek:composition_of_individual {2}",
    "ArrangementOf.*": "{1} ompek:arrangement_of_individual {2}",
    "AssemblyOf.*|PartInAssembly.*": "{1} ompek:assembly_of_individual {2}",
    "FeatureOfIndividual.*|ExistenceOfFeature.*": "{1} ompek:feature_whole_part {2}",
    "ActivityCauses(Begun|Ended).*": "{3} ompek:temporal_whole_part {4}",
    "ActivityCausesTwoRelated.*Individuals": "{5} ompek:temporal_whole_part {6}",
    "DirectConnection.*": "{2} ompek:direct_connection {1} . {4} a dm:DirectConnection, {3}",
    "IndirectConnection.*": "{2} ompek:indirect_connection {1} . {4} dm:hasSide1 {1}",
    "IndividualUsedIn.*": "{2} ompek:individual_used_in_connection {1}",
    "Containment.*": "{2} ompek:containment_of_individual {1}",
    "EnumerationOf.*": "{2} a {1}",
    "EnumeratedSetOf3.*": "{1} a {4} . {2} a {4} . {3} a {4}",
    "IndividualHasStatus": "{1} a {3}",
    "ClassOf(Arrangement|Assembly|Composition|FeatureWholePart)Definition|CompositionOfClass.*"
    "|(ExistenceOf|FeatureOf|PartIn)ClassOf.*": (
        "{0} a dm:ClassOfCompositionOfIndividual ; dm:hasClassOfWhole {1} ; dm:hasClassOfPart {2}"
    ),
    "(Classified)?ClassOf(Direct|Indirect)ConnectionDefinition": (
        "{3} a dm:ClassOfConnectionOfIndividual ; dm:hasClassOfSide1 {1} ; dm:hasClassOfSide2 {2}"
    ),
    "ClassOfIndividualUsedIn.*": "{0} dm:hasClassOfUsage {1} ; dm:hasClassOfConnection {2}",
    "ClassifiedIdentification.*": "{1} dcterms:identifier {2}",
    "ClassifiedDescriptionOf(ClassOf)?Individual": "{1} dcterms:description {2}",
    "(ClassOf)?IndividualHas(Indirect)?PropertyWithValue|.*MonetaryValue": (
        "{1} pl:quantity {0} . {0} pl:property {2} ; pl:value {3} ; pl:scale {4}"
    ),
    ".*WithBoundingValues": "{1} pl:quantity {0} . {0} pl:minimum {3} ; pl:maximum {4}",
}
SIGNATURES = """
    PREFIX tm: <http://standards.iso.org/iso/15926/tm#>
    SELECT ?template ?index ?role { [] tm:hasTemplate ?template ; tm:valRoleIndex ?index ;
                                       tm:hasRole ?role }
"""
PUMP = ":t a tpl:ClassificationOfIndividual ; tpl:hasClassified :P ; tpl:hasClassifier :Pump"
OLD, NEW = "<http://posccaesar.org/rdl/{}>".format, "<http://data.posccaesar.org/rdl/{}>".format


@pytest.fixture(scope="module")
def shared_bench():
    active = [model.vocabularies()[name] for name in (model.CORE, "templates", "posccaesar")]
    files = (ox.parse(path=path, rename_blank_nodes=True) for v in active for path in v.ontology)
    rules = [path for each in active for path in each.rules]
    return Bench((), rules, axioms=set().union(*map(spelled, files)))


@pytest.fixture
def bench(shared_bench):
    with shared_bench.trial():
        yield shared_bench


def test_the_published_templates_yield_their_facts(testdata, bench):
    published = ox.Store()
    published.load(path=testdata / "plant-rdf/templates/data.posccaesar.org_tpl.rdf")
    given, names = [], set()
    for template, index, role in published.query(SIGNATURES):
        name = template.value.removeprefix(PREFIXES["tpl"])
        filler = ":TRUE" if "YesNo" in role.value else f":{name}-{index.value}"
        given.append(f":{name}-0 a {template} ; {role} {filler}")
        names.add(name)
    bench.commit(" .\n".join(given))
    facts = bench.facts()
    for pattern, meaning in MEANINGS.items():
        matching = [name for name in names if re.fullmatch(pattern, name)]
        assert matching, pattern
        for name in matching:
            assert triples(meaning.format(*(f":{name}-{n}" for n in range(7)))) <= facts, name


def test_a_fact_goes_with_its_template_or_when_that_is_withdrawn(bench):
    bench.commit(PUMP)
    assert bench.holds(":P a :Pump")
    assert bench.explain(":P ompek:classification :Pump").rule == "template-link"
    withdrawal = ':t <http://data.posccaesar.org/meta/valDeprecationDate> "2020-01-01"'
    bench.commit(withdrawal)
    assert bench.lacks(":P a :Pump")
    bench.commit(remove=withdrawal)
    assert bench.holds(":P a :Pump")
    bench.commit(remove=":t tpl:hasClassified :P")
    assert bench.lacks(":P a :Pump")


def test_a_yes_or_no_template_states_its_fact_only_for_yes(bench):
    answers = {"A": "true", "B": ":R1", "C": "false", "D": ":FALSE", "E": ":R2"}
    instances = (
        f"[] a tpl:PartInAssemblyApplicableYesNo ; tpl:hasWhole :W ; tpl:hasPart :{part} ; "
        f"tpl:hasApplicableYesNo {answer}"
        for part, answer in answers.items()
    )
    bench.commit(" . ".join(instances) + ' . :R1 rdfs:label "TRUE"')
    parts = {o for _, p, o in bench.facts() if p == OMPEK.assembly_of_individual}
    assert parts == {"<http://e/A>", "<http://e/B>"}


def test_templates_and_roles_may_go_by_their_ids(bench):
    bench.commit("""
        :t a tpl:R2CE7F12107A948CF82EB32B283E9A9B3 ; tpl:R54AAC244A8D749C8ADC51A52A35B46A7 :Sheet ;
            tpl:R8CDBB25C657248F68347949A6F494675 "DS-1"
    """)
    assert bench.holds(':Sheet dcterms:identifier "DS-1"')


def test_the_two_hosts_of_posc_caesar_are_one(bench):
    bench.commit(f"""
        :P a {NEW("A")} ; :unit {OLD("U")} . {OLD("A")} rdfs:subClassOf {OLD("B")} .
        {OLD("Idle")} rdfs:label "idle"
    """)
    assert bench.holds(f":P a {OLD('A')}, {OLD('B')}, {NEW('B')} ; :unit {NEW('U')}")
    assert bench.lacks(f'{NEW("Idle")} rdfs:label "idle"')


def test_a_load_counts_the_instances_that_no_rule_covers(file):
    text = f"""
        PREFIX : <http://e/> PREFIX tpl: <{PREFIXES["tpl"]}> PREFIX rdfs: <{PREFIXES["rdfs"]}>
        {PUMP} . :a a tpl:SkillOfAPerson . :b a tpl:SkillOfAPerson . :c a :Own ; tpl:hasPart :P .
        :d a :Special ; tpl:hasPart :P . :Special rdfs:subClassOf tpl:AssemblyOfAnIndividual .
        tpl:SkillOfAPerson a tpl:TemplateForIndividual .
    """
    [note] = read(file("a.ttl", text)).notes
    assert note.startswith("3 template instance(s) are not covered")
    assert note.endswith("tpl:SkillOfAPerson (2), <http://e/Own> (1)")


def test_the_manual_lists_what_is_covered():
    page = (Path(__file__).parents[2] / "docs/templates.md").read_text("utf-8")
    names = {term[len(PREFIXES["tpl"]) + 1 : -1] for term in covered()}
    listed = set(re.findall(r"`([A-Z]\w+)`", page.partition("## Covered")[2].partition("\n## ")[0]))
    assert listed == {name for name in names if not re.fullmatch("R[0-9A-F]{32}", name)}
