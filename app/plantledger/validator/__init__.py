"""SHACL, compiled to SQL over the ledger and run for all focus nodes at once.

`shapes` reads a shapes graph, `plan` arranges it, and `sql` evaluates the plan. `incremental`
narrows that to what a commit can have changed. `sparql_constraints` reads and runs the constraints
that are written in SPARQL, and `reference` hands shapes to pySHACL.
"""

from plantledger.validator.validator import Audit, Validator

__all__ = ["Audit", "Validator"]
