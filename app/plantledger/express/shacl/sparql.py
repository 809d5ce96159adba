"""Formulas as the SELECT query of a SHACL-SPARQL constraint."""

import re
from collections.abc import Mapping
from itertools import combinations, count
from textwrap import indent
from typing import TypeAlias

from plantledger.express.logic import formulas as f
from plantledger.express.logic.formulas import Formula, Term, UntranslatableError, Variable
from plantledger.express.turtle import Value
from plantledger.rdf.terms import PREFIXES

_Bound: TypeAlias = Mapping[Variable, str]

_REPEATS = {"sh:zeroOrMorePath": "*", "sh:oneOrMorePath": "+"}
_MOST_WITNESSES = 5
_WIDTH = 70


def select(formula: Formula, prefixes: Mapping[str, str]) -> str:
    """The query that returns `$this` if the formula is true of it."""
    writer = _SelectWriter()
    lines = writer.group(formula, {f.THIS: "$this"})
    query = f"SELECT DISTINCT $this WHERE {_block([*writer.counts, *lines], fold=False)}"
    known = {**PREFIXES, **prefixes}
    used = sorted(set(re.findall(r"\b(\w+):", query)) & known.keys())
    return "\n".join([*(f"PREFIX {prefix}: <{known[prefix]}>" for prefix in used), query])


class _SelectWriter:
    def __init__(self) -> None:
        self.counts: list[str] = []
        self._numbers = count(1)
        self._counted: list[tuple[f.Count, str]] = []

    def _fresh(self) -> str:
        return f"?v{next(self._numbers)}"

    def group(
        self, formula: Formula, bound: _Bound, seen: dict[Variable, str] | None = None
    ) -> list[str]:
        """Patterns and filters that match where the formula holds. `seen` gets their variables."""
        match formula:
            case f.And(parts):
                lines = [line for part in parts for line in self.group(part, bound, seen)]
                return sorted(lines, key=lambda line: line.startswith("FILTER"))
            case f.Some(variable, origin, path, body, least) if not self._counts(formula):
                witnesses = [self._fresh() for _ in range(least)]
                lines = []
                for name in witnesses:
                    if seen is not None:
                        seen[variable] = name
                    lines.append(f"{self._node(origin, bound)} {_path(path)} {name} .")
                    lines += self.group(body, {**bound, variable: name}, seen)
                lines += [f"FILTER (!sameTerm({a}, {b}))" for a, b in combinations(witnesses, 2)]
                return sorted(lines, key=lambda line: line.startswith("FILTER"))
        test = self.test(formula, bound)
        bare = test.startswith(("EXISTS", "NOT EXISTS")) and not isinstance(formula, f.Connective)
        return [f"FILTER {test}" if bare else f"FILTER ({test})"]

    def _counts(self, some: f.Some) -> bool:
        """Whether to count, rather than name that many distinct witnesses."""
        return some.least > (2 if some.free <= {f.THIS} else _MOST_WITNESSES)

    def test(self, formula: Formula, bound: _Bound) -> str:
        match formula:
            case f.And(parts) | f.Or(parts):
                every = isinstance(formula, f.And)
                tests = [self._operand(part, bound) for part in parts]
                return _join("&&" if every else "||", tests) if tests else str(every).lower()
            case f.AtLeast(parts, least):
                ones = [f"IF({self._safe(part, bound)}, 1, 0)" for part in parts]
                return f"{_join('+', ones)} >= {least}"
            case f.Not(part):
                test = self._safe(part, bound)
                return (
                    f"NOT {test}"
                    if isinstance(part, f.Some | f.IsA) and test.startswith("EXISTS")
                    else f"!({test})"
                )
            case f.Some(variable, origin, path, body, least) if self._counts(formula):
                total = f.Count(variable, f.Some(variable, origin, path, body))
                return f"{self.term(total, bound)} >= {least}"
            case f.Some():
                return f"EXISTS {_block(self.group(formula, bound))}"
            case f.IsA(term, class_):
                return f"EXISTS {{ {self._node(term, bound)} a/rdfs:subClassOf* {class_} }}"
        assert isinstance(formula, f.Compare)
        left, right = self.term(formula.left, bound), self.term(formula.right, bound)
        if isinstance(formula.right, f.Constant) and isinstance(formula.right.value, str):
            left = f"STR({left})"  # Text may carry a language.
        if formula.relation == "~":
            return f"REGEX({left}, {right})"
        return f"{left} {formula.relation.replace('is', '=')} {right}"

    def _operand(self, formula: Formula, bound: _Bound) -> str:
        test = self.test(formula, bound)
        return f"({test})" if isinstance(formula, f.Connective) else test

    def _safe(self, formula: Formula, bound: _Bound) -> str:
        """A test that is false where SPARQL would raise a type error, so that `!` can negate it."""
        test = self.test(formula, bound)
        return f"COALESCE({test}, false)" if _may_fail(formula) else test

    def _node(self, term: Term, bound: _Bound) -> str:
        """The subject of a triple pattern, which cannot be an expression."""
        if isinstance(term, f.Operation | f.Count):
            raise UntranslatableError("it takes a computed value as an instance")
        return self.term(term, bound)

    def term(self, term: Term, bound: _Bound) -> str:
        match term:
            case f.Constant(text):
                return text
            case f.Operation(template, operands):
                return template.format(*(self.term(operand, bound) for operand in operands))
            case f.Count():
                return f"COALESCE({self._count(term)}, 0)"
        assert isinstance(term, Variable)
        return bound[term]

    def _count(self, total: f.Count) -> str:
        """SPARQL can only count in a subquery, which sees no variable but `$this`."""
        if total.free - {f.THIS}:
            raise UntranslatableError("it computes with a size that differs within a QUERY")
        if known := next((name for other, name in self._counted if other == total), None):
            return known
        outer, self.counts = self.counts, []
        seen: dict[Variable, str] = {}
        lines = self.group(total.witness, {f.THIS: "$this"}, seen)
        if self.counts or total.variable not in seen:
            raise UntranslatableError("it computes with a size that depends on another size")
        name = self._fresh()
        head = f"SELECT $this (COUNT(DISTINCT {seen[total.variable]}) AS {name})"
        self.counts = [
            *outer,
            f"OPTIONAL {_block([f'{head} WHERE {_block(lines)} GROUP BY $this'])}",
        ]
        self._counted.append((total, name))
        return name


def _may_fail(formula: Formula) -> bool:
    if isinstance(formula, f.And | f.Or):
        return any(map(_may_fail, formula.parts))
    return isinstance(formula, f.Compare)


def _join(operator: str, parts: list[str]) -> str:
    short = f" {operator} ".join(parts)
    return short if len(short) < _WIDTH else f"\n{operator} ".join(parts)


def _block(lines: list[str], fold: bool = True) -> str:
    short = " ".join(lines)
    if fold and len(short) < _WIDTH and "\n" not in short:
        return f"{{ {short} }}"
    return "{\n" + indent("\n".join(lines), "  ") + "\n}"


def _path(path: Value) -> str:
    if isinstance(path, tuple):
        return "/".join(map(_path, path))
    if not isinstance(path, Mapping):
        return str(path)
    ((kind, inner),) = path.items()
    if kind == "sh:alternativePath" and isinstance(inner, tuple):
        return f"({'|'.join(map(_path, inner))})"
    step = inner if isinstance(inner, str) else f"({_path(inner)})"
    return f"^{step}" if kind == "sh:inversePath" else f"{step}{_REPEATS[kind]}"
