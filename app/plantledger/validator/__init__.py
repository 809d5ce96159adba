"""SHACL, compiled to SQL over the ledger and run a set at a time.

`shapes` reads a shapes graph and `plan` arranges it. `targets`, `walking` and `evaluation` find
focus nodes, value nodes and results. `affected` narrows that to what a commit can have changed.
`queries` reads SPARQL constraints, `footprints` tells what each depends on, and `solving` runs
them.
"""

from plantledger.validator.solving import Select
from plantledger.validator.validator import Audit, Validator

__all__ = ["Audit", "Select", "Validator"]
