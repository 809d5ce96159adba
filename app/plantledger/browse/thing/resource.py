"""Everything that the page of one thing shows. Each section is a field, and a module makes it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from plantledger.browse.listings.changes import ChangeCount, changes_to
from plantledger.browse.listings.trees import trail
from plantledger.browse.local.reader import LedgerReader
from plantledger.browse.reader import Reader
from plantledger.browse.taxonomy import is_model, most_specific
from plantledger.browse.text.blank_nodes import surroundings
from plantledger.browse.text.iris import is_role
from plantledger.browse.thing.classes import ClassView, class_view, is_class
from plantledger.browse.thing.facts import FactGroup, fact_groups
from plantledger.browse.thing.quantities import Quantity, quantities
from plantledger.browse.thing.records import Record, read_records
from plantledger.browse.thing.relations import Relation, relations, roles
from plantledger.browse.thing.steps import Step, steps
from plantledger.browse.thing.template_instances import TemplateInstance, template_instances
from plantledger.rdf.terms import DM, OMPEK, PL, RDF, Term, Triple, is_blank
from plantledger.relational.synonyms import dm_term


@dataclass(frozen=True)
class Resource:
    """A front end leaves empty the sections that have a default.

    `aliases` are the thing's names other than its label, and `trail` the wholes that it is part of.
    `record` is what the thing states, if it is itself a reified relationship.
    """

    term: Term
    types: tuple[Term, ...]
    library_types: tuple[Term, ...]
    aliases: tuple[str, ...]
    groups: tuple[FactGroup, ...]
    trail: tuple[Term, ...] = ()
    record: Record | None = None
    relations: tuple[Relation, ...] = ()
    quantities: tuple[Quantity, ...] = ()
    template_instances: tuple[TemplateInstance, ...] = ()
    steps: Step | None = None
    as_class: ClassView | None = None
    changes: tuple[ChangeCount, ...] = ()


def resource(reader: Reader, thing: Term, infer: bool = True) -> Resource:
    groups = fact_groups(reader, thing, infer)
    sampled = {(group.predicate, group.incoming): group for group in groups}

    def others(predicate: Term, incoming: bool = False) -> list[Term]:
        """All the thing's objects, or a sample of its subjects."""
        group = sampled.get((predicate, incoming))
        if group and not group.is_whole and not incoming:
            return [o for _, _, o in reader.match(infer=infer, s=[thing], p=[predicate])]
        return group.others if group else []

    all_types = others(RDF.type)
    types = most_specific(reader, all_types)
    entry = reader.entries([thing]).get(thing)
    basics = Resource(
        term=thing,
        types=tuple(types),
        library_types=tuple(c for c in types if not is_model(reader, c)),
        aliases=tuple(name for name in entry.all_names if name != entry.label) if entry else (),
        groups=tuple(groups),
    )
    if not isinstance(reader, LedgerReader):
        return basics

    valued = others(PL.quantity)
    itself = [thing] if any(g.predicate in DM and not g.incoming for g in groups) else []
    described = reader.describe({*_records_around(reader, thing, groups), *valued, *itself})
    records = read_records(reader, described)
    nearby = {o for values in described.values() for objects in values.values() for o in objects}
    unread = {
        term: described[term]
        for term in sorted(described.keys() - {r.term for r in records} - {thing})
    }
    unvalued = {term: values for term, values in described.items() if term not in valued}
    linked = [*valued, *others(OMPEK.indirect_property)]
    return replace(
        basics,
        trail=tuple(trail(reader, thing, others(OMPEK.composition_of_individual, incoming=True))),
        record=next((record for record in records if record.term == thing), None),
        relations=(
            *relations(reader, thing, types, groups, records, nearby),
            *roles(thing, unread),
        ),
        quantities=tuple(quantities(reader, thing, linked, basics.library_types, records)),
        template_instances=tuple(template_instances(reader, thing, unvalued)),
        steps=steps(reader, thing, all_types),
        as_class=class_view(reader, thing, groups) if is_class(all_types, groups) else None,
        changes=tuple(changes_to(reader.graph, thing)),
    )


def description(reader: Reader, thing: Term, infer: bool = True) -> list[Triple]:
    """The thing's triples, the asserted ones that point at it, and those of their blank nodes."""
    triples = {*reader.match(infer=infer, s=[thing]), *reader.match(infer=False, o=[thing])}
    if (same := dm_term(thing)) != thing:
        triples.update((thing, p, o) for _, p, o in reader.match(infer=infer, s=[same]))
    blanks = {node for s, _, o in triples for node in (s, o) if is_blank(node)}
    for s, values in surroundings(reader, blanks, None).items():
        triples.update((s, p, o) for p, objects in values.items() for o in objects)
    return sorted(triples, key=lambda triple: (triple[0] != thing, triple))


def _records_around(reader: Reader, thing: Term, groups: Sequence[FactGroup]) -> set[Term]:
    """The reified relationships and template instances that mention a thing.

    Those that only make something a member of it are left out, as a class may have very many.
    """
    found = set()
    for group in groups:
        attribute = group.predicate
        if (
            group.incoming
            and attribute != DM.hasClassifier
            and (attribute in DM or is_role(attribute))
        ):
            found.update(group.others)
            if attribute == DM.hasPossessor and not group.is_whole:
                found.update(s for s, _, _ in reader.match(p=[attribute], o=[thing]))
    return found
