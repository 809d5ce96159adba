"""Who says each value of a thing and where, including the values that a correction overrides."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from plantledger.browse.local.reader import LedgerReader
from plantledger.plant.wording import Names
from plantledger.rdf.terms import DM, OMPEK, RDF, RDFS, Term, is_literal, lexical
from plantledger.relational import ASSERTED, GIVEN, MODEL, Graph, provenance, sql
from plantledger.relational.provenance import Claim, Origin

_MOST_TRIPLES = 500
_FIRST = ("class", "parent", "description")


@dataclass(frozen=True)
class Statement:
    """One value. `term` is the thing that it names, if it is one that has a page."""

    text: str
    term: Term | None
    origins: tuple[Origin, ...]
    overridden_by: Origin | None


def statements(reader: LedgerReader, thing: Term) -> dict[str, list[Statement]]:
    """By the name of the property, with the values that hold first."""
    graph, id = reader.graph.over(GIVEN), reader.graph.id(thing)
    claims = [*provenance.about(graph.db, id)]
    claims += _unclaimed(graph, id, {claim.triple for claim in claims})
    origins = defaultdict(list)
    for property_, value, claim in _values(graph, id, claims):
        origins[property_, value, claim.overridden_by].append(claim.origin)
    names = Names(graph, (part for key in origins for part in key[:2]))
    hidden = _claimed_labels(graph, {value for _, value, by in origins if by})
    quantities = {claim.triple[2] for claim in claims if claim.triple[0] != id} - {id}
    found = defaultdict(list)
    for (property_, value, by), places in origins.items():
        term = None if by or value in quantities else names.terms[value]
        link = None if term is None or is_literal(term) else term
        text, distinct = hidden.get(value) or names[value], tuple(dict.fromkeys(places))
        found[names.property(property_)].append(Statement(text, link, distinct, by))
    order = sorted(found, key=lambda name: ((*_FIRST, name).index(name), name.casefold()))
    return {
        name: sorted(found[name], key=lambda each: (bool(each.overridden_by), each.text))
        for name in order
    }


def current_name(reader: LedgerReader, thing: Term) -> Term:
    """What a thing is called since it was merged or renamed."""
    new = reader.cached(_merged).get(reader.graph.id(thing))
    return reader.graph.terms([new])[new] if new else thing


def _merged(reader: LedgerReader) -> dict[int, int]:
    return provenance.merged(reader.graph.db)


def _unclaimed(graph: Graph, thing: int, claimed: set[provenance.Ids]) -> Iterator[Claim]:
    """Plain RDF and updates have only their commits for an origin."""
    records = ASSERTED.where(f"o = {thing} AND p = {graph.id(DM.hasPossessor)}", "s")
    parent = graph.id(OMPEK.arrangement_of_individual)
    rows = graph.db.rows(f"""
        SELECT s, p, o FROM {ASSERTED} WHERE s = {thing}
        UNION SELECT s, p, o FROM {ASSERTED} WHERE o = {thing} AND p = {parent}
        UNION SELECT s, p, o FROM {ASSERTED} WHERE s IN {records}
        ORDER BY ALL LIMIT {len(claimed) + _MOST_TRIPLES}
    """)
    if triples := set(rows) - claimed:
        for triple, origins in provenance.origins(graph.db, triples).items():
            yield from (Claim(triple, origin) for origin in origins)


def _values(graph: Graph, thing: int, claims: list[Claim]) -> Iterator[tuple[int, int, Claim]]:
    """Each `(property, value, claim)`. Entity types are left out, as every mention states them."""
    type_, has_property = graph.id(RDF.type), graph.id(DM.hasProperty)
    parent = graph.id(OMPEK.arrangement_of_individual)
    typings = {(s, o) for s, p, o in (claim.triple for claim in claims) if p == type_}
    among = sql.among("s", {0, *(o for _, o in typings)})
    in_model = set(graph.db.column(f"SELECT s FROM {MODEL} WHERE {among}"))
    kinds = {s: o for s, o in sorted(typings) if o not in in_model}
    for claim in claims:
        s, p, o = claim.triple
        if p == parent:
            if o == thing:
                yield p, s, claim
        elif s == thing:
            if not (p == type_ and o in in_model) and p != graph.id(RDFS.label):
                yield p, o, claim
        elif p == has_property and o != thing:
            yield kinds.get(s, p), o, claim


def _claimed_labels(graph: Graph, values: set[int]) -> dict[int, str]:
    """An overridden value may have left the store with its label."""
    if not values:
        return {}
    rows = graph.db.rows(f"""
        SELECT s, o FROM {provenance.claims()}
        WHERE {sql.among("s", values)} AND p = {graph.id(RDFS.label)}
    """)
    texts = graph.terms(o for _, o in rows)
    return {s: lexical(texts[o]) for s, o in rows}
