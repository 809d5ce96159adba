"""Data that breaks the rules that ISO 15926-2 states in prose, and data that only looks as if."""

from tests.lifecycle.inferences import SHAFT_SEAL
from tests.lifecycle.plants import (
    ITEM,
    KIND,
    TAG,
    Case,
    dated,
    has,
    installed,
    lasts,
    number,
    quantified,
    ranges,
    time,
    withdrawn,
)


def seals(shaft, *names):
    return "".join(
        f""":{shaft}-{name} a dm:DirectConnection, :ShaftSeal ;
        dm:hasSide1 :{shaft} ; dm:hasSide2 :{name} . """
        for name in names
    )


def maps(name, input, result, function="F"):
    return f""":{function} a dm:ClassOfFunctionalMapping .
    :{name} a dm:FunctionalMapping, :{function} ; dm:hasInput :{input} ; dm:hasResult :{result} ."""


TWO_SEALS = f"""{SHAFT_SEAL} :ShaftSeal dm:hasEnd1Cardinality :Two ; dm:hasEnd2Cardinality :One .
    :Two dm:hasMaximumCardinality 2 . :One dm:hasMaximumCardinality 1 ."""
SEAL_RANGE = f"""
    {ranges("Mild", (20, "°C"), (104, "°F"))} :TypeA a {KIND} .
    :Working dm:hasClassOfPossessor :Equipment .
    :WorkingOfTypeA a dm:ClassOfIndirectProperty ; ompek:specialization :Working ;
        dm:hasClassOfPossessor :TypeA ; dm:hasPropertySpace :Mild .
"""
LINE = f"""
    :Linear a dm:ClassOfMultidimensionalObject ; dm:hasRoles (:A :B :X) ;
        dm:hasOptionalElement (false true false) .
    :X a dm:RoleAndDomain ; ompek:specialization_by_domain dm:RealNumber .
    {number("a", 32)} {number("b", 1.8)} {number("x", 20)} :pump a dm:PhysicalObject .
"""

PRESSURE = """:Pressure a dm:PropertySpace ; rdfs:label "pressure" .
    :Design dm:hasPropertySpace :Pressure ."""

