"""The edit that makes two names one thing, or gives a thing a new name."""

import re

from plantledger.errors import InputError
from plantledger.ledger import origins
from plantledger.ledger.origins import NewOrigin
from plantledger.rdf.terms import RDFS, Term, is_blank, lexical, literal
from plantledger.readers.plant.names import segment
from plantledger.relational import ASSERTED, MODEL, Graph, sql
from plantledger.store.resolving import Resolver
from plantledger.store.write.transaction import Transaction

# The part of an IRI that stays when its thing is renamed: not a tag's plant, nor an item's maker.
_NAMESPACE = re.compile(r"<(.*[:/#]serial/|.*[:/#](?=plant/[^/]+/)|.*[:/#])")


def merge(tx: Transaction, name: str, into: str, reason: str) -> None:
    if not reason.strip():
        raise InputError("a merge needs a reason", hint="give one with -m")
    if not (into := " ".join(into.split())):
        raise InputError("the new name is empty")
    db, resolver, graph = tx.db, Resolver(tx.db), Graph(tx.db, ASSERTED)
    thing = resolver.existing(name)
    target, label = _target(graph, resolver, thing, into)
    if target == thing:
        tx.notes.append(f"“{name}” and “{into}” are one thing already")
        return
    for term in (thing, target):
        if is_blank(term) or graph.over(MODEL).match(s=[term]):
            raise InputError(
                f"{term} is a blank node or a term of the model, so it cannot be merged"
            )
    is_rename = not graph.match(s=[target])
    # Both labels are the owner's from here on, so that either name finds the thing for good.
    labels = [(target, RDFS.label, label), *graph.match(s=[thing], p=[RDFS.label])] if label else []
    ids = db.intern([thing, target, *(term for triple in labels for term in triple)])
    claimed = sql.table("s, p, o", ([ids[term] for term in triple] for triple in labels))
    home = f"(SELECT coalesce(min(g), 0) FROM {ASSERTED} WHERE s = {ids[thing]})"
    origin = tx.claims.add(
        NewOrigin("merge", tx.commit, reason=reason),
        f"(SELECT 0 AS sheet, 0 AS row, {home} AS g, * FROM {claimed})",
    )
    origins.add_merge(db, origin, ids[thing], ids[target])
    tx.notes.append(
        f"nothing is called “{into}”, so “{name}” is renamed; its IRI is {target}"
        if is_rename
        else f"“{name}” is merged into “{into}”"
    )


def _target(graph: Graph, resolver: Resolver, thing: Term, into: str) -> tuple[Term, Term | None]:
    """The IRI that `into` stands for or is to get, and its label if it has one."""
    found = resolver.find(into)
    if written := resolver.as_term(into):
        found = written if found == thing else found
    elif found in (None, thing):
        if found and segment(into) in map(segment, map(lexical, _labels(graph, thing))):
            return thing, None
        namespace = _NAMESPACE.match(thing)
        found = f"<{namespace[1] if namespace else ''}{segment(into)}>"
        return found, next(iter(_labels(graph, found)), literal(into))
    assert found
    return found, next(iter(_labels(graph, found)), None)


def _labels(graph: Graph, thing: Term) -> list[Term]:
    return [label for _, _, label in graph.match(s=[thing], p=[RDFS.label])]
