"""ISO 10303-49, ISO/TS 10303-1111 and META_MODEL, in a real store."""

import re

import pytest

from plantledger.express.shipped import model
from plantledger.model import SHIPPED
from plantledger.rdf.terms import lexical
from plantledger.readers import Source
from plantledger.store import CommitOptions, Loading
from tests.express.annex_e import POPULATIONS, actions, links
from tests.express.population import HEADER, Population
from tests.store.stores import ask, held, load, select, update


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    """It starts with the three examples. Each test adds to it under IRIs of its own."""
    with held(tmp_path_factory.mktemp("models"), workers=1) as store:
        summary = store.load(Loading([Source(SHIPPED / "data" / "models")]), CommitOptions())
        assert (summary.violations, summary.warnings, summary.contradictions) == (0, 0, 0)
        assert len([note for note in summary.notes if "switched on" in note]) == 3
        yield store


def findings(store, start):
    """The shape and the node of each, for the nodes whose names start so."""
    found = (
        (re.split("#shape-|#", lexical(each.rule.shape))[-1], lexical(each.focus))
        for each in store.validate().findings
    )
    stem = f"http://e/{start}"
    return {(shape, focus.removeprefix(stem)) for shape, focus in found if focus.startswith(stem)}


@pytest.mark.parametrize(
    "pattern",
    [
        "plan:WO-2041 a dm:Activity, plan:Overhaul ; ompek:classification plan:Overhaul",
        "plan:Overhaul a dm:ClassOfActivity ; rdfs:label 'Overhaul a centrifugal pump'",
        "plan:WO-2042 proc:replaces plan:WO-2041",
        "cat:SW-80 a cat:Gasket . cat:SpiralWoundGasket ompek:specialization cat:Gasket",
        "cat:spiral-wound a dm:Classification",
        "cat:SpiralWoundGasket-is-Gasket a dm:Specialization",
        "cat:SpiralWoundGasket cls:hasCharacterizationAttributes cat:Gasket-t",
        "?c cls:hasCharacterizationAttributes cat:SpiralWoundGasket-f "
        "FILTER NOT EXISTS { cat:Gasket ?p cat:SpiralWoundGasket-f }",
        "site:K-401 a site:Machine, dm:PossibleIndividual",
        "site:ScrewCompressor a site:MachineType "
        "FILTER NOT EXISTS { site:K-401 a site:MachineType }",
        "site:K-401 ompek:composition_of_individual site:K-401-rotor",
        "site:K-401-plate-names-it a dm:Identification ; dm:hasSign site:K-401-plate",
        "site:seven a dm:RealNumber ; ompek:lower_bound_of_number_range site:seven-to-ten",
    ],
)
def test_what_the_examples_imply(store, pattern):
    assert ask(store, pattern)


def test_the_populations_of_annex_e_conform_and_can_be_asked(store):
    summary = load(store, "".join(POPULATIONS.values()))
    assert summary.added > 300
    assert (summary.violations, summary.warnings, summary.contradictions) == (0, 0, 0)
    second = """?link proc:hasRelatingMethod :e29-make-widget ; proc:hasSequencePosition 2 ;
        proc:hasRelatedMethod/rdfs:label ?step ; a proc:SerialActionMethod"""
    assert select(store, f"SELECT ?step {{ {second} }}") == [('"paint widget"',)]


def test_the_populations_of_annex_e_break_when_changed(store):
    changed = (
        POPULATIONS[28].replace(
            "ship :e28-figure-profit-to-build", "ship :e28-paint-widget-to-build"
        )
        + POPULATIONS[29].replace("Position 3", "Position 2.0")
        + POPULATIONS[30].replace("Elements 2", "Elements 4")
    )
    load(store, re.sub(r":e(?=\d)", ":changed", changed))
    assert findings(store, "changed") == {
        ("ContextDependentActionRelationship-wr1", "28-CDAR1"),
        ("SequentialMethod-ip1", "29-make-widget-to-paint-widget"),
        ("SequentialMethod-ip1", "29-make-widget-to-assemble-widget"),
        ("ActionMethodToSelectFrom-wr2", "30-daily_mix_combo"),
    }


def test_only_a_circle_of_replacements_alone_is_refused_however_long(store):
    def link(entity, a, b):
        return links("r", entity, str(a), str(b), "Action")

    chain = "".join(link("ReplacementRelationship", n, n + 1) for n in range(11))
    tangle = link("ActionRelationship", 11, 0) + link("ActionRelationship", 5, 2)
    assert not load(store, actions("r", ", ".join(map(str, range(12)))) + chain + tangle).violations
    assert load(store, link("ReplacementRelationship", 11, 1)).violations == 11
    assert update(store, "DELETE WHERE { :er-3-to-4 ?p ?o }").mended == 11


def test_a_withdrawn_meta_model_record_implies_nothing(store):
    date = "[ a mm:RepresentationOfGregorianDateAndUtcTime ; mm:hasYear 2024 ]"
    record = "a mm:Classification ; mm:hasClassified :k ; mm:hasClassifier site:Compressor"
    load(store, f":k a mm:Extent . :k-record {record} .")
    assert ask(store, ":k a site:Machine")
    load(store, f":k-record mm:hasRecordLogicallyDeleted {date} .")
    assert not ask(store, ":k a site:Machine")


