"""Stores the findings between commits, and tells which of them a commit can have changed."""
