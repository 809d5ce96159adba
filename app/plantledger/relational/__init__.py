"""SQL over the ledger, in RDF's terms. The engines and pages read triples only through it."""

from plantledger.relational.datasets import ASSERTED, CLOSURE, GIVEN, MODEL, Dataset
from plantledger.relational.dictionary import TERMS, Dictionary
from plantledger.relational.graph import Graph

__all__ = ["ASSERTED", "CLOSURE", "GIVEN", "MODEL", "TERMS", "Dataset", "Dictionary", "Graph"]
