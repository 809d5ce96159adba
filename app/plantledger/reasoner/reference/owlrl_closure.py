"""The reference engine: owlrl for the W3C's rules, and naive evaluation for any others."""

from collections.abc import Sequence
from pathlib import Path

import owlrl
import rdflib

from plantledger.findings import Contradiction
from plantledger.ledger import FACTS, Database, stage_triples
from plantledger.rdf.terms import Triple, from_rdflib, is_iri, to_rdflib
from plantledger.reasoner.language.program import OWL_RL, RDFS
from plantledger.reasoner.language.rules import InferenceRule
from plantledger.reasoner.reference import naive
from plantledger.relational import GIVEN
from plantledger.relational.dictionary import decoded

_SEMANTICS = {OWL_RL: owlrl.OWLRL_Semantics, RDFS: owlrl.RDFS_Semantics}


def fill_facts(db: Database, logic: Path, others: Sequence[InferenceRule]) -> list[Contradiction]:
    """Write the closure of the given triples into a ledger that has none yet."""
    given = db.rows(f"SELECT s.text, p.text, o.text FROM {decoded(GIVEN)}")
    triples, contradictions = closure(given, logic, others)
    FACTS.add(db, str(stage_triples(db, triples)), 0)
    return contradictions


def closure(
    given: Sequence[Triple], logic: Path = OWL_RL, others: Sequence[InferenceRule] = ()
) -> tuple[set[Triple], list[Contradiction]]:
    """Without the triples that a store omits. owlrl gives a contradiction no facts, only text."""
    graph, messages = rdflib.Graph(), set()
    triples = new = set(given)
    while new:
        graph.addN((to_rdflib(s), to_rdflib(p), to_rdflib(o), graph) for s, p, o in new)
        messages |= _expand(graph, logic)
        triples = {(from_rdflib(s), from_rdflib(p), from_rdflib(o)) for s, p, o in graph}
        triples = set(filter(naive.is_storable, triples))
        new = naive.close(others, triples).triples - triples if others else set()
    contradictions = [Contradiction("owlrl", message, ()) for message in sorted(messages)]
    return {triple for triple in triples if is_iri(triple[1])}.union(given), contradictions


def _expand(graph: rdflib.Graph, logic: Path) -> set[str]:
    """Run owlrl, and give its error messages, which it would otherwise add to the graph."""
    messages: set[str] = set()
    semantics = _SEMANTICS[logic](graph, axioms=False, daxioms=False, rdfs=False)
    semantics.add_error = messages.add
    semantics.closure()
    return messages
