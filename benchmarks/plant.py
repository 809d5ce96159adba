"""Generates a seeded plant: a class library, and tags with parts, pipes, history and properties."""

import random
import sys
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

from plantledger.rdf.terms import PREFIXES

PLANT = "http://example.org/plant/"
LIBRARY = "http://example.org/library/"

_KINDS = ("Pump", "Valve", "Vessel", "Exchanger", "Compressor", "Transmitter", "Motor", "Filter")
_QUANTITIES = {"Pressure": "bar", "Temperature": "degC", "Flow": "m3/h", "Power": "kW"}
_BRANCHES = 5
_TAGS_A_SYSTEM = 20
_SYSTEMS_A_UNIT = 25


def write_plant(path: Path, triples: int, seed: int = 15926) -> int:
    """Write Turtle of about that many triples, one a line, and return their number."""
    plant = _Plant(random.Random(seed), classes=min(max(triples // 100, 50), 5000))
    prefixes = {**PREFIXES, "plant": PLANT, "lib": LIBRARY}
    count = 0
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"@prefix {name}: <{iri}> .\n" for name, iri in prefixes.items())
        for statements in plant.parts():
            file.writelines(f"{statement} .\n" for statement in statements)
            count += len(statements)
            if count >= triples:
                break
    return count


class _Plant:
    def __init__(self, dice: random.Random, classes: int) -> None:
        self._dice = dice
        self._classes = classes
        self._records = 0

    def parts(self) -> Iterator[list[str]]:
        yield list(self._library())
        for tag in range(sys.maxsize):
            yield list(self._tag(tag))

    def _library(self) -> Iterator[str]:
        yield "lib:Equipment a dm:ClassOfInanimatePhysicalObject"
        yield 'lib:Equipment rdfs:label "Equipment"'
        for n in range(self._classes):
            parent = (
                f"lib:C{(n - len(_KINDS)) // _BRANCHES}" if n >= len(_KINDS) else "lib:Equipment"
            )
            yield f"lib:C{n} a dm:ClassOfInanimatePhysicalObject"
            yield f'lib:C{n} rdfs:label "{_kind(n)} type {n}"'
            yield from self._spelled(
                f"lib:C{n}", parent, "Specialization", "Subclass", "Superclass"
            )
        for name, unit in _QUANTITIES.items():
            yield f"lib:Design{name} a dm:ClassOfIndirectProperty"
            yield f"lib:Design{name} dm:hasClassOfPossessor lib:Equipment"
            yield f"lib:Design{name} dm:hasPropertySpace lib:{name}"
            yield f'lib:Design{name} rdfs:label "Design {name.lower()}"'
            yield f"lib:{name} a dm:SinglePropertyDimension"
            yield f"lib:{name}Scale a dm:Scale"
            yield f"lib:{name}Scale dm:hasDomain lib:{name}"
            yield f"lib:{name}Scale dm:hasCodomain lib:Reals"
            yield f'lib:{name}Scale skos:notation "{unit}"'
        yield "lib:Reals a dm:NumberSpace"
        for value in range(1, 101):
            yield from self._quantities(value)

    def _quantities(self, value: int) -> Iterator[str]:
        yield f"lib:n{value} a dm:RealNumber"
        yield f"lib:real{value} a dm:ExpressReal"
        yield f"lib:real{value} dm:hasContent {value}.5"
        ends = {"Pattern": f"lib:real{value}", "Represented": f"lib:n{value}"}
        yield from self._record(["dm:ClassOfIdentification"], **ends)
        for name in _QUANTITIES:
            yield f"lib:{name}{value} a dm:Property"
            yield f"lib:{name}{value} a lib:{name}"
            ends = {"Input": f"lib:{name}{value}", "Result": f"lib:n{value}"}
            yield from self._record(["dm:PropertyQuantification", f"lib:{name}Scale"], **ends)

    def _tag(self, n: int) -> Iterator[str]:
        tag, system = f"plant:T{n}", n // _TAGS_A_SYSTEM
        if n % _TAGS_A_SYSTEM == 0:
            yield from self._system(system)
        kind = self._dice.randrange(self._classes)
        yield f"{tag} a dm:FunctionalPhysicalObject"
        yield f'{tag} rdfs:label "{_kind(kind)[0]}-{100000 + n}"'
        yield from self._spelled(tag, f"lib:C{kind}", "Classification", "Classified", "Classifier")
        yield f"plant:S{system} ompek:assembly_of_individual {tag}"
        if n % _TAGS_A_SYSTEM:
            if self._dice.random() < 0.8:
                yield f"plant:T{n - 1} ompek:direct_connection {tag}"
            else:
                yield from self._record(["dm:DirectConnection"], Side1=f"plant:T{n - 1}", Side2=tag)
        if self._dice.random() < 0.3:
            name = self._dice.choice(list(_QUANTITIES))
            ends = {"Possessor": tag, "Property": f"lib:{name}{self._dice.randint(1, 100)}"}
            yield from self._record(["dm:IndirectProperty", f"lib:Design{name}"], **ends)
        if self._dice.random() < 0.1:
            yield from self._installation(n, kind)

    def _system(self, n: int) -> Iterator[str]:
        unit = n // _SYSTEMS_A_UNIT
        if n % _SYSTEMS_A_UNIT == 0:
            yield f"plant:U{unit} a dm:ArrangedIndividual"
            yield f'plant:U{unit} rdfs:label "Unit {unit}"'
        yield f"plant:S{n} a dm:ArrangedIndividual"
        yield f'plant:S{n} rdfs:label "System {n}"'
        yield from self._record(
            ["dm:AssemblyOfIndividual"], Whole=f"plant:U{unit}", Part=f"plant:S{n}"
        )

    def _installation(self, n: int, kind: int) -> Iterator[str]:
        day = date(2010, 1, 1) + timedelta(self._dice.randrange(5000))
        yield f"plant:M{n} a dm:MaterializedPhysicalObject"
        yield f"plant:M{n} a lib:C{kind}"
        yield f'plant:M{n} dcterms:identifier "SN-{n:07}"'
        yield f"plant:I{n} a dm:PhysicalObject"
        yield f"plant:T{n} ompek:temporal_whole_part plant:I{n}"
        yield f"plant:M{n} ompek:temporal_whole_part plant:I{n}"
        yield f"plant:I{n} ompek:beginning plant:E{n}"
        yield f"plant:E{n} a dm:Event"
        yield f'plant:E{n} pl:at "{day}"^^xsd:date'

    def _spelled(
        self, thing: str, kind: str, entity: str, first: str, second: str
    ) -> Iterator[str]:
        """A classification or specialization, in one of its three spellings."""
        roll = self._dice.random()
        if roll < 0.5:
            yield f"{thing} {'a' if entity == 'Classification' else 'rdfs:subClassOf'} {kind}"
        elif roll < 0.75:
            yield f"{thing} ompek:{entity.lower()} {kind}"
        else:
            yield from self._record([f"dm:{entity}"], **{first: thing, second: kind})

    def _record(self, classes: list[str], **ends: str) -> Iterator[str]:
        self._records += 1
        yield from (f"plant:R{self._records} a {each}" for each in classes)
        yield from (f"plant:R{self._records} dm:has{name} {end}" for name, end in ends.items())


def _kind(n: int) -> str:
    return _KINDS[n] if n < len(_KINDS) else _kind((n - len(_KINDS)) // _BRANCHES)


if __name__ == "__main__":
    print(write_plant(Path(sys.argv[1]), int(sys.argv[2])))
