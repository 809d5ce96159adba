"""Says why each class in a report is unsatisfiable. Proofs are not stored, so findings lack it."""

from dataclasses import replace

from plantledger.findings import Report
from plantledger.ledger import Database
from plantledger.plant.lifecycle.checks.satisfiability import UNSATISFIABLE
from plantledger.rdf.terms import PL
from plantledger.rdf.values import TRUE
from plantledger.reasoner import Reasoner
from plantledger.reasoner.explain.axioms import axioms_of
from plantledger.relational import GIVEN, Graph

_MOST_PROOFS = 100


def with_reasons(report: Report, reasoner: Reasoner, db: Database) -> Report:
    warnings = [each for each in report.findings if each.rule == UNSATISFIABLE.rule]
    if not warnings:
        return report
    goals = [(each.focus, PL.unsatisfiable, TRUE) for each in warnings[:_MOST_PROOFS]]
    proofs = list(filter(None, reasoner.explain_all(db, goals)))
    axioms = axioms_of(proofs, Graph(db, GIVEN), report.prefixes)
    reasons = {
        proof.triple[0]: " . ".join(each) for proof, each in zip(proofs, axioms, strict=True)
    }
    explained = {
        each: replace(
            each,
            message=f"{each.message} That follows from: {reasons[each.focus]} ."
            if each.focus in reasons
            else f"{each.message} Its page, or `explain`, says why.",
            inference=(each.focus, PL.unsatisfiable, TRUE),
        )
        for each in warnings
    }
    return replace(report, findings=tuple(explained.get(each, each) for each in report.findings))
