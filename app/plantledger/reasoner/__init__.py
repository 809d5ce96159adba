"""Inference: rules as data, compiled to SQL over the ledger, and kept exact under every change."""

from plantledger.reasoner.engine import Reasoner
from plantledger.reasoner.program import OWL_RL, RDFS
from plantledger.reasoner.proofs import Assertion, Proof

__all__ = ["OWL_RL", "RDFS", "Assertion", "Proof", "Reasoner"]
