"""Inference: rules as data, compiled to SQL over the ledger, and kept exact under every change."""

from plantledger.reasoner.engine import Reasoner
from plantledger.reasoner.explain.proofs import Assertion, Proof
from plantledger.reasoner.language.program import OWL_RL, RDFS
from plantledger.reasoner.mismatched_values import mismatched_values
from plantledger.reasoner.unused_axioms import unused_axioms

__all__ = [
    "OWL_RL",
    "RDFS",
    "Assertion",
    "Proof",
    "Reasoner",
    "mismatched_values",
    "unused_axioms",
]
