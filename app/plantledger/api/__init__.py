"""The Python API. Its names are those of the `plantledger` package; see docs/python.md."""

from plantledger.api.functions import infer, open, restore, save_bad_cells, validate
from plantledger.api.results import (
    Changes,
    CommitSummary,
    Contradiction,
    Finding,
    Proof,
    RefusedError,
    Report,
)
from plantledger.api.store import Store
from plantledger.changes import Change
from plantledger.errors import BadCell, BadCellsError, PlantledgerError
from plantledger.plant.lifecycle import State, Timeline
from plantledger.readers import ReadOptions
from plantledger.sparql.compiler import Plan
from plantledger.store import Commit

__all__ = [
    "BadCell",
    "BadCellsError",
    "Change",
    "Changes",
    "Commit",
    "CommitSummary",
    "Contradiction",
    "Finding",
    "Plan",
    "PlantledgerError",
    "Proof",
    "ReadOptions",
    "RefusedError",
    "Report",
    "State",
    "Store",
    "Timeline",
    "infer",
    "open",
    "restore",
    "save_bad_cells",
    "validate",
]
