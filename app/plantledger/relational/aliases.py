"""Which of several `owl:sameAs` names stands for a thing. Its other names are its aliases."""

from collections.abc import Container, Iterable

from plantledger.rdf.terms import OWL, Term
from plantledger.relational.datasets import MODEL
from plantledger.relational.dictionary import TERMS
from plantledger.relational.graph import Graph


def aliases(graph: Graph, preferred: Term | None = None) -> str:
    """A query for `(alias, name)`, where `name` is the one that stands for the thing.

    That is `preferred`, or else a term of the model, or else the first in alphabetical order. So
    the choice does not depend on the order of loading.
    """
    first = graph.id(preferred) if preferred else 0

    def rank(term: str) -> str:
        return f"({term}.id <> {first}, {term}.id NOT IN (SELECT s FROM {MODEL}), {term}.text)"

    return f"""
        SELECT s AS alias, arg_min(o, {rank("b")}) AS name
        FROM {graph.pairs(OWL.sameAs)} JOIN {TERMS} a ON a.id = s JOIN {TERMS} b ON b.id = o
        WHERE {rank("b")} < {rank("a")} GROUP BY s
    """


def canonical_name(
    names: Iterable[Term], model: Container[Term] = (), preferred: Term | None = None
) -> Term:
    """The same choice as `aliases` makes, among all the names of one thing, without a ledger.

    `model` has the terms that the model's axioms describe.
    """
    return min(names, key=lambda name: (name != preferred, name not in model, name))
