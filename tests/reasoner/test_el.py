"""Defined classes, facets and unsatisfiable classes. One store holds all the cases."""

import pytest

from plantledger.rdf.terms import PL, is_iri
from plantledger.reasoner import mismatched_values, unused_axioms
from plantledger.relational import ASSERTED
from tests.reasoner.bench import Bench, triples
from tests.reasoner.checking import check_proofs, rules_for
from tests.reasoner.el_ontologies import RULES


def some(on, filler):
    return f"[ owl:onProperty {on} ; owl:someValuesFrom {filler} ]"


def both(*parts):
    return f"[ owl:intersectionOf ({' '.join(parts)}) ]"


def bounded(base, **facets):
    listed = " ".join(f"[ xsd:{facet} {limit} ]" for facet, limit in facets.items())
    return f"[ a rdfs:Datatype ; owl:onDatatype {base} ; owl:withRestrictions ({listed}) ]"


def bar(base="xsd:decimal", **facets):
    return some(":bar", bounded(base, **facets))


def day(text):
    return f'"{text}"^^xsd:date'


GIVEN = triples(f"""
    :Driven owl:equivalentClass {both(":Pump", some(":part", ":Driver"))} .
    :Motor rdfs:subClassOf :Driver . :drive rdfs:subPropertyOf :part .
    :Canned rdfs:subClassOf :Pump, {some(":drive", ":Motor")} .
    :Turbo rdfs:subClassOf :Pump, {some(":shaft", "owl:Thing")} .
    :shaft rdfs:subPropertyOf :part ; rdfs:range :Driver ; rdfs:domain :Rotating .
    :part a owl:TransitiveProperty .
    :Skid rdfs:subClassOf {some(":part", ":Canned")} .
    :Powered owl:equivalentClass {some(":part", ":Motor")} .
    :site :part :skid . :skid a :Skid .
    :fedBy owl:propertyChainAxiom (:part :cable) .
    :Motor rdfs:subClassOf {some(":cable", ":Bus")} .
    :Consumer owl:equivalentClass {some(":fedBy", ":Bus")} .
    :Local rdfs:subClassOf [ owl:onProperty :maker ; owl:hasValue :acme ] . :acme a :Firm .
    :Bought owl:equivalentClass {some(":maker", ":Firm")} .

    :High owl:equivalentClass {both(":Pump", bar(minInclusive=40))} .
    :Higher rdfs:subClassOf :Pump, {bar("xsd:int", minExclusive=39)} .
    :Nearly rdfs:subClassOf :Pump, {bar(minExclusive=39)} .
    :Fixed rdfs:subClassOf :Pump, [ owl:onProperty :bar ; owl:hasValue 64 ] .
    :Middle owl:equivalentClass {some(":bar", ":Tens")} .
    :Tens owl:equivalentClass {bounded("xsd:decimal", minInclusive=10, maxExclusive=40)} .
    :Low owl:equivalentClass {some(":bar", bounded(":Tens", maxInclusive=20))} .
    :Odd owl:equivalentClass {bar(minInclusive=0, totalDigits=1)} .
    :at40 a :Pump ; :bar 40.0 . :at39 a :Pump ; :bar 39.99 . :at15 :bar 15 .
    :text a :Pump ; :bar "64" . :double a :Pump ; :bar 64e0 .
    :New owl:equivalentClass {some(":built", bounded("xsd:date", minInclusive=day("2020-01-01")))} .
    :new :built {day("2021-05-01")} . :old :built {day("2019-12-31")} .

    :Valve owl:disjointWith :Pump .
    :PumpValve rdfs:subClassOf :Pump, :Valve . :Small rdfs:subClassOf :PumpValve .
    :Holder rdfs:subClassOf {some(":holds", ":PumpValve")} .
    [] a owl:AllDisjointClasses ; owl:members (:Gas :Liquid :Solid) . :Gas rdfs:subClassOf :Solid .
    :Between rdfs:subClassOf {bar("xsd:integer", minExclusive=1, maxExclusive=2)} .
    :size a owl:FunctionalProperty .
    :Split rdfs:subClassOf {some(":size", bounded("xsd:decimal", maxExclusive=5))},
        {some(":size", bounded("xsd:decimal", minInclusive=5))} .
    :Picky rdfs:subClassOf {some(":holds", ":Pump")},
        [ owl:onProperty :holds ; owl:allValuesFrom :Valve ]
""")


@pytest.fixture(scope="module")
def _classified():
    return Bench(GIVEN, RULES)


@pytest.fixture
def el(_classified):
    with _classified.trial():
        yield _classified


FOLLOWS = """
    :Canned rdfs:subClassOf :Driven, :Powered, :Consumer .
    :Turbo rdfs:subClassOf :Driven, :Rotating .
    :Skid rdfs:subClassOf :Powered, :Consumer . :site a :Powered, :Consumer .
    :Local rdfs:subClassOf :Bought . :Higher rdfs:subClassOf :High . :Fixed rdfs:subClassOf :High .
    :Low rdfs:subClassOf :Middle . :at40 a :High . :at39 a :Middle . :at15 a :Low . :new a :New
"""