@pytest.mark.parametrize("prefix", ["proc", "cls", "mm"])
@pytest.mark.slow
def test_every_entity_can_have_an_instance_without_contradicting_part_2(store, prefix):
    names = model(prefix)
    population = Population(names, f"http://e/{prefix}-", 10**6)
    for entity in names.schema.entities:
        population.instance(entity)
    summary = load(store, population.turtle().removeprefix(HEADER))
    assert summary.added > 2 * len(names.schema.entities)
    assert (summary.violations, summary.warnings, summary.contradictions) == (0, 0, 0)


def number(value, unit="cat:mm"):
    typed = "a cls:NumericalItemWithUnit ; cls:hasName ''"
    return f"[ {typed} ; cls:hasValueComponent {value} ; cls:hasUnit {unit} ]"


def item(entity, **values):
    attributes = "".join(f"; cls:has{name} {value}" for name, value in values.items())
    return f"[ a cls:{entity} ; cls:hasName 'M8' {attributes} ]"


def applied(measure):
    rep = item("Representation", ContextOfItems="cat:Nominal", Items=measure)
    return f"""[] a cls:PropertyRepresentation ; cls:hasRep {rep} ; cls:hasProperty [
        a cls:AppliedIndependentProperty ; cls:hasDescribedElement ITEM ;
        cls:hasBaseIndependentProperty :p ]"""


def indirect(value):
    return f"""[] a :p ; dm:hasPossessor ITEM ; dm:hasProperty ITEM-property .
        [] a :scale ; dm:hasInput ITEM-property ; dm:hasResult ITEM-number .
        [] dm:hasRepresented ITEM-number ; dm:hasPattern [ dm:hasContent {value} ]"""


RANGE = item("ValueRange", LowerLimit=number(1), UpperLimit=number(2))
TOLERANCE = item("ValueWithTolerances", ItemValue=number(5), LowerLimit=-0.5, UpperLimit=1)
OUTSIDE, UNCHECKED = "allowed-values", "allowed-values-unit"
# What an attribute allows, the value of an item in a subclass, and the shape that this breaks.
ALLOWED = [
    (RANGE, "ITEM :p 2", None),
    (RANGE, "ITEM :p 2.01", OUTSIDE),
    (RANGE, "ITEM :p 'thin'", OUTSIDE),
    (RANGE, "ITEM :other 9", None),
    (RANGE, applied(number("1e0")), None),
    (RANGE, applied(number("[ a cls:LengthMeasure ; rdf:value 0.9 ]")), OUTSIDE),
    (RANGE, applied(item("ValueRange", LowerLimit=number(1), UpperLimit=number(3))), OUTSIDE),
    (RANGE, applied(number(1.5, ":inch")), UNCHECKED),
    (RANGE, indirect(1.5), None),
    (RANGE, indirect(3.5), OUTSIDE),
    (RANGE, "ITEM pl:quantity [ pl:property :p ; pl:scale :scale ; pl:maximum 3 ]", OUTSIDE),
    (f"{RANGE}, {number(9, ':inch')}", applied(number(2)), None),
    (f"{RANGE}, {number(9, ':inch')}", applied(number(9)), UNCHECKED),
    (f"{RANGE}, {number(9)}", "ITEM :p 9", None),
    (number(8), "ITEM :p 'M8'", OUTSIDE),
    (item("NumericalItemWithGlobalUnit", ValueComponent=8), "ITEM :p 'M8'@en", None),
    (item("ValueList", Values=f"( {number(1)} {RANGE} )"), "ITEM :p 1.5", None),
    (item("ValueSet", Values=f"{number(1)}, {number(3)}"), "ITEM :p 2", OUTSIDE),
    (item("ValueLimit", Limit=number(4), LimitQualifier="cls:minimum"), "ITEM :p 5", None),
    (item("ValueLimit", Limit=number(4), LimitQualifier="cls:maximum"), "ITEM :p 5", OUTSIDE),
    (TOLERANCE, "ITEM :p 4.5, 6", None),
    (TOLERANCE, "ITEM :p 4.4", OUTSIDE),
]


@pytest.mark.slow
def test_a_value_must_be_one_that_an_inherited_attribute_allows(store):
    text = """:inch cls:hasName 'in' .
        :scale a dm:Scale ; skos:notation 'mm' ."""
    for n, (allowed, value, _) in enumerate(ALLOWED):
        text += f"""[] cls:hasId 'p' ; cls:hasAttributeDefinition :p ;
              cls:hasCharacterizedClass :top{n} ; cls:hasAllowedValues {allowed} .
            [] cls:hasSubClass :sub{n} ; cls:hasSuperClass :top{n} .
            [] cls:hasAssignedClass :sub{n} ; cls:hasItems :item{n} .
            {value.replace("ITEM", f":item{n}")} ."""
    load(store, text)
    expected = {(shape, str(n)) for n, (*_, shape) in enumerate(ALLOWED) if shape}
    assert findings(store, "item") == expected


@pytest.mark.slow
def test_a_verdict_follows_the_allowed_values(store):
    assert load(store, ":thick a cat:SpiralWoundGasket ; cat:thickness 9 .").violations == 1
    assert ask(store, ":thick pl:disallowedValue 't = 9'")
    nine = number(9).replace("''", "'9 mm'")
    assert load(store, f"cat:Gasket-t cls:hasAllowedValues {nine} .").mended == 1
    assert update(store, "DELETE WHERE { ?m cls:hasName '9 mm' ; ?p ?o }").violations == 1
