"""Checks that the comparisons of properties give an order."""

from plantledger.plant.lifecycle.checks.check import Check
from plantledger.plant.lifecycle.checks.cycles import one_edge_a_cycle
from plantledger.rdf.terms import OMPEK

_COMPARISON_CYCLE = Check(
    name="comparison-cycle",
    clause="4.8.4.3.4",
    description="No property is greater than itself, however long the chain of comparisons.",
    remedy="Remove or reverse one comparison. The direct property runs from greater to lesser.",
    needs=[OMPEK.comparison_of_property],
    query="""
        SELECT s, o FROM {ompek:comparison_of_property}
        JOIN {TERMS} a ON a.id = s JOIN {TERMS} b ON b.id = o ORDER BY a.text, b.text
    """,
    postprocess=one_edge_a_cycle,
    message="It is greater than that, and also less.",
)

CHECKS = (_COMPARISON_CYCLE,)
