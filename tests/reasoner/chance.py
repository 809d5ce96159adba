"""Random small ontologies, over so few names that their axioms interact."""

import random
from itertools import count

from plantledger.rdf.terms import OWL, RDF
from tests.reasoner.bench import triples

CLASSES = [f":C{n}" for n in range(5)]
PROPERTIES = [f":p{n}" for n in range(4)]
THINGS = [f":i{n}" for n in range(6)]

# C, P and I stand for a class, a property and a thing; N for a new node; L for a list of the last.
FACTS = ["I a C", "I P I", "I P I"]
AXIOMS = [
    *["C rdfs:subClassOf C", "P rdfs:subPropertyOf P"] * 2,
    "C a owl:Class",
    "P a owl:ObjectProperty",
    "P a owl:DatatypeProperty",
    "C owl:equivalentClass C",
    "P owl:equivalentProperty P",
    "P owl:inverseOf P",
    "P rdfs:domain C",
    "P rdfs:range C",
    "P a owl:TransitiveProperty",
    "P a owl:SymmetricProperty",
    "P a owl:FunctionalProperty",
    "P a owl:InverseFunctionalProperty",
    "I owl:sameAs I",
    "C owl:intersectionOf LC",
    "C owl:unionOf LC",
    "C owl:oneOf LI",
    "C owl:hasKey LPP",  # The last property twice, since owlrl does not compare a key's last.
    "P owl:propertyChainAxiom LP",
    *(
        f"N owl:equivalentClass C ; owl:onProperty P ; {restriction}"
        for restriction in (
            "owl:someValuesFrom C",
            "owl:someValuesFrom owl:Thing",
            "owl:allValuesFrom C",
            "owl:hasValue I",
            "owl:maxCardinality 1",
            "owl:maxQualifiedCardinality 1 ; owl:onClass C",
            "owl:maxQualifiedCardinality 1 ; owl:onClass owl:Thing",
        )
    ),
]
CLASHES = [
    "C owl:disjointWith C",
    "C owl:complementOf C",
    "I owl:differentFrom I",
    "P a owl:IrreflexiveProperty",
    "P a owl:AsymmetricProperty",
    "P owl:propertyDisjointWith P",
    "N a owl:AllDifferent ; owl:members LI",
    "N a owl:AllDisjointClasses ; owl:members LC",
]
# What owlrl gets wrong or cannot do, and uses of OWL that no profile allows.
ODDITIES = [
    "C owl:hasKey LP",
    "I P 1",
    'I P "01"^^xsd:int',
    "I P 'two'",
    "N owl:equivalentClass C ; owl:onProperty P ; owl:hasValue 1",
    "N owl:equivalentClass C ; owl:onProperty P ; owl:someValuesFrom xsd:integer",
    "C owl:sameAs C",
    "P owl:sameAs P",
    "C P C",
    "P rdfs:subPropertyOf rdfs:subClassOf",
    "P rdfs:subPropertyOf rdf:type",
    "P rdfs:subPropertyOf owl:sameAs",
    "B owl:inverseOf P ; rdfs:subPropertyOf P",
    "N pl:construct 'PREFIX : <http://e/> CONSTRUCT { ?x P ?z } { ?x P ?y . ?z a C ; P ?y }'",
    "N pl:construct 'PREFIX : <http://e/> CONSTRUCT { ?x a C } { ?x P ?y FILTER (?y < 2) }'",
]
ISO_15926 = [
    "C a dm:Class",
    "I a C",
    "I ompek:classification C",
    "C ompek:specialization C",
    "C rdfs:subClassOf C",
    "I ompek:assembly_of_individual I",
    "R a dm:Classification ; dm:hasClassified I ; dm:hasClassifier C",
    "R a dm:Specialization ; dm:hasSubclass C ; dm:hasSuperclass C",
    "R a dm:AssemblyOfIndividual ; dm:hasWhole I ; dm:hasPart I",
    "R dm:hasRecordLogicallyDeleted :once",
    "R owl:sameAs R",
]
SMALL_MODEL = """
    dm:Classification pl:directProperty ompek:classification ;
        pl:subjectAttribute dm:hasClassified ; pl:objectAttribute dm:hasClassifier .
    dm:Specialization pl:directProperty ompek:specialization ;
        pl:subjectAttribute dm:hasSubclass ; pl:objectAttribute dm:hasSuperclass .
    dm:AssemblyOfIndividual pl:directProperty ompek:assembly_of_individual ;
        pl:subjectAttribute dm:hasWhole ; pl:objectAttribute dm:hasPart .
    ompek:classification rdfs:range dm:Class .
    ompek:specialization a owl:TransitiveProperty ; rdfs:domain dm:Class ; rdfs:range dm:Class .
    ompek:assembly_of_individual rdfs:subPropertyOf :whole . :whole a owl:TransitiveProperty
"""


def declarations(given):
    restrictions = {(s, RDF.type, OWL.Class) for s, p, _ in given if p == OWL.onProperty}
    classes = [f"{name} a owl:Class" for name in CLASSES]
    properties = [f"{name} a owl:ObjectProperty" for name in PROPERTIES]
    return restrictions | triples(" . ".join(classes + properties))


class Chance(random.Random):
    def __init__(self, seed):
        super().__init__(seed)
        self._numbers = count()

    def statements(self, forms, number):
        return set().union(*(self._statement(self.choice(forms)) for _ in range(number)))

    def some(self, among, most):
        return set(self.sample(sorted(among), min(self.randint(0, most), len(among))))

    def _statement(self, form):
        lists = []
        words = [self._word(word, lists) for word in form.split(" ")]
        return triples(" . ".join([" ".join(words), *lists]))

    def _word(self, word, lists):
        names = {"C": CLASSES, "P": PROPERTIES, "I": THINGS, "R": [":r0", ":r1", ":r2"]}
        if word in names:
            return self.choice(names[word])
        if word in ("N", "B"):
            return f"{':' if word == 'N' else '_:'}n{next(self._numbers)}"
        if word[0] != "L":
            return word
        rest, members = "rdf:nil", self.choices(names[word[1]], k=self.randint(1, 3))
        for member in members[: len(word) - 2] + members:
            cell = self._word("N", lists)
            lists.append(f"{cell} rdf:first {member} ; rdf:rest {rest}")
            rest = cell
        return rest
