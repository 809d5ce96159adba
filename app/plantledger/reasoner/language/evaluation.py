"""Evaluates a rule's FILTER or BIND for many rows of terms."""

from collections.abc import Sequence

from plantledger.rdf.terms import Term
from plantledger.rdf.values import TRUE, canonical_form
from plantledger.reasoner.language.rules import Expression
from plantledger.sparql.expressions import Options, evaluator, holds


def evaluate(expression: Expression, rows: Sequence[Sequence[Term]]) -> list[Term | None]:
    """A result for each row of values of its variables; None for an error or a failed FILTER."""
    if not (function := expression.implementation):
        return _as_sparql(expression, rows)
    results: list[Term | None] = []
    for row in rows:
        values = dict(zip(expression.variables, row, strict=True))
        result = function(*(values.get(place, place) for place in expression.arguments))
        if isinstance(result, bool):
            result = TRUE if result != expression.negated else None
        results.append(result)
    return results


def _as_sparql(expression: Expression, rows: Sequence[Sequence[Term]]) -> list[Term | None]:
    value = evaluator(expression.tree, Options())
    results = (
        value(dict(zip(expression.variables, map(canonical_form, row), strict=True)))
        for row in rows
    )
    return list(results) if expression.target else [TRUE if holds(r) else None for r in results]
