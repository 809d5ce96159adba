"""Warns of the classes that owl-el.rules finds can have no members."""

from plantledger.plant.lifecycle.checks.check import Check
from plantledger.rdf.terms import PL, SH

UNSATISFIABLE = Check(
    name="unsatisfiable-class",
    standard="OWL 2 Direct Semantics",
    clause="2.5",
    severity=SH.Warning,
    description="A class should be able to have members.",
    remedy="Remove or correct one of the axioms that make it unsatisfiable.",
    needs=[PL.unsatisfiable],
    # A class that mixes levels has a violation of its own.
    query="""
        SELECT s, NULL FROM {pl:unsatisfiable} ANTI JOIN {pl:mixesLevels} USING (s)
        JOIN {TERMS} ON id = s WHERE starts_with(text, '<')
    """,
    message="This class is unsatisfiable: it can have no members.",
)
