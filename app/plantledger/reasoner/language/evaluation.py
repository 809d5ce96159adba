"""Evaluates a FILTER or BIND for many rows of terms at once, by our functions or by Oxigraph."""

from collections.abc import Sequence

import pyoxigraph as ox

from plantledger.rdf.terms import XSD, Term, literal
from plantledger.reasoner.language.rules import Expression

_TRUE = literal("true", XSD.boolean)


def check_sparql(expression: str) -> None:
    """Raises SyntaxError unless Oxigraph can evaluate the expression."""
    try:
        ox.Store().query(f"ASK {{ ?s ?p ?o FILTER ({expression}) }}")
    except SyntaxError:
        raise SyntaxError("this is not a valid SPARQL expression") from None
    except (RuntimeError, OSError) as error:
        raise SyntaxError(str(error)) from None


def evaluate(expression: Expression, rows: Sequence[Sequence[Term]]) -> list[Term | None]:
    """A result for each row of values of its variables; None for an error or a failed FILTER."""
    if not (function := expression.implementation):
        return _by_oxigraph(expression, rows)
    results: list[Term | None] = []
    for row in rows:
        values = dict(zip(expression.variables, row, strict=True))
        result = function(*(values.get(place, place) for place in expression.arguments))
        if isinstance(result, bool):
            result = _TRUE if result != expression.negated else None
        results.append(result)
    return results


def _by_oxigraph(expression: Expression, rows: Sequence[Sequence[Term]]) -> list[Term | None]:
    # The rows go in as data, since VALUES takes no blank nodes.
    names = ("?_row_", *expression.variables)
    lines = (
        f"<row:{number}> <column:{column}> {term} .\n"
        for number, row in enumerate(rows)
        for column, term in enumerate((f'"{number}"', *row))
    )
    store = ox.Store()
    store.extend(ox.parse("".join(lines), ox.RdfFormat.N_TRIPLES, lenient=True))
    columns = "; ".join(f"<column:{column}> {name}" for column, name in enumerate(names))
    if expression.target:
        work = f"BIND ({expression.sparql} AS ?_result_)"
    else:
        work = f"FILTER ({expression.sparql}) BIND (true AS ?_result_)"
    solutions = store.query(f"SELECT ?_row_ ?_result_ {{ [] {columns} {work} }}")
    assert isinstance(solutions, ox.QuerySolutions)
    results = {int(row.value): str(result) for row, result in solutions if result is not None}
    return [results.get(number) for number in range(len(rows))]
