"""One rule of the standard, as a query for what breaks it."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import unquote

from plantledger.findings import Finding, ValidationRule
from plantledger.ledger.database import Row
from plantledger.plant.lifecycle.views import VIEWS
from plantledger.rdf.terms import PL, SH, Term, is_blank, is_literal, lexical
from plantledger.relational.query_templates import TemplateRunner, terms_in

_SHAPES = "urn:plantledger:shapes:lifecycle#"


@dataclass(frozen=True, kw_only=True, eq=False)
class Check:
    name: str
    standard: str = "ISO 15926-2"
    clause: str
    description: str
    remedy: str
    severity: Term = SH.Violation

    query: str
    """A template for rows of a focus node, a value or NULL, and details. Integers are term ids."""
    postprocess: Callable[[list[Row]], Iterable[Row]] = iter
    """Turns the query's rows into such rows, for work that SQL would be slow at."""
    message: str
    """A template for `str.format`, which gets the details."""

    needs: Sequence[Term]
    """Properties or classes. Data that uses none of them cannot break the rule."""
    anchors: Sequence[Term] = ()
    """If given, a node's classes matter only if it has one of these properties or classes."""
    guard: str = ""
    """A cheap query that has rows if the triples in `$changed` can alter the findings."""

    @cached_property
    def reads(self) -> frozenset[Term]:
        return terms_in(self.query, VIEWS).union(self.needs)

    @cached_property
    def rule(self) -> ValidationRule:
        return ValidationRule(
            shape=f"<{_SHAPES}{self.name}>",
            component=PL.LifecycleConstraintComponent,
            severity=self.severity,
            description=self.description,
            clause=f"{self.standard}, {self.clause}",
            remedy=self.remedy,
        )

    def findings(self, runner: TemplateRunner) -> list[Finding]:
        """One for each focus node and value, the same whatever order the rows come in."""
        rows = list(self.postprocess(runner.rows(self.query)))
        terms = runner.graph.terms(each for row in rows for each in row if isinstance(each, int))
        messages: dict[tuple[Term, Term | None], str] = {}
        for focus, value, *details in rows:
            message = self.message.format(*(_short_name(each, terms) for each in details))
            place = terms[focus], terms.get(value)
            messages[place] = min(message, messages.get(place, message))
        return [Finding(self.rule, *place, message=text) for place, text in messages.items()]


def _short_name(detail: int | str | None, terms: Mapping[int, Term]) -> str:
    """It uses no label or prefix, since those may change while the finding stays stored."""
    if not isinstance(detail, int):
        return detail or ""
    if is_literal(term := terms[detail]):
        return lexical(term)
    tail = re.split("[#/:]", lexical(term).rstrip("#/:"))[-1]
    return "an unnamed thing" if is_blank(term) else unquote(tail)
