"""Everything that the page of one thing shows. Each section is a field, and a module makes it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import singledispatch

from plantledger.browse.facts import FactGroup, groups_around
from plantledger.browse.listings.changes import Change, changes_to
from plantledger.browse.listings.trees import trail
from plantledger.browse.names import is_role
from plantledger.browse.reader import Graph
from plantledger.browse.taxonomy import is_model, most_specific
from plantledger.browse.text.blank_nodes import surroundings
from plantledger.browse.thing.classes import ClassView, class_view, is_class
from plantledger.browse.thing.quantities import Quantity, quantities
from plantledger.browse.thing.records import Record, read_records
from plantledger.browse.thing.relations import Relation, relations, roles
from plantledger.browse.thing.steps import Step, steps
from plantledger.browse.thing.template_instances import TemplateInstance, template_instances
from plantledger.rdf.terms import DM, OMPEK, PL, RDF, Term, Triple, is_blank


@dataclass(frozen=True)
class Resource:
    """`record` is what the thing states, if it is itself a relationship record."""

    term: Term
    types: tuple[Term, ...]
    library_types: tuple[Term, ...]
    aliases: tuple[str, ...]
    trail: tuple[Term, ...]
    record: Record | None
    relations: tuple[Relation, ...]
    quantities: tuple[Quantity, ...]
    template_instances: tuple[TemplateInstance, ...]
    steps: Step | None
    as_class: ClassView | None
    groups: tuple[FactGroup, ...]
    changes: tuple[Change, ...]


@singledispatch
def resource(graph: Graph, thing: Term, infer: bool = True) -> Resource:
    groups = groups_around(graph, thing, infer)

    def others(predicate: Term, incoming: bool = False) -> list[Term]:
        group = next(
            (g for g in groups if (g.predicate, g.incoming) == (predicate, incoming)), None
        )
        if group and not group.is_whole and not incoming:
            return [
                o
                for _, _, o in graph.match("facts" if infer else "given", s=[thing], p=[predicate])
            ]
        return group.others if group else []

    all_types, valued = others(RDF.type), others(PL.quantity)
    types = most_specific(graph, all_types)
    itself = [thing] if any(g.predicate in DM and not g.incoming for g in groups) else []
    described = graph.describe({*_records_around(graph, thing, groups), *valued, *itself})
    records = read_records(graph, described)
    nearby = {o for values in described.values() for objects in values.values() for o in objects}
    unread = {
        term: described[term] for term in described.keys() - {r.term for r in records} - {thing}
    }
    unvalued = {term: values for term, values in described.items() if term not in valued}
    properties = others(OMPEK.indirect_property)
    entry = graph.entries([thing]).get(thing)
    return Resource(
        term=thing,
        types=tuple(types),
        library_types=tuple(c for c in types if not is_model(graph, c)),
        aliases=tuple(a for a in entry.aliases if a != entry.label) if entry else (),
        trail=tuple(trail(graph, thing, others(OMPEK.composition_of_individual, incoming=True))),
        record=next((record for record in records if record.term == thing), None),
        relations=(*relations(graph, thing, types, groups, records, nearby), *roles(thing, unread)),
        quantities=tuple(
            quantities(graph, thing, properties, records, {t: described[t] for t in valued})
        ),
        template_instances=tuple(template_instances(graph, thing, unvalued)),
        steps=steps(graph, thing, all_types),
        as_class=class_view(graph, thing, groups) if is_class(all_types, groups) else None,
        groups=tuple(groups),
        changes=tuple(changes_to(graph, thing)),
    )


@singledispatch
def is_known(graph: Graph, thing: Term) -> bool:
    """Whether a fact mentions the thing, or a graph has its name."""
    if graph.entries([thing]):  # The catalogue has every IRI that a fact mentions.
        return True
    if not (id := graph.id(thing)):
        return False
    return bool(
        graph.db.rows(f"FROM quads WHERE {id} IN (g, s, o) LIMIT 1") or graph.match(s=[thing])
    )


def description(graph: Graph, thing: Term, infer: bool = True) -> list[Triple]:
    """What holds of a thing, what is asserted to point at it, and the blank nodes among those."""
    triples = {
        *graph.match("facts" if infer else "given", s=[thing]),
        *graph.match("given", o=[thing]),
    }
    blanks = {node for s, _, o in triples for node in (s, o) if is_blank(node)}
    for s, values in surroundings(graph, blanks, None).items():
        triples.update((s, p, o) for p, objects in values.items() for o in objects)
    return sorted(triples, key=lambda triple: (triple[0] != thing, triple))


def _records_around(graph: Graph, thing: Term, groups: Sequence[FactGroup]) -> set[Term]:
    """The records and template instances that mention a thing: of a class's members, none."""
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
                found.update(s for s, _, _ in graph.match(p=[attribute], o=[thing]))
    return found
