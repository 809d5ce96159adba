"""Finds shapes among triples, checks that they are well-formed, and reads them into values."""
