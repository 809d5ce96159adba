"""The attributes and rules of a class, read from the shapes that target it or a class above it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import pyoxigraph as ox

from plantledger.browse.local.reader import LedgerReader
from plantledger.browse.reader import Values, by_subject
from plantledger.browse.text.blank_nodes import surroundings
from plantledger.browse.text.iris import local_name
from plantledger.browse.text.wording import Phrase, joined
from plantledger.rdf.terms import (
    CLS,
    DM,
    PL,
    RDF,
    RDFS,
    SH,
    Term,
    is_blank,
    is_iri,
    lexical,
    literal,
)
from plantledger.relational import ASSERTED

_MOST_VALUES = 8

# How the EXPRESS compiler names the shapes of an attribute.
_ATTRIBUTE_SHAPE = re.compile(r"([A-Z]\w*)\.\w+-(count|type|stated)")


@dataclass(frozen=True)
class Attribute:
    """`owner` is the class that declares it. `most` is None where there is no limit."""

    property: Term
    owner: Term
    value: Phrase = ()
    least: str = "0"
    most: str | None = None


@dataclass(frozen=True)
class ClassRule:
    """A rule in words. `owner` is the class that declares it, and `clause` cites the standard."""

    owner: Term
    text: Phrase
    clause: str | None = None


@dataclass(frozen=True)
class _Shapes:
    described: dict[Term, Values]
    by_class: dict[Term, list[Term]]

    def get(self, node: Term, predicate: Term) -> list[Term]:
        return self.described.get(node, {}).get(predicate, [])

    def text(self, node: Term, predicate: Term) -> str | None:
        return next(map(lexical, self.get(node, predicate)), None)


def constraints(
    reader: LedgerReader, lineage: Sequence[Term]
) -> tuple[list[Attribute], list[ClassRule]]:
    """`lineage` is a class and those above it, the most general first."""
    files = [file for vocabulary in reader.active_vocabularies() for file in vocabulary.shapes]
    sources = [*map(_shipped, files), _loaded(reader, lineage)]
    attributes: dict[Term, Attribute] = {}
    rules: dict[Phrase, ClassRule] = {}
    for owner in lineage:
        for shapes in sources:
            for shape in shapes.by_class.get(owner, ()):
                for path in filter(is_iri, shapes.get(shape, SH.path)):
                    known = attributes.get(path, Attribute(path, owner))
                    attributes[path] = _narrowed(known, owner, shapes, shape)
                rules |= {rule.text: rule for rule in _rules(shapes, shape, owner, lineage[-1])}
    for attribute in _declared(reader, lineage):
        attributes.setdefault(attribute.property, attribute)
    nearest_first = {owner: -n for n, owner in enumerate(lineage)}
    return (
        sorted(attributes.values(), key=lambda attribute: nearest_first[attribute.owner]),
        sorted(rules.values(), key=lambda rule: nearest_first[rule.owner]),
    )


@cache
def _shipped(file: Path) -> _Shapes:
    quads = ox.parse(path=file)
    described = by_subject((str(q.subject), str(q.predicate), str(q.object)) for q in quads)
    by_class: dict[Term, list[Term]] = defaultdict(list)
    for shape, values in described.items():
        owners = values[SH.targetClass]
        # A shape that targets the subjects of an attribute has its class only in its name.
        if not owners and (entity := re.match(r"[A-Z]\w*", local_name(shape))):
            owners = [p.replace(local_name(p), entity[0]) for p in values[SH.targetSubjectsOf]]
        for owner in owners:
            by_class[owner] += [shape, *values[SH.property]]
    return _Shapes(described, by_class)


def _loaded(reader: LedgerReader, lineage: Sequence[Term]) -> _Shapes:
    targets = reader.match(infer=False, p=[SH.targetClass], o=lineage)
    described = surroundings(reader, [shape for shape, _, _ in targets], None)
    named = [o for v in described.values() for o in v[SH.property] if not is_blank(o)]
    described |= surroundings(reader, named, None)
    by_class: dict[Term, list[Term]] = defaultdict(list)
    for shape, _, owner in targets:
        by_class[owner] += [shape, *described[shape][SH.property]]
    return _Shapes(described, by_class)


def _narrowed(known: Attribute, owner: Term, shapes: _Shapes, shape: Term) -> Attribute:
    """The attribute with what one more property shape says of its type and cardinality."""
    if local_name(shape).endswith("-stated"):
        return known
    value = _value(shapes, shape)
    return replace(
        known,
        owner=owner if value else known.owner,
        value=value or known.value,
        least=shapes.text(shape, SH.minCount) or known.least,
        most=shapes.text(shape, SH.maxCount) or known.most,
    )


def _value(shapes: _Shapes, shape: Term) -> Phrase:
    """The classes or datatypes that a property shape allows."""
    choices, cells = [shape], shapes.get(shape, SH["or"])[:1]
    while cells and len(choices) < 50:
        choices += shapes.get(cells[0], RDF.first)
        cells = shapes.get(cells[0], RDF.rest)
    types = [o for node in choices for p in (SH["class"], SH.datatype) for o in shapes.get(node, p)]
    if not types and local_name(shape).endswith("-type"):
        return (
            literal((shapes.text(shape, SH.message) or "").rpartition("must be ")[2].rstrip(".")),
        )
    return joined(((c,) for c in types), "or")


def _rules(shapes: _Shapes, shape: Term, owner: Term, viewed: Term) -> Iterator[ClassRule]:
    name = local_name(shape)
    if _ATTRIBUTE_SHAPE.fullmatch(name) or (name.endswith("-abstract") and owner != viewed):
        return
    queries = shapes.get(shape, SH.sparql)
    messages = [m for node in (shape, *queries) for m in shapes.get(node, SH.message)[:1]]
    if not messages and is_iri(shape) and not shapes.get(shape, SH.path):
        yield ClassRule(owner, ("Conforms to the shape", shape))
    for message in messages:
        yield ClassRule(owner, (literal(lexical(message)),), shapes.text(shape, PL.clause))


def _declared(reader: LedgerReader, lineage: Sequence[Term]) -> Iterator[Attribute]:
    """Attributes that a library gives its classes without any shape."""
    links = {
        RDFS.domain: RDFS.range,
        DM.hasClassOfPossessor: DM.hasPropertySpace,
        CLS.hasCharacterizedClass: CLS.hasAttributeDefinition,
    }
    rows = reader.graph.over(ASSERTED).match(p=links, o=lineage)
    owners = {attribute: (links[link], owner) for attribute, link, owner in rows}
    ranges = by_subject(
        reader.match(infer=False, s=owners, p=[*links.values(), CLS.hasAllowedValues])
    )
    definitions = {d for values in ranges.values() for d in values[CLS.hasAttributeDefinition]}
    spaces = by_subject(
        reader.match(infer=False, s=definitions, p=[PL.pickList, DM.hasPropertySpace])
    )
    found = defaultdict(list)
    for attribute, (link, owner) in owners.items():
        values = ranges[attribute]
        if link != CLS.hasAttributeDefinition:
            wanted = joined(((c,) for c in values[link]), "and")
            found[attribute].append(Attribute(attribute, owner, wanted))
            continue
        for definition in values[link]:
            space = [o for objects in spaces[definition].values() for o in objects]
            allowed = _either(reader.sorted(values[CLS.hasAllowedValues] or space))
            found[definition].append(Attribute(definition, owner, allowed))
    for term in reader.sorted(found):
        yield max(found[term], key=lambda attribute: lineage.index(attribute.owner))


def _either(values: Sequence[Term]) -> Phrase:
    listed = joined(((value,) for value in values[:_MOST_VALUES]), "or")
    return (*listed, f"or {len(values) - _MOST_VALUES} more") if values[_MOST_VALUES:] else listed