def test_classes_and_things_are_classified(el):
    assert triples(FOLLOWS) - el.facts() == set()
    assert el.lacks("""
        :Skid rdfs:subClassOf :Driven . :Turbo rdfs:subClassOf :Powered .
        :Nearly rdfs:subClassOf :High . :Middle rdfs:subClassOf :Low . :at40 a :Middle .
        :at39 a :High, :Low . :text a :High . :double a :High . :old a :New . :at15 a :Odd
    """)
    assert not el.contradictions()


def test_unsatisfiable_classes_are_marked_and_nothing_more(el):
    marked = {s for s, p, _ in el.facts() if p == PL.unsatisfiable and is_iri(s)}
    names = "PumpValve Small Holder Gas Between Split Picky"
    assert marked == {f"<http://e/{name}>" for name in names.split()}
    assert el.lacks(":PumpValve rdfs:subClassOf owl:Nothing")


def test_each_conclusion_has_a_proof(el):
    goals = triples(":Turbo rdfs:subClassOf :Driven . :at15 a :Low . :Holder pl:unsatisfiable true")
    check_proofs(el.explain_all(goals), GIVEN, rules_for(GIVEN, RULES))


def test_conclusions_go_with_their_axioms(el):
    el.commit(remove=":Motor rdfs:subClassOf :Driver . :Valve owl:disjointWith :Pump")
    assert el.lacks(":Canned rdfs:subClassOf :Driven . :Holder pl:unsatisfiable true")
    assert el.holds(":Turbo rdfs:subClassOf :Driven")


def test_values_that_break_a_bound_are_contradictions(el):
    el.commit(f"""
        :level rdfs:range :Tens . :fine :level 10 . :over :level 40 . :word :level "low" .
        :Cold rdfs:subClassOf [ owl:onProperty :heat ; owl:allValuesFrom :Tens ] .
        :cold a :Cold ; :heat 12 . :hot a :Cold ; :heat 50 . :between a :Between .
        :free :heat 50 ; a {some(":bar", "xsd:integer")}
    """)
    named = sorted(each.message.split()[0] for each in el.contradictions())
    assert named == [f"<http://e/{name}>" for name in ("between", "hot", "over", "word")]


def test_owl_rl_alone_does_not_classify():
    bench = Bench(f":A rdfs:subClassOf :B, :C . :D owl:equivalentClass {both(':B', ':C')}")
    assert bench.lacks(":A rdfs:subClassOf :D")


def test_values_of_another_datatype_are_counted_once(plant):
    def notes(turtle):
        plant.commit(turtle)
        return mismatched_values(plant._trial, plant.head - 1)

    whole, double = (bounded(each, minInclusive=40) for each in ("xsd:integer", "xsd:double"))
    assert not notes(":a :p 64e0, 1e0, 50, 40.5 ; :q 64e0, 64")
    [note] = notes(f"""
        :P owl:equivalentClass {some(":p", whole)} .
        :Q owl:equivalentClass {some(":q", f"[ owl:unionOf ({whole} {double}) ]")}
    """)
    assert "/p> asks for xsd:decimal, so these values cannot meet it: 2 xsd:double" in note
    assert not notes(":b :p 7")
    assert "1 xsd:double" in notes(":b :p 7e0")[0]
    dated = f":R owl:equivalentClass {some(':r', 'xsd:date')} ."
    assert "1 xsd:dateTime" in notes(f'{dated} :b :r "2020-01-01T00:00:00"^^xsd:dateTime')[0]


def test_unused_axioms_are_counted_by_kind(bench):
    def notes(turtle):
        bench.commit(turtle)
        return unused_axioms(bench._trial, ASSERTED.gained(bench.head - 1, bench.head))

    assert not notes("""
        [ owl:unionOf (:A :B) ] rdfs:subClassOf :C .
        :C rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :A ],
            [ owl:onProperty :p ; owl:maxCardinality 1 ],
            [ owl:onProperty :p ; owl:minCardinality 0 ]
    """)
    [note] = notes(f"""
        :D rdfs:subClassOf [ owl:onProperty :p ; owl:minCardinality 2 ], [ owl:unionOf (:A :B) ],
            [ owl:onProperty :p ; owl:cardinality 1 ], [ owl:onProperty :q ; owl:cardinality 3 ] .
        :E owl:equivalentClass {both(":A", "[ owl:onProperty :p ; owl:allValuesFrom :B ]")} .
        :p a owl:ReflexiveProperty . :q rdfs:range {bounded("xsd:string", maxLength=3)}
    """)
    assert note.endswith(
        ": 2 owl:cardinality, 1 xsd:maxLength, 1 owl:minCardinality above 0, "
        "1 owl:ReflexiveProperty, 1 owl:unionOf as a superclass, 1 owl:allValuesFrom as a subclass"
    )
