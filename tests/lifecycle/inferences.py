"""What follows from clause 4 of ISO 15926-2, and its worked examples, by their figures."""

from tests.lifecycle.plants import (
    ITEM,
    KIND,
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

SET = """
    :Set a dm:EnumeratedSetOfClass . :A a :Set . :B a :Set . :C a :Set .
    :in-all a :A, :B, :C . :in-two a :A, :C . :in-one a :B . :in-none a dm:PhysicalObject .
"""
SHAFT_SEAL = f"""
    :Shaft a {KIND} . :Seal a {KIND} .
    :ShaftSeal a dm:ClassOfDirectConnection ; dm:hasClassOfSide1 :Shaft ; dm:hasClassOfSide2 :Seal .
"""
MEASUREMENT = """
    :Measuring a dm:ClassOfActivity .
    :Gauging a dm:ClassOfActivity ; ompek:specialization :Measuring .
"""

INFERENCES = {
    "a-plain-class-of-individual-is-inherited": Case(
        """:Plain a dm:ClassOfIndividual . :Year a dm:ClassOfPeriodInTime .
        :Leap a dm:ClassOfIndividual ; ompek:specialization :Year .
        :whole a :Plain, :Leap ; ompek:temporal_whole_part :part .""",
        holds=":part a :Plain .",
        lacks=":part a :Leap, :Year .",
    ),
    "nothing-follows-through-a-withdrawn-class": Case(
        f""":A ompek:specialization :Old . :Old ompek:specialization :C . :x a :A . :y a :Old .
        {withdrawn("Old")}""",
        holds=":x a :A .",
        lacks=":A ompek:specialization :C ; rdfs:subClassOf :C . :x a :Old, :C . :y a :C .",
    ),
    "nothing-follows-through-a-withdrawn-individual": Case(
        f""":unit ompek:assembly_of_individual :old . :old ompek:assembly_of_individual :seal .
        :Pump a {KIND} ; ompek:specialization :Machine .
        :old a {ITEM}, :Pump ; ompek:temporal_whole_part :run ; :serial 7 . :new :serial 7 .
        :serial a owl:InverseFunctionalProperty . {withdrawn("old")}""",
        holds=":old a dm:PhysicalObject .",
        lacks=""":unit ompek:composition_of_individual :old, :seal . :old a :Machine .
        :run a :Pump . :new owl:sameAs :old .""",
    ),
    "fig-11-a-stay-is-part-of-impeller-and-pump": Case(
        """:impeller ompek:temporal_whole_part :stay . :pump ompek:assembly_of_individual :stay .
        :pump a dm:MaterializedPhysicalObject, dm:ActualIndividual .""",
        holds=""":impeller ompek:composition_of_individual :stay .
        :pump ompek:composition_of_individual :stay .""",
        lacks=":stay a dm:MaterializedPhysicalObject, dm:ActualIndividual .",
    ),
    "fig-14-kinds-pass-down-a-chain-of-parts": Case(
        f""":whole a {ITEM}, dm:ActualIndividual, dm:ArrangedIndividual, dm:Stream,
            dm:SpatialLocation .
        :whole ompek:temporal_whole_part :year . :year ompek:temporal_whole_part :day .""",
        holds=""":day a dm:MaterializedPhysicalObject, dm:PhysicalObject, dm:ActualIndividual,
        dm:ArrangedIndividual, dm:Stream, dm:SpatialLocation .""",
        lacks=":day a dm:WholeLifeIndividual, dm:FunctionalPhysicalObject .",
    ),
    "fig-17-19-connection-is-between-the-temporal-parts": Case(
        """:shaft ompek:temporal_whole_part :fitted . :fitted ompek:direct_connection :seal .
        :mount a dm:IndirectConnection ; dm:hasSide1 :fitted ; dm:hasSide2 :case ;
            ompek:individual_used_in_connection :seal, :bearing .""",
        holds=""":seal ompek:connection_of_individual :fitted .
        :case ompek:indirect_connection :fitted .""",
        lacks=""":shaft ompek:connection_of_individual :seal .
        :case ompek:direct_connection :fitted .""",
    ),
    "fig-22-watt-comes-after-hastings": Case(
        f""":battle ompek:temporal_sequence :watt .
        {lasts("battle", "1066", "1066")} {lasts("watt", "1736")}""",
        holds=f":watt-beginning pl:instant {time('1736-01-01T00:00:00Z')} .",
    ),
    "fig-25-a-required-pump-is-not-actual": Case(
        ":required ompek:lifecycle_stage :company . :made a dm:ActualIndividual .",
        holds=":required a dm:PossibleIndividual . :made a dm:PossibleIndividual .",
        lacks=":required a dm:ActualIndividual .",
    ),
    "fig-29-a-cup-is-whole-though-part-of-the-plastic": Case(
        f""":Cup a {KIND} . :Plastic a dm:ClassOfCompound .
        :piece a {ITEM}, :Plastic ; ompek:temporal_whole_part :cup, :waste .
        :cup a dm:WholeLifeIndividual, :Cup .""",
        holds=":cup a :Plastic, dm:MaterializedPhysicalObject .",
        lacks=":piece a :Cup . :waste a :Cup, dm:WholeLifeIndividual .",
    ),
    "fig-42-an-event-has-the-time-of-its-point": Case(
        f""":parked ompek:beginning :stop . :ten ompek:composition_of_individual :stop .
        {dated("ten", 2002, 11, 17, 10)}""",
        holds=f""":stop pl:at {time("2002-11-17T10:00:00Z")} ;
            pl:instant {time("2002-11-17T10:00:00Z")} .""",
        lacks=f":parked pl:at {time('2002-11-17T10:00:00Z')} .",
    ),
    "fig-46-a-period-between-two-points": Case(
        f""":period a dm:PeriodInTime ; ompek:beginning :from ; ompek:ending :to .
        {dated("from", 2002, 11, 17, 10, 26)} {dated("to", 2002, 11, 17, 11, 9, 30.5)}""",
        holds=f""":from pl:at {time("2002-11-17T10:26:00Z")} .
        :to pl:at {time("2002-11-17T11:09:30.5Z")} .""",
        lacks=f":from pl:at {time('2002-11-17T10:00:00Z')}, {time('2002-01-01T00:00:00Z')} .",
    ),
    "a-year-a-month-and-a-day": Case(
        f"""{dated("y", 1998)} {dated("m", 1998, 7)} {dated("d", 1998, 3, 21)}
        :m ompek:composition_of_individual :made .""",
        holds=f""":y pl:within {time("1998")} ; pl:at {time("1998-01-01T00:00:00Z")} .
        :made pl:within {time("1998-07")} ; pl:at {time("1998-07-01T00:00:00Z")} .
        :d pl:within {time("1998-03-21")} ; pl:at {time("1998-03-21T00:00:00Z")} .""",
        lacks=f":d pl:within {time('1998')}, {time('1998-03')} .",
    ),
    "a-date-on-a-sign": Case(
        """:e a dm:Event ; ompek:identification :stamp . :stamp a :Stamped .
        :Stamped a dm:RepresentationOfGregorianDateAndUtcTime ; dm:hasYear 2001 .""",
        holds=f":e pl:within {time('2001')} .",
    ),
    "a-short-time-in-utc": Case(
        f":a pl:at {time('2020-01-01T01:30:00+02:00')} . :b pl:at {time('2020-02-29')} .",
        holds=f""":a pl:instant {time("2019-12-31T23:30:00Z")} .
        :b pl:instant {time("2020-02-29T00:00:00Z")} .""",
    ),
    "a-withdrawn-record-dates-nothing": Case(
        f"{dated('p', 2001)} :p-naming dm:hasRecordLogicallyDeleted :p-date .",
        lacks=f":p pl:within {time('2001')} .",
    ),
    "fig-51-an-installation-is-both-kinds": Case(
        installed("pump", "P101"),
        holds=":pump-at-P101 a dm:FunctionalPhysicalObject, dm:MaterializedPhysicalObject .",
        lacks=":pump a dm:FunctionalPhysicalObject . :P101 a dm:MaterializedPhysicalObject .",
    ),
    "fig-65-a-running-pump-is-a-pump": Case(
        f""":Pump a {KIND} . :Operating a dm:Status . :Dented a dm:Status . :Warm a dm:Property .
        :pump a :Pump, :Dented, :Warm ; ompek:temporal_whole_part :run . :run a :Operating .""",
        holds=":run a :Pump, :Dented, :Warm ; ompek:classification :Pump .",
        lacks=":pump a :Operating .",
    ),
    "classes-of-a-whole-life-or-period-stay-with-the-whole": Case(
        f""":June a dm:ClassOfPeriodInTime . :TakeOff a dm:ClassOfEvent . :Pump a {KIND} .
        :Asset a {KIND} ; ompek:specialization dm:WholeLifeIndividual, :Pump .
        :Spare a {KIND} ; ompek:specialization :Asset .
        :june a :June, dm:PeriodInTime ; ompek:temporal_whole_part :week .
        :lift a :TakeOff, dm:Event ; ompek:temporal_whole_part :bit .
        :pump a :Spare ; ompek:temporal_whole_part :run .""",
        holds=":run a :Pump .",
        lacks=""":week a :June . :bit a :TakeOff, dm:Event .
        :run a :Spare, :Asset, dm:WholeLifeIndividual .""",
    ),
    "fig-68-70-specialization-chains-and-classification-does-not": Case(
        """:TypeA ompek:specialization :M106 . :M106 ompek:specialization :Pump ; a :Model .
        :Model a dm:ClassOfClass . :p a :TypeA .""",
        holds=":p a :M106, :Pump .",
        lacks=":p a :Model, dm:Class .",
    ),
    "fig-72-the-sides-of-a-connection": Case(
        f"""{SHAFT_SEAL}
        :c a dm:DirectConnection, :ShaftSeal ; dm:hasSide1 :shaft ; dm:hasSide2 :seal .""",
        holds=":shaft a :Shaft . :seal a :Seal .",
        lacks=":shaft a :Seal . :seal a :Shaft .",
    ),
    "a-withdrawn-member-classifies-nothing": Case(
        f"""{SHAFT_SEAL} :c a dm:DirectConnection, :ShaftSeal ; dm:hasSide1 :shaft ;
            dm:hasSide2 :seal ;
        dm:hasRecordLogicallyDeleted :when .""",
        lacks=":shaft a :Shaft .",
    ),
    "fig-77-the-seals-of-one-shaft": Case(
        f"""{SHAFT_SEAL} :OfThisShaft a dm:ClassOfRelationshipWithRelatedEnd1 ;
            ompek:specialization :ShaftSeal ; dm:hasRelated :shaft .
        :shaft ompek:temporal_whole_part :early .
        :c a dm:DirectConnection, :OfThisShaft ; dm:hasSide2 :seal .
        :d a dm:DirectConnection, :OfThisShaft ; dm:hasSide1 :early ; dm:hasSide2 :old .""",
        holds=":shaft a :Shaft ; ompek:direct_connection :seal . :seal a :Seal . :old a :Seal .",
        lacks=":shaft ompek:direct_connection :old .",
    ),
    "fig-80-a-pump-and-its-impeller": Case(
        """:HasImpeller a dm:ClassOfAssemblyOfIndividual ;
            dm:hasClassOfWhole :Centrifugal ; dm:hasClassOfPart :Impeller .
        :r a dm:AssemblyOfIndividual, :HasImpeller ; dm:hasWhole :pump ; dm:hasPart :wheel .""",
        holds=":pump a :Centrifugal . :wheel a :Impeller .",
        lacks=":pump a :Impeller .",
    ),
    "fig-85-a-plastic-cup": Case(
        """:Cup a :Both . :Plastic a :Both . :Both ompek:intersection_of_set_of_class :PlasticCup .
        :x a :Cup, :Plastic . :y a :PlasticCup . :mug a :Cup . :bag a :Plastic .""",
        holds=":x a :PlasticCup . :y a :Cup, :Plastic .",
        lacks=":mug a :PlasticCup, :Plastic . :bag a :PlasticCup, :Cup .",
    ),
    "fig-93-a-name-plate": Case(
        """:Naming a dm:ClassOfIdentification ; dm:hasRepresented :pump ; dm:hasPattern :AC-1234 .
        :r a dm:Identification, :Naming ; dm:hasRepresented :pump ; dm:hasSign :plate .""",
        holds=":plate a :AC-1234 .",
    ),
    "fig-109-a-temperature": Case(
        quantified("warm", 21.0, "°C"),
        holds=""":warm pl:value 21.0 ; pl:unit "°C" ;
            pl:siValue "294.15"^^xsd:double ; pl:siUnit "K" .""",
    ),
    "fig-111-112-indirect-properties": Case(
        f"""{has("run", "Drop", 10, "bar")} {has("vessel", "Mawp", 27, "barg")}
        :Drop dm:hasClassOfPossessor :Valve ; dm:hasPropertySpace :Pressure .""",
        holds=""":run a :Valve ; pl:quantity :run-Drop . :run-Drop-value a :Pressure .
        :run-Drop pl:property :Drop ; pl:value 10 ; pl:siValue "1000000.0"^^xsd:double .
        :vessel-Mawp pl:unit "barg" ; pl:siValue "2801325.0"^^xsd:double ; pl:siUnit "Pa" .""",
    ),
    "a-withdrawn-property-has-no-value": Case(
        f"{has('v', 'Mawp', 27, 'bar')} :v-Mawp dm:hasRecordLogicallyDeleted :when .",
        lacks=":v pl:quantity :v-Mawp . :v-Mawp pl:value 27 ; pl:property :Mawp .",
    ),
    "a-scale-known-by-its-name": Case(
        """:a pl:value 2 ; pl:scale :S . :S rdfs:label "DEGREE CELSIUS" .
        :b pl:value 2 ; pl:scale :T . :T rdfs:label "degree Celsius" ; skos:notation "C" .
        :c pl:minimum 2 ; pl:scale :U . :U rdfs:label "bar" ; skos:notation "barg" .""",
        holds=""":a pl:siValue "275.15"^^xsd:double .
        :b pl:siValue "275.15"^^xsd:double ; pl:unit "C" .
        :c pl:siMinimum "301325.0"^^xsd:double .""",
        lacks=':c pl:siMinimum "200000.0"^^xsd:double ; pl:unit "bar" .',
    ),
    "fig-116-bounds-are-in-their-range": Case(
        ranges("Mild", (20, "°C"), (40, "°C")), holds=":Mild-low a :Mild . :Mild-high a :Mild ."
    ),
    "fig-141-143-midnight-take-offs-and-months": Case(
        """:AtMidnight a dm:ClassOfCompositionOfIndividual ;
            dm:hasClassOfWhole :Midnight ; dm:hasClassOfPart :MidnightTakeOff .
        :MidnightTakeOff ompek:specialization :TakeOff .
        :r a dm:CompositionOfIndividual, :AtMidnight ; dm:hasWhole :point ; dm:hasPart :lift .
        :Follows a dm:ClassOfTemporalSequence ;
            dm:hasClassOfPredecessor :June ; dm:hasClassOfSuccessor :July .
        :s a dm:TemporalSequence, :Follows ; dm:hasPredecessor :one ; dm:hasSuccessor :next .""",
        holds=":lift a :TakeOff . :point a :Midnight . :one a :June . :next a :July .",
    ),
    "fig-145-a-role-and-a-domain": Case(
        """:Operator ompek:specialization_by_role :Controller ;
            ompek:specialization_by_domain :Person .
        :x a :Operator . :plc a :Controller .""",
        holds=":x a :Controller, :Person .",
        lacks=":plc a :Person .",
    ),
    "fig-150-152-a-measurement": Case(
        f"""{MEASUREMENT} :Gauge ompek:specialization_by_role :Measurer ;
            ompek:specialization_by_domain :Type167 .
        :Takes a dm:ClassOfParticipation ; dm:hasClassOfWhole :Gauging ; dm:hasClassOfPart :Gauge .
        :r a dm:Participation, :Takes ; dm:hasWhole :job ; dm:hasPart :instrument .
        :Finds a dm:ClassOfRecognition ;
            dm:hasClassOfRecognizing :Gauging ; dm:hasClassOfRecognized :Reading .
        :s a dm:Recognition, :Finds ; dm:hasRecognizing :job ; dm:hasRecognized :result .""",
        holds=":job a :Measuring . :instrument a :Measurer, :Type167 . :result a :Reading .",
    ),
    "fig-155-164-a-number-and-its-square": Case(
        f"""{number("x", 12.7)} {number("y", 161.29)}
        :Square a dm:ClassOfFunctionalMapping ; dm:hasDomain :Reals ; dm:hasCodomain :Positives .
        :r a dm:FunctionalMapping, :Square ; dm:hasInput :x ; dm:hasResult :y .""",
        holds=":x pl:value 12.7 ; a :Reals . :y a :Positives .",
        lacks=":x a :Positives . :r pl:value 161.29 .",
    ),
    "fig-168-union": Case(
        f"{SET} :Set ompek:union_of_set_of_class :U .",
        holds=":A ompek:specialization :U ; rdfs:subClassOf :U . :in-one a :U .",
        lacks=":in-none a :U . :U rdfs:subClassOf :A .",
    ),
    "fig-168-intersection": Case(
        f"{SET} :Set ompek:intersection_of_set_of_class :I .",
        holds=":I ompek:specialization :A, :B, :C . :in-all a :I .",
        lacks=":in-two a :I, :B . :in-one a :I . :in-none a :I .",
    ),
    "fig-168-difference": Case(
        f"{SET} :Set ompek:difference_of_set_of_class :D .",
        holds=":in-two a :D . :in-one a :D .",
        lacks=":in-all a :D . :in-none a :D .",
    ),
    "the-difference-from-a-subclass-is-its-complement": Case(
        """:Valve a :Set . :Gate a :Set ; ompek:specialization :Valve .
        :Set ompek:difference_of_set_of_class :Other . :Other ompek:specialization :Valve .
        :Wedge ompek:specialization :Gate . :ball a :Valve . :wedge a :Wedge, :Valve .""",
        holds=":ball a :Other .",
        lacks=":wedge a :Other .",
    ),
    "fig-172-173-roles-of-a-signature": Case(
        """:Insertion a dm:ClassOfRelationshipWithSignature ;
            dm:hasClassOfEnd1 :Inserted ; dm:hasClassOfEnd2 :Host .
        :WellInPipe ompek:specialization :Insertion ; dm:hasClassOfEnd1 :Well ;
            dm:hasClassOfEnd2 :Pipe .
        :r a dm:OtherRelationship, :WellInPipe ; dm:hasEnd1 :well ; dm:hasEnd2 :line .""",
        holds=":well a :Inserted, :Well . :line a :Host, :Pipe .",
        lacks=":well a :Host . :line a :Well .",
    ),
    "fig-176-made-by-one-firm": Case(
        """:Made dm:hasClassOfEnd1 :Maker ; dm:hasClassOfEnd2 :Product .
        :MadeHere a dm:ClassOfRelationshipWithRelatedEnd1 ; ompek:specialization :Made ;
            dm:hasRelated :firm ; dm:hasClassOfEnd1 :Supplier .
        :r a dm:OtherRelationship, :MadeHere ; dm:hasEnd2 :pump .""",
        holds=":firm a :Maker, :Supplier ; ompek:other_relationship :pump . :pump a :Product .",
    ),
}