FAULTS = {
    "a-pressure-in-kilograms": Case(
        PRESSURE + has("p", "Design", 16, "kg") + has("q", "Design", 16, "psig"),
        findings=["wrong-dimension p Design: It is given in kg, which does not convert to Pa."],
    ),
    "a-space-measures-what-its-scales-do": Case(
        f""":Rated dm:hasPropertySpace :Low . :Low a dm:PropertyRange ; ompek:specialization :S .
        :Other dm:hasPropertySpace :S . :kW a dm:Scale ; skos:notation "kW" ; dm:hasDomain :S .
        {has("p", "Rated", 400, "V")} {has("q", "Rated", 40, "hp")}""",
        findings=["wrong-dimension p Rated"],
    ),
    "numbers-without-units": Case(
        f"""{PRESSURE} :p :Design 16 . :q :Design "FV" . :Share pl:dimension "1" . :q :Share 0.5 .
        :Design a dm:ClassOfIndirectProperty .
        :has a :Design ; dm:hasPossessor :r ; dm:hasProperty [ pl:value 3 ] .""",
        findings=["bare-number p Design", "bare-number r Design"],
    ),
    "below-a-vacuum": Case(
        has("p", "Design", -0.5, "bara")
        + has("q", "Design", -1.2, "barg")
        + has("vacuum", "Design", -14.7, "psig")
        + has("difference", "Design", -3, "bar d")
        + has("cold", "Other", -3, "mm")
        + has("filter", "Drop", -4, "kPa")
        + ':Drop rdfs:label "pressure drop" .',
        findings=[
            "negative-pressure p Design: Read in bara, it is -50000 Pa absolute.",
            "negative-pressure q Design",
        ],
    ),
    "what-is-withdrawn-breaks-no-rule": Case(
        f"""{installed("wrong", "P", "2016-03-01")} {installed("right", "P", "2016-03-01")}
        {lasts("x", "2020-05-01", "2020-04-30")} {TWO_SEALS} {seals("shaft", "a", "b", "c")}
        {has("p", "Design", -5, "bara")} :A owl:disjointWith :B . :x a :A, :B .
        {withdrawn("wrong-at-P", "x", "ShaftSeal", "p-Design-value")}"""
    ),
    "ends-first": Case(
        lasts("x", "2020-05-01", "2020-04-30"),
        findings=[
            "ending-before-beginning x: It ends at 2020-04-30, before it begins at 2020-05-01."
        ],
    ),
    "ends-first-in-utc": Case(
        lasts("x", "2020-05-01T10:00:00Z", "2020-05-01T11:00:00+02:00")
        + lasts("y", "2020-05-01T11:00:00+02:00", "2020-05-01T10:00:00Z"),
        findings=["ending-before-beginning x"],
    ),
    "a-coarse-ending-may-be-later": Case(
        f"""{lasts("x", "2020-05-01T10:00:00Z", "2020-05-01")} {dated("then", 2020)}
        {lasts("y", "2020-12-31")} :y ompek:ending :then .
        {lasts("z", "2021-01-01")} :z ompek:ending :then .""",
        findings=["ending-before-beginning z: It ends at 2020, before it begins at 2021-01-01."],
    ),
    "outside-its-whole": Case(
        f"""{lasts("w", "2010-01-01", "2020-01-01")} :w ompek:temporal_whole_part :early, :late,
            :mid, :all .
        :mid ompek:temporal_whole_part :deep .
        {lasts("early", "2009-12-31")} {lasts("deep", "2021")}
        {lasts("late", "2015", "2020-01-02")} {lasts("all", "2010-01-01", "2020-01-01")}""",
        findings=[
            "part-outside-whole early w",
            "part-outside-whole late w: It ends at 2020-01-02, after that ends at 2020-01-01.",
            "part-outside-whole deep w",
        ],
    ),
    "out-of-sequence": Case(
        f"""{lasts("a", "2010", "2012-06-01")} {lasts("b", "2012-06-01", "2014-06-01")}
        {lasts("c", "2014-05-31")}
        :a ompek:temporal_sequence :b . :b ompek:temporal_sequence :c .
        :c ompek:temporal_sequence :gap .
        :gap ompek:temporal_sequence :e . :e pl:at {time("2013-01-01")} .""",
        findings=["sequence-against-dates b c", "sequence-against-dates c e"],
    ),
    "a-sequence-that-loops": Case(
        """:in ompek:temporal_sequence :a . :a ompek:temporal_sequence :b .
        :b ompek:temporal_sequence :a, :on . :on ompek:temporal_sequence :c .
        :c ompek:temporal_sequence :c .""",
        findings=["sequence-cycle a b", "sequence-cycle b a", "sequence-cycle c c"],
    ),
    "a-part-of-itself": Case(
        """:top ompek:assembly_of_individual :a . :a ompek:assembly_of_individual :b, :leaf .
        :b ompek:temporal_whole_part :a .""",
        findings=["composition-cycle a b", "composition-cycle b a"],
    ),
    "at-two-tags": Case(
        installed("pump", "A", "2010-01-01", "2015-01-02") + installed("pump", "B", "2015-01-01"),
        findings=["item-at-two-tags pump pump-at-B: It is at both B and A from 2015-01-01."],
    ),
    "at-two-tags-with-no-dates": Case(
        installed("pump", "A") + installed("pump", "B"),
        findings=["item-at-two-tags pump pump-at-B"],
    ),
    "one-part-of-two-tags": Case(
        f"{installed('pump', 'A')} :B a {TAG} ; ompek:temporal_whole_part :pump-at-A .",
        findings=["item-at-two-tags pump pump-at-A: It is at both A and B."],
    ),
    "moved-and-replaced-on-one-day": Case(
        installed("old", "A", "2010-01-01", "2015-01-01T12:00:00Z")
        + installed("old", "B", "2015-01-01")
        + installed("new", "A", "2015-01-01T12:00:00Z")
        + ":old-at-B ompek:temporal_whole_part :running ."
    ),
    "ended-by-its-tag-or-on-an-unknown-day": Case(
        f"""{installed("p", "A", "2010")} {lasts("A", None, "2012")} {installed("p", "B", "2013")}
        :p-at-B ompek:ending :some-day . {installed("p", "C", "2016")}"""
    ),
    "in-a-stated-order-or-only-planned": Case(
        f"""{installed("p", "A")} {installed("p", "B")} :p-at-A ompek:temporal_sequence :p-at-B .
        :p a dm:ActualIndividual .
        {installed("p", "C", "2030")} :p-at-C ompek:lifecycle_stage :firm ."""
    ),
    "one-tag-under-two-names": Case(
        f"{installed('p', 'A')} {installed('p', 'B')} :A owl:sameAs :B ."
    ),
    "two-at-a-tag": Case(
        installed("old", "A", "2010-01-01") + installed("new", "A", "2015-01-01"),
        findings=["two-items-at-a-tag A new-at-A: It has both new and old from 2015-01-01."],
    ),
    "whole-items-as-parts-of-a-tag": Case(
        f":A a {TAG} ; ompek:temporal_whole_part :p, :q . :p a {ITEM} . :q a {ITEM} .",
        findings=["two-items-at-a-tag A q"],
    ),
    "dates-that-do-not-exist": Case(
        f"""{dated("a", 2021, 2, 29)} {dated("b", 2020, 2, 29)} {dated("c", 1900, 2, 29)}
        {dated("d", 2021, 4, 31, 12)} {dated("leap", 2016, 12, 31, 23, 59, 60.5)}
        :e pl:at {time("2021-02-30")}, {time("2021-02-28")} . :f pl:at "yesterday" .""",
        findings=[
            *(
                "no-such-date a-date: 2021-02 has no day 29.",
                "no-such-date c-date",
                "no-such-date d-date",
            ),
            *("no-such-time e 2021-02-30", "no-such-time f yesterday"),
        ],
    ),
    "fig-74-two-seals-a-shaft": Case(
        TWO_SEALS + seals("full", "a", "b") + seals("over", "c", "d", "e") + seals("other", "a"),
        findings=[
            "maximum-cardinality over ShaftSeal: "
            "It is in 3 such relationships, and may be in at most 2.",
            "maximum-cardinality a ShaftSeal",
        ],
    ),
    "three-seals-in-turn": Case(
        f"""{TWO_SEALS} {seals("shaft", "a", "b", "c", "d")} {lasts("a", "2010", "2012-01-01")}
        {lasts("b", "2012-01-01")} :shaft-d dm:hasRecordLogicallyDeleted :when ."""
    ),
    "three-seals-through-a-temporal-part": Case(
        TWO_SEALS
        + seals("shaft", "a", "b")
        + seals("later", "c")
        + ":shaft ompek:temporal_whole_part :later .",
        findings=["maximum-cardinality shaft ShaftSeal"],
    ),
    "a-pump-needs-an-impeller": Case(
        f""":Pump a {KIND} . :One dm:hasMinimumCardinality 1 .
        :Has a dm:ClassOfAssemblyOfIndividual ; dm:hasClassOfWhole :Pump ;
            dm:hasClassOfPart :Impeller ; dm:hasEnd2Cardinality :One .
        :r a dm:AssemblyOfIndividual, :Has ; dm:hasWhole :run ; dm:hasPart :a .
        :good a :Pump ; ompek:temporal_whole_part :run, :idle .
        :direct a :Pump ; ompek:assembly_of_individual :b . :b a :Impeller . :spare a :Impeller .
        :bare a :Pump ; ompek:assembly_of_individual :bolt ; ompek:temporal_whole_part :still .""",
        findings=[
            "minimum-cardinality bare Has: "
            "It is in 0 such relationships, and should be in at least 1."
        ],
    ),
    "a-cardinality-reversed": Case(
        ":c dm:hasMinimumCardinality 10 ; dm:hasMaximumCardinality 9 .",
        findings=["cardinality-reversed c"],
    ),
    "made-by-another": Case(
        """:MadeHere a dm:ClassOfRelationshipWithRelatedEnd1 ; dm:hasRelated :firm .
        :r a dm:OtherRelationship, :MadeHere ; dm:hasEnd1 :rival ; dm:hasEnd2 :pump .""",
        findings=["other-than-related r rival"],
    ),
    "fig-117-a-seal-within-its-range": Case(
        f"""{SEAL_RANGE} :seal a :TypeA ; ompek:temporal_whole_part :run, :hot .
        {has("run", "Working", 24, "°C")} {has("hot", "Working", 313.2, "K")}
        {has("edge", "WorkingOfTypeA", 40, "°C")} {has("cold", "WorkingOfTypeA", 67, "°F")}
        {has("other", "Working", 90, "°C")} {has("odd", "WorkingOfTypeA", 30, "bar")}""",
        findings=[
            "outside-range hot hot-Working: 313.2 K is above 104 °F, the upper bound of Mild.",
            "outside-range cold cold-WorkingOfTypeA",
            "outside-range odd odd-WorkingOfTypeA",
        ],
    ),
    "a-property-put-in-a-range": Case(
        f"""{ranges("R", (0, "barg"), (10, "barg"))} {quantified("in", 11, "bar")} :in a :R .
        {quantified("out", 1, "bar")} :out a :R .""",
        findings=["outside-range out R"],
    ),
    "a-class-that-is-classified-from-a-range": Case(
        f"""{ranges("R", (1, "kg"), (2, "kg"))} :Box a {KIND} .
        :c a dm:ClassOfClassification ; dm:hasClassOfClassified :Box ; dm:hasClassOfClassifier :R .
        {quantified("heavy", 5, "lb")} {quantified("long", 5, "m")}
        :box a :Box, :heavy, :long ; ompek:temporal_whole_part :full . :crate a :heavy .""",
        findings=["outside-range box heavy"],
    ),
    "a-range-in-the-short-form": Case(
        f""":Pump pl:quantity :limit . :limit pl:property :Flow ; pl:maximum 100 ; pl:scale :S .
        :S skos:notation "L/s" . :big a :Pump . :small a :Pump .
        {has("big", "Flow", 361, "m3/h")} {has("small", "Flow", 360, "m3/h")}
        {has("fan", "Flow", 999, "m3/h")}""",
        findings=["outside-range big big-Flow"],
    ),
    "bounds-the-wrong-way-round": Case(
        f"""{ranges("R", (1, "MPa"), (9, "bar"))} {ranges("S", (100, "°F"), (40, "°C"))}
        {number("a", 9.3)} {number("b", 5.2)}
        :a ompek:lower_bound_of_number_range :N . :b ompek:upper_bound_of_number_range :N .""",
        findings=["bounds-reversed R: It runs from 1 MPa down to 9 bar.", "bounds-reversed N"],
    ),
    "fig-160-a-range-of-numbers": Case(
        f"""{number("a", 5.2)} {number("b", 9.3)} {number("in", 7)} {number("out", 10)}
        :a ompek:lower_bound_of_number_range :N . :b ompek:upper_bound_of_number_range :N .
        :in a :N . :out a :N .""",
        findings=["outside-range out N"],
    ),
    "unknown-units": Case(
        f""":a pl:value 1 ; pl:scale :S . :b pl:value 2 ; pl:scale :S . :S skos:notation "Nm3/h" .
        :c pl:value 1 ; pl:scale :Nameless . :Unused a dm:Scale ; skos:notation "smoot" .
        {number("n", 4)} :q a dm:PropertyQuantification ; dm:hasInput :p ; dm:hasResult :n .""",
        findings=["unknown-unit S: Unknown: Nm3/h.", "unknown-unit Nameless", "no-scale q"],
    ),
    "duplicate-properties": Case(
        f"""{quantified("a", 7, "bar")} {quantified("b", 0.7, "MPa")} {quantified("c", 7.0, "bar")}
        :Pressure a dm:SinglePropertyDimension . :a a :Pressure . :b a :Pressure .
        {quantified("torque", 1, "N.m")} {quantified("work", 1, "J")}""",
        findings=["duplicate-property b a", "duplicate-property c a"],
    ),
    "duplicate-records": Case(
        """:a a dm:DirectConnection ; dm:hasSide1 :x ; dm:hasSide2 :y .
        :b a dm:DirectConnection ; dm:hasSide1 :y ; dm:hasSide2 :x .
        :c a dm:IndirectConnection ; dm:hasSide1 :x ; dm:hasSide2 :y .
        :d a dm:DirectConnection ; dm:hasSide1 :x ; dm:hasSide2 :y ;
            dm:hasRecordLogicallyDeleted :when .
        :e a dm:OtherRelationship, :Owns ; dm:hasEnd1 :x ; dm:hasEnd2 :y .
        :f a dm:OtherRelationship, :Runs ; dm:hasEnd1 :x ; dm:hasEnd2 :y .
        :g a dm:OtherRelationship, :Owns ; dm:hasEnd1 :y ; dm:hasEnd2 :x .""",
        findings=["duplicate-record b a"],
    ),
    "a-class-below-disjoint-classes": Case(
        ":Both rdfs:subClassOf :Pump, :Valve . :Pump owl:disjointWith :Valve .",
        findings=["unsatisfiable-class Both"],
    ),
    "a-specialization-that-loops": Case(
        """:A ompek:specialization :B . :B ompek:specialization :C . :C rdfs:subClassOf :A .
        :Below ompek:specialization :A . :X a dm:Class ; owl:equivalentClass :Y .
        :Y a dm:Class .""",
        findings=[
            "specialization-cycle A B",
            "specialization-cycle B C",
            "specialization-cycle C A",
        ],
    ),
    "two-results": Case(
        f"""{maps("a", "x", "y")} {maps("b", "x", "z")} {maps("c", "w", "y")}
        {maps("d", "w", "z", "G")}
        :Set ompek:union_of_set_of_class :U, :V .""",
        findings=[
            "two-results x F: That function maps it to both y and z.",
            "two-results Set UnionOfSetOfClass",
        ],
    ),
    "fig-165-results-are-compared-by-value": Case(
        f"""{number("two", 2)} {number("also-two", 2.0)} {number("three", 3)}
        {maps("a", "x", "two")} {maps("b", "x", "also-two")}
        :p dm:hasElements (:x :y) . :q dm:hasElements (:x :y) . :r dm:hasElements (:y :x) .
        {maps("c", "p", "two")} {maps("d", "q", "three")} {maps("e", "r", "three")}""",
        findings=["two-results p F", "two-results q F"],
    ),
    "fig-162-elements-and-their-roles": Case(
        f"""{LINE} :fits a :Linear ; dm:hasElements (:a :b :x) .
        :gap a :Linear ; dm:hasElements (:a :unloaded) ; dm:hasPosition (1 3) .
        :short a :Linear ; dm:hasElements (:a :b) . :long a :Linear ; dm:hasElements (:a :b :x :x) .
        :muddled a :Linear ; dm:hasElements (:x :a) ; dm:hasPosition (3 1) .
        :stranger a :Linear ; dm:hasElements (:a :b :pump) .
        :looped a :Linear ; dm:hasElements :cell . :cell rdf:first :a ; rdf:rest :cell .""",
        findings=[
            "multidimensional-misfit short Linear: It lacks element 3, for the role X.",
            *(
                f"multidimensional-misfit {name} Linear"
                for name in ("long", "muddled", "stranger", "looped")
            ),
        ],
    ),
    "parameters-of-a-function": Case(
        f"""{LINE} :Linear dm:hasParameters (:a :b) ; dm:hasParameterPosition (1 2) .
        :fits a :Linear ; dm:hasElements (:x) ; dm:hasPosition (3) .
        :other a :Linear ; dm:hasElements (:b :b :x) .""",
        findings=["multidimensional-misfit other Linear: Its element 1 must be the parameter a."],
    ),
    "fig-102-103-the-nozzles-of-a-vessel": Case(
        """:prefix dm:hasContent "V1:" . :n1 dm:hasContent "V1:N1" . :n2 dm:hasContent "V2:N2" .
        :space a dm:ClassOfLeftNamespace ; dm:hasClassOfClassOfWhole :OfV1 ;
            dm:hasClassOfPart :prefix .
        :Naming a dm:ClassOfClassOfIdentification ; dm:hasClassOfPattern :OfV1 .
        :n1 a :OfV1 . :r a dm:ClassOfIdentification, :Naming ; dm:hasRepresented :x ;
            dm:hasPattern :n2 .""",
        findings=['outside-namespace n2 V2:N2: It must begin with "V1:".'],
    ),
    "a-right-namespace": Case(
        """:zh dm:hasContent "Z\\"H" . :good dm:hasContent "5367Z\\"H" .
        :bad dm:hasContent "Z\\"H5367" .
        :a a dm:RightNamespace ; dm:hasClassOfPart :zh ; dm:hasClassOfWhole :good .
        :b a dm:RightNamespace ; dm:hasClassOfPart :zh ; dm:hasClassOfWhole :bad .""",
        findings=['outside-namespace bad Z"H5367'],
    ),
}
