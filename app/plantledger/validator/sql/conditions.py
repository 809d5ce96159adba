"""Constraints on one value node, as SQL conditions on its row `n`. A condition is never NULL."""

import json
from collections.abc import Callable, Iterable
from functools import cached_property

from plantledger.ledger import TempTable, sql_text
from plantledger.rdf.terms import Term, datatype, lexical
from plantledger.relational import TERMS, expressions
from plantledger.relational.literals import Ordered, compare, well_formed, with_order
from plantledger.relational.sql import among, array
from plantledger.validator.plan.planner import Plan
from plantledger.validator.shapes.parser import Constraint
from plantledger.validator.shapes.syntax import NODE_KINDS
from plantledger.validator.sql.views import DataView

_RANGES = {"minExclusive": ">", "minInclusive": ">=", "maxExclusive": "<", "maxInclusive": "<="}
_NOT_BLANK = f"NOT {expressions.is_blank('n.text')}"


class Conditions:
    """Writes conditions, and keeps track of the columns that they need."""

    def __init__(self, plan: Plan, view: DataView, reached: TempTable) -> None:
        self._reached = reached
        self._plan = plan
        self._view = view
        self._needs: set[str] = set()

    def passes(self, constraint: Constraint) -> str:
        """Whether a value satisfies a constraint. For a qualified count, whether it is counted."""
        if constraint.parameter in _RANGES:
            bound = self._bounds[constraint.value]
            return compare(self.ordered("n"), _RANGES[constraint.parameter], bound)
        if constraint.shapes or constraint.parameter in ("and", "or", "xone"):
            return self._logical(constraint)
        write: dict[str, Callable[[], str]] = {
            "class": lambda: self._has_class([constraint.value]),
            "hasValue": lambda: f"n.node = {self._view.id(constraint.value)}",
            "in": lambda: self._view.among("n.node", constraint.members),
        }
        return write.get(constraint.parameter, lambda: self._textual(constraint))()

    def ordered(self, row: str) -> Ordered:
        self._needs |= {"text", "order"}
        return Ordered.columns_of(row)

    def nodes(self, states: Iterable[int]) -> str:
        """A query for the nodes in `states`, with the columns that the conditions so far need."""
        rows = "FROM wanted"
        if "text" in self._needs:
            rows = _with_lexical_form(f"(SELECT node, text FROM wanted JOIN {TERMS} ON id = node)")
        if "order" in self._needs:
            rows = with_order(rows, self._datatypes)
        if "classes" in self._needs:
            rows = f"""FROM ({rows}) LEFT JOIN (
                SELECT node, list(class) AS classes
                FROM (FROM {self._view.typings} WHERE node IN (FROM wanted))
                JOIN {self._view.hierarchy} USING (type) GROUP BY node
            ) USING (node)"""
        wanted = f"SELECT DISTINCT node FROM {self._reached} WHERE {among('state', states)}"
        return f"WITH wanted AS ({wanted}) {rows}"

    def _logical(self, constraint: Constraint) -> str:
        shapes = constraint.shapes
        match constraint.parameter:
            case "not":
                return f"NOT {self._conforms(shapes[0])}"
            case "or":
                return self._any(shapes)
            case "xone":
                each = ", ".join(map(self._conforms, shapes))
                return f"len(list_filter([{each}]::BOOLEAN[], lambda x: x)) = 1"
            case "qualifiedMinCount" | "qualifiedMaxCount":
                return f"{self._conforms(shapes[0])} AND NOT ({self._any(shapes[1:])})"
        return " AND ".join(map(self._conforms, shapes)) or "true"

    def _any(self, shapes: Iterable[Term]) -> str:
        # Planning takes longer than running on most commits, so classes are tested in one go.
        classes, others = [], []
        for node in shapes:
            shape = self._plan.shapes[node]
            if shape.path is None and [each.parameter for each in shape.constraints] == ["class"]:
                classes.append(shape.constraints[0].value)
            elif (condition := self._conforms(node)).strip("()") != "false":
                others.append(condition)
        return " OR ".join([self._has_class(classes), *others] if classes else others) or "false"

    def _conforms(self, node: Term) -> str:
        if not self._plan.is_inlined(node):
            return f"(list_contains(n.broken, {self._plan.starts[node]}) IS NOT TRUE)"
        constraints = self._plan.shapes[node].constraints
        return f"({' AND '.join(f'({self.passes(each)})' for each in constraints) or 'true'})"

    def _has_class(self, classes: list[Term]) -> str:
        self._needs.add("classes")
        ids = [self._view.id(term) for term in classes]
        if len(ids) == 1:
            return f"list_contains(n.classes, {ids[0]}) IS TRUE"
        return f"list_has_any(n.classes, {array(ids)}) IS TRUE"

    def _textual(self, constraint: Constraint) -> str:
        self._needs.add("text")
        value = constraint.value
        match constraint.parameter:
            case "datatype" if value not in self._datatypes:
                return "false"
            case "datatype":
                same = f"n.datatype IS NOT DISTINCT FROM {sql_text(value)}"
                return f"{same} AND {well_formed(value, 'n.lexical')}"
            case "nodeKind":
                return " OR ".join(f"starts_with(n.text, '{c}')" for c in NODE_KINDS[value])
            case "minLength":
                return f"{_NOT_BLANK} AND length(n.lexical) >= {int(lexical(value))}"
            case "maxLength":
                return f"{_NOT_BLANK} AND length(n.lexical) <= {int(lexical(value))}"
            case "languageIn":
                return f"({' OR '.join(map(_in_language, constraint.members)) or 'false'}) IS TRUE"
        assert constraint.pattern
        return f"{_NOT_BLANK} AND regexp_matches(n.lexical, {sql_text(constraint.pattern.text)})"

    @cached_property
    def _datatypes(self) -> set[Term]:
        """The datatypes of the value nodes. Tests for others would only take time to plan."""
        is_literal, type_ = expressions.is_literal("text"), expressions.datatype("text")
        texts = f"{TERMS} WHERE id IN (SELECT node FROM {self._reached}) AND {is_literal}"
        return set(self._view.db.column(f"SELECT DISTINCT {type_} FROM {texts}"))

    @cached_property
    def _bounds(self) -> dict[Term, Ordered]:
        """Each bound of a range as constants, read by the same SQL that reads the values."""
        constraints = (each for shape in self._plan.shapes.values() for each in shape.constraints)
        bounds = list({each.value for each in constraints if each.parameter in _RANGES})
        listed = _with_lexical_form("(SELECT unnest(?::JSON::VARCHAR[]) AS text)")
        literals = with_order(listed, {datatype(each) or "" for each in bounds})
        select = f"SELECT text, family, number::VARCHAR, faithful, zoned FROM ({literals})"

        def constant(value: str | None, type_: str) -> str:
            return f"{'NULL' if value is None else sql_text(value)}::{type_}"

        return {
            text: Ordered(
                constant(family, "VARCHAR"),
                constant(number, "DOUBLE"),
                str(bool(faithful)),
                str(zoned),
                expressions.lexical(sql_text(text)) if family == "string" else "''",
                sql_text(text),
            )
            for text, family, number, faithful, zoned in self._view.db.rows(
                select, [json.dumps(bounds)]
            )
        }


def _with_lexical_form(terms: str) -> str:
    return f"""SELECT *, {expressions.lexical("text")} AS lexical,
        {expressions.datatype("text")} AS datatype FROM {terms}"""


def _in_language(language_range: Term) -> str:
    """SPARQL's langMatches. The range stays in its escaped form: no tag holds an escape."""
    tag, wanted = expressions.language("n.text"), language_range[1:-1].lower()
    if wanted == "*":
        return f"{tag} IS NOT NULL"
    return f"starts_with(lower({tag}) || '-', {sql_text(f'{wanted}-')})"
