"""Runs queries on the ledger, under the limits."""

from plantledger.sparql.execution.supervisor import Supervisor

__all__ = ["Supervisor"]
