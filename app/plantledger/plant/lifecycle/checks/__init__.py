"""The rules that ISO 15926-2 states in prose, checked on every commit that can affect them."""

from plantledger.plant.lifecycle.checks.auditing import audit

__all__ = ["audit"]
