"""One rule of the standard, as a query for what breaks it."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import unquote

from plantledger.findings import Finding, ValidationRule
from plantledger.ledger.database import Row
from plantledger.plant.lifecycle.facts import Facts, terms_in
from plantledger.rdf.terms import PL, SH, Term, is_blank, is_literal, lexical

_SHAPES = "urn:plantledger:shapes:lifecycle#"


@dataclass(frozen=True, kw_only=True, eq=False)
class Check:
    name: str
    clause: str
    description: str
    remedy: str
    severity: Term = SH.Violation

    query: str
    """Gives a focus node, a value or NULL, and the details. An integer is the id of a term."""
    sift: Callable[[list[Row]], Iterable[Row]] = iter
    """Makes those rows from the query's, where SQL would be slow at it."""
    message: str
    """A template for `str.format`, which gets the details."""

    needs: Sequence[Term]
    """Properties or classes. Data that uses none of them cannot break the rule."""
    anchors: Sequence[Term] = ()
    """If given, a node's classes matter only if it has one of these properties or classes."""
    guard: str = ""
    """A cheap query that has rows if the triples in the table `changed` can matter."""

    @cached_property
    def reads(self) -> frozenset[Term]:
        return terms_in(self.query).union(self.needs)

    @cached_property
    def rule(self) -> ValidationRule:
        return ValidationRule(
            shape=f"<{_SHAPES}{self.name}>",
            component=PL.LifecycleConstraintComponent,
            severity=self.severity,
            description=self.description,
            clause=f"ISO 15926-2, {self.clause}",
            remedy=self.remedy,
        )

    def findings(self, facts: Facts) -> list[Finding]:
        """One for each focus node and value, the same whatever order the rows come in."""
        rows = list(self.sift(facts.rows(self.query)))
        ids = {each for row in rows for each in row if isinstance(each, int)}
        terms = facts.db.texts(ids) if ids else {}
        messages: dict[tuple[Term, Term | None], str] = {}
        for focus, value, *details in rows:
            message = self.message.format(*(_worded(each, terms) for each in details))
            place = terms[focus], terms.get(value)
            messages[place] = min(message, messages.get(place, message))
        return [Finding(self.rule, *place, message=text) for place, text in messages.items()]


def _worded(detail: int | str | None, terms: Mapping[int, Term]) -> str:
    """With no label or prefix, since a finding is kept while those change."""
    if not isinstance(detail, int):
        return detail or ""
    if is_literal(term := terms[detail]):
        return lexical(term)
    tail = re.split("[#/:]", lexical(term).rstrip("#/:"))[-1]
    return "an unnamed thing" if is_blank(term) else unquote(tail)
