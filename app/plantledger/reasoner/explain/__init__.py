"""Proofs of why a triple holds, found by running the rules backwards."""
