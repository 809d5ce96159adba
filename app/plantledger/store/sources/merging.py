"""The edit that makes two names one thing, or gives a thing a new name."""

import re
from urllib.parse import unquote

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
    found, written = resolver.find(into), resolver.as_term(into)
    own = {segment(lexical(label)) for label in _labels(graph, thing)}
    new_label = None
    if found and found != thing:
        target = found
    elif written:
        target = written
    elif found and segment(into) in own:
        target = thing
    else:
        target, new_label = f"<{_parts(thing)[0]}{segment(into)}>", literal(into)
    if not new_label and _parts(thing)[1] in own:  # A tag is called as its IRI ends.
        new_label = literal(unquote(_parts(target)[1]))
    return target, next(iter(_labels(graph, target)), new_label)


def _parts(iri: Term) -> tuple[str, str]:
    """The namespace that stays in a rename, and the last step."""
    namespace = _NAMESPACE.match(iri)
    return namespace[1] if namespace else "", re.split("[:/#]", lexical(iri))[-1]


def _labels(graph: Graph, thing: Term) -> list[Term]:
    return [label for _, _, label in graph.match(s=[thing], p=[RDFS.label])]
