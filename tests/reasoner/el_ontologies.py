"""Random ontologies in OWL 2 EL, with facets. Each is also OWL 2 DL, so that HermiT takes it."""

import random

from plantledger import model

RULES = [model.SHIPPED / "ontology" / "rules" / name for name in ("owl-el.rules", "facets.rules")]


class RandomOntology(random.Random):
    """Its names begin with `:s` and the seed, so that one store can hold many such ontologies."""

    def __init__(self, seed):
        super().__init__(seed)
        self.prefix = prefix = f"s{seed}-"
        self.classes = [f":{prefix}C{n}" for n in range(7)]
        self.properties = [f":{prefix}p{n}" for n in range(4)]
        self.things = [f":{prefix}i{n}" for n in range(4)]
        self.measure = f":{prefix}d"

    def declarations(self):
        kinds = {
            "Class": self.classes,
            "ObjectProperty": self.properties,
            "NamedIndividual": self.things,
            "DatatypeProperty": [self.measure],
        }
        return [f"{name} a owl:{kind}" for kind, names in kinds.items() for name in names]

    def axioms(self):
        """In Turtle. Only the first two properties have ranges, and only the others chains."""
        makers = [self._of_classes] * 11 + [self._of_properties] * 5 + [self._of_things] * 7
        axioms = [make() for make in makers]
        if self.random() < 0.3:
            one, other, third = self.sample(self.classes, 3)
            listed = f"[] a owl:AllDisjointClasses ; owl:members ({one} {other} {third})"
            axioms.append(self.choice([f"{one} owl:disjointWith {other}", listed]))
        return axioms

    def _of_classes(self):
        name, expression = self.choice(self.classes), self._expression(2)
        return self.choice(
            [
                f"{name} rdfs:subClassOf {expression}",
                f"{name} rdfs:subClassOf {self._some(self.choice(self.classes))}",
                f"{name} owl:equivalentClass {expression}",
                f"{expression} rdfs:subClassOf {name}",
                f"{self._some(self.choice(self.classes))} rdfs:subClassOf {name}",
            ]
        )

    def _of_properties(self):
        """A chain uses only earlier properties and its own, which keeps the hierarchy regular."""
        low, high = sorted(self.sample(self.properties, 2))
        number = self.choice([2, 3])
        chained, links = self.properties[number], self.choices(self.properties[:number], k=3)
        chain = self.choice([links, links[:2], [chained, links[0]], [links[0], chained]])
        return self.choice(
            [
                f"{low} rdfs:subPropertyOf {high}",
                f"{self.choice(self.properties)} a owl:TransitiveProperty",
                *[f"{chained} owl:propertyChainAxiom ({' '.join(chain)})"] * 2,
                f"{high} rdfs:domain {self.choice(self.classes)}",
                f"{self.choice(self.properties[:2])} rdfs:range {self.choice(self.classes)}",
            ]
        )

    def _of_things(self):
        thing = self.choice(self.things)
        return self.choice(
            [
                f"{thing} a {self._expression(1)}",
                *[f"{thing} {self.choice(self.properties)} {self.choice(self.things)}"] * 2,
                f"{thing} {self.measure} {self.randint(0, 6)}",
            ]
        )

    def _expression(self, depth):
        kind = self.choice(["name", "some", "some", "and", "facet"]) if depth else "name"
        if kind == "some":
            return self._some("owl:Thing" if self.random() < 0.1 else self._expression(depth - 1))
        if kind == "and":
            parts = [self._expression(depth - 1) for _ in range(self.randint(2, 3))]
            return f"[ a owl:Class ; owl:intersectionOf ({' '.join(parts)}) ]"
        if kind == "facet":
            return self._some(self._data_range(), self.measure)
        return self.choice(self.classes)

    def _some(self, filler, on=None):
        on = on or self.choice(self.properties)
        return f"[ a owl:Restriction ; owl:onProperty {on} ; owl:someValuesFrom {filler} ]"

    def _data_range(self):
        """Lower bounds only: with both kinds, two ranges can cover a third, which is beyond EL."""
        base = self.choice(["xsd:integer", "xsd:decimal"])
        facet = f"[ xsd:min{self.choice(['In', 'Ex'])}clusive {self.randint(0, 6)} ]"
        return f"[ a rdfs:Datatype ; owl:onDatatype {base} ; owl:withRestrictions ({facet}) ]"
