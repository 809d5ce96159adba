"""Turns three-valued EXPRESS rules into two-valued formulas about an RDF graph.

An expression is evaluated symbolically, to the conditions under which it is TRUE and those under
which it is FALSE. Where neither holds it is UNKNOWN, and only FALSE breaks a rule.
"""
