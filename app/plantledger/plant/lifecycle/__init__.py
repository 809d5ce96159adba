"""The meaning that ISO 15926-2 gives in prose: time, quantities, and the checks on both.

What can be inferred is in ontology/rules/, and calls `functions`. `checks` and `questions` read
the closure in SQL, through `facts` and the views that they share.
"""

from plantledger.plant.lifecycle.checks import audit
from plantledger.plant.lifecycle.functions import FUNCTIONS
from plantledger.plant.lifecycle.questions import state, timeline
from plantledger.plant.lifecycle.text import as_text
from plantledger.plant.lifecycle.values import State, Timeline, as_json, respelled

__all__ = [
    "FUNCTIONS",
    "State",
    "Timeline",
    "as_json",
    "as_text",
    "audit",
    "respelled",
    "state",
    "timeline",
]
