"""A triple store that understands ISO 15926."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"
# ruff: noqa: F405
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

if TYPE_CHECKING:
    from plantledger.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        # On first use, since workers and commands start faster without rdflib and DuckDB.
        if name not in __all__:
            raise AttributeError(f"module 'plantledger' has no attribute {name!r}")
        return getattr(import_module("plantledger.api"), name)
