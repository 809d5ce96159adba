"""Operators and functions as plain SQL, for the values on which SQL gives the exact answer.

This is only an optimisation. Where the SQL here gives NULL, the exact implementation is asked.
"""
