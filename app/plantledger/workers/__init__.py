"""Processes for work that may run away, and that no thread could be made to drop."""

from plantledger.workers.pool import Workers

__all__ = ["Workers"]
