"""Members of classes, level mistakes, whole lives and comparisons."""

from tests.lifecycle.plants import ITEM, KIND, Case

LIBRARY = f"""
    :Equipment a {KIND} . :Pump a {KIND} ; ompek:specialization :Equipment .
    :EquipmentType a dm:ClassOfClassOfIndividual .
"""
PUMPS = ":p1 a dm:PhysicalObject, :Pump . :p2 a dm:PhysicalObject, :Pump . :p3 a :Pump ."
ABOVE = f"""
    :Roof a {KIND} . :Floor a {KIND} .
    :Above a dm:ClassOfRelativeLocation ; dm:hasClassOfLocated :Roof ; dm:hasClassOfLocator :Floor .
    :JustAbove ompek:specialization :Above .
"""

MEMBERS = {
    "members-of-a-class-of-x-are-x": Case(
        """:Drilling a dm:ClassOfActivity . :Reaming ompek:specialization :Drilling .
        :d a :Reaming . :Pump a dm:ClassOfFunctionalObject . :p a :Pump .
        :Celsius a dm:Scale . :q a :Celsius . :Role a dm:Role . :anything a :Role .""",
        holds=":d a dm:Activity . :p a dm:PossibleIndividual . :q a dm:PropertyQuantification .",
        lacks=":p a dm:FunctionalPhysicalObject . :anything a dm:PossibleIndividual .",
    ),
    "members-through-three-levels": Case(
        """:Curves a dm:ClassOfPropertySpace . :Heat a :Curves . :warm a :Heat . :tea a :warm .""",
        holds=":Heat a dm:PropertySpace . :warm a dm:Property . :tea a dm:PossibleIndividual .",
    ),
    "a-class-of-classes-may-be-its-own-member": Case(
        ":Sets a dm:ClassOfClass, :Sets .", holds=":Sets a dm:Class ."
    ),
    "a-class-of-relationship-is-asked-as-a-property": Case(
        f"""{ABOVE} :r a dm:RelativeLocation, :JustAbove ; dm:hasLocated :a ; dm:hasLocator :b .
        :old a dm:RelativeLocation, :Above ; dm:hasLocated :a ; dm:hasLocator :c ;
            dm:hasRecordLogicallyDeleted :then .""",
        holds=":a :JustAbove :b ; :Above :b .",
        lacks=":b :Above :a . :a :Above :c .",
    ),
    "a-class-of-relationship-is-stated-as-a-property": Case(
        f"""{ABOVE} :a :JustAbove :b . :a :Above "text" .
        :Beside rdfs:subClassOf dm:RelativeLocation . :c :Beside :d .
        :Has a dm:ClassOfAssemblyOfIndividual . :skid :Has :motor .""",
        holds=""":a :Above :b ; ompek:relative_location :b ; a :Roof . :b a :Floor .
        :c ompek:relative_location :d . :skid ompek:composition_of_individual :motor .""",
        lacks=':a ompek:relative_location "text" . :b a :Roof .',
    ),
}

MISTAKES = {
    "a-class-in-a-class-of-individuals": Case(
        f"{LIBRARY} :Radial a {KIND} ; ompek:classification :Pump . :p a :Radial .",
        holds=":p a dm:PhysicalObject .",
        lacks=":Radial a dm:PossibleIndividual .",
        findings=["classification-level Radial Pump"],
    ),
    "an-owl-class-in-a-class-of-individuals": Case(
        f"{LIBRARY} :Radial a owl:Class, :Pump .", findings=["classification-level Radial Pump"]
    ),
    "only-its-classes-tell-its-level": Case(
        f"{LIBRARY} :Radial a :EquipmentType, :Pump .",
        holds=":Radial a dm:ClassOfIndividual .",
        findings=["classification-level Radial Pump"],
    ),
    "an-individual-in-a-class-of-classes": Case(
        f"{LIBRARY} :p a dm:PhysicalObject, :Pump, :EquipmentType .",
        lacks=":p a dm:Class .",
        findings=["classification-level p EquipmentType"],
    ),
    "the-same-mistake-one-level-up": Case(
        f"""{LIBRARY} {PUMPS} :Pump a :PumpType .
        :PumpType a dm:ClassOfClassOfIndividual, :EquipmentType .""",
        findings=["classification-level PumpType EquipmentType"],
    ),
    "a-specialization-across-levels": Case(
        f"{LIBRARY} {PUMPS} :Equipment rdfs:subClassOf :EquipmentType .",
        findings=[
            "specialization-level Equipment EquipmentType: The members of Equipment are"
            " individuals, and those of EquipmentType are classes. Did you mean classification?"
        ],
    ),
    "a-subclass-of-its-entity-type": Case(
        f"{LIBRARY} {PUMPS} :Pump rdfs:subClassOf {KIND} .",
        findings=["specialization-level Pump ClassOfInanimatePhysicalObject"],
    ),
    "two-superclasses-at-different-levels": Case(
        f"{LIBRARY} :Odd rdfs:subClassOf :Pump, :EquipmentType . :x a dm:PhysicalObject, :Odd .",
        findings=["specialization-level Odd EquipmentType"],
    ),
    "an-individual-that-specializes": Case(
        f"{LIBRARY} :p a dm:PhysicalObject, :Pump ; rdfs:subClassOf :Pump .",
        findings=[
            "individual-specializes p Pump: p is an individual, so it cannot specialize Pump."
            " Did you mean classification?"
        ],
    ),
    "comparisons-in-a-circle": Case(
        """:a ompek:comparison_of_property :b . :b ompek:comparison_of_property :c .
        :c ompek:comparison_of_property :a, :d . :e ompek:comparison_of_property :d, :a .""",
        findings=["comparison-cycle a b"],
    ),
    "a-whole-life-within-its-own-class": Case(
        f"""{LIBRARY} :Cup a {KIND} .
        :a a {ITEM}, :Pump ; ompek:temporal_whole_part :b, :cup, :state .
        :b a {ITEM}, :Equipment . :cup a {ITEM}, :Cup . :state a :Pump .""",
        findings=["whole-life-within-its-class b a"],
    ),
}
