"""Evaluates a plan in SQL: the focus nodes, then the value nodes, then the constraints."""
