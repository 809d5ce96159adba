"""The meaning that ISO 15926-2 gives in prose: time, quantities, and the checks on both.

What can be inferred is in ontology/rules/, whose rules call `functions`. `checks` and `questions`
(`state` and `timeline`) read the closure with query templates, and share those in `views`.
"""

from plantledger.plant.lifecycle.answers import State, Timeline, as_json, map_terms
from plantledger.plant.lifecycle.checks import audit
from plantledger.plant.lifecycle.functions import FUNCTIONS
from plantledger.plant.lifecycle.questions import state, timeline

__all__ = [
    "FUNCTIONS",
    "State",
    "Timeline",
    "as_json",
    "audit",
    "map_terms",
    "state",
    "timeline",
]
