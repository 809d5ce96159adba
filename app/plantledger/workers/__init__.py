"""Worker processes for work that may pass a limit: a process can be killed, a thread cannot."""

from plantledger.workers.pool import Workers

__all__ = ["Workers"]
