"""Flattens nested joins, filters, OPTIONALs and BINDs, so that their written order is forgotten."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TypeAlias

from plantledger.rdf.terms import Term, is_iri
from plantledger.sparql.algebra import (
    Bgp,
    Call,
    Exists,
    Expression,
    Extend,
    Filter,
    Group,
    InGraph,
    Join,
    Lateral,
    LeftJoin,
    Minus,
    PathPattern,
    Pattern,
    Select,
    TriplePattern,
    Union,
    Values,
    Variable,
    is_variable,
)
from plantledger.sparql.compiler.relation import fresh
from plantledger.sparql.traversal import in_scope, mentioned, operands_of, walk

Operand: TypeAlias = TriplePattern | PathPattern | Pattern
Operator: TypeAlias = LeftJoin | Lateral | Minus | Extend | Filter
_VOLATILE = {"RAND", "BNODE", "UUID", "STRUUID"}


@dataclass(frozen=True)
class Step:
    """An operator whose left side, or only pattern, is whatever came before it in the block."""

    operator: Operator
    variables: frozenset[Variable]
    """Those that it reads or binds."""
    binds: frozenset[Variable] = frozenset()
    """For MINUS, the variables that both sides have in scope."""
    volatile: bool = False


@dataclass
class Block:
    """The join of `operands` in any order, with `filters` at any point, and then `steps`."""

    operands: list[Operand] = field(default_factory=list)
    filters: list[Expression] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    certain: set[Variable] = field(default_factory=set)
    """The variables that the operands always bind."""
    scope: set[Variable] = field(default_factory=set)
    """The variables that the operands or the steps may bind."""

    def add(self, operand: Operand) -> None:
        self.operands.append(operand)
        self.certain |= certain(operand)
        self.scope |= scope_of(operand)


def flatten(pattern: Pattern) -> Block:
    operators: list[Operator] = []
    while isinstance(pattern, Operator):
        operators.append(pattern)
        pattern = pattern.pattern if isinstance(pattern, Extend | Filter) else pattern.left
    block = _merged(pattern.operands) if isinstance(pattern, Join) else Block()
    if isinstance(pattern, Bgp):
        for triple in pattern.triples:
            for operand in _expanded(triple):
                block.add(operand)
    elif not isinstance(pattern, Join):
        block.add(pattern)
    for operator in reversed(operators):
        if isinstance(operator, Filter):
            for condition in operands_of("&&", operator.condition):
                _add_filter(block, condition)
        else:
            _add_step(block, operator)
    return block


def scope_of(operand: Operand) -> set[Variable]:
    if isinstance(operand, TriplePattern | PathPattern):
        return certain(operand)
    return set(in_scope(operand))


def certain(operand: Operand) -> set[Variable]:
    """The variables that every solution binds, or at least some of those."""
    while isinstance(operand, LeftJoin | Minus | Extend | Filter):
        operand = operand.left if isinstance(operand, LeftJoin | Minus) else operand.pattern
    match operand:
        case TriplePattern(s, p, o):
            return {place for place in (s, p, o) if place[0] == "?"}
        case PathPattern(s, _, o):
            return {place for place in (s, o) if place[0] == "?"}
        case Bgp(parts) | Join(parts):
            return set().union(*map(certain, parts))
        case Lateral(left, right):
            return certain(left) | certain(right)
        case Union(branches) if branches:
            return set.intersection(*map(certain, branches))
        case InGraph(graph, pattern):
            return certain(pattern) | set(filter(is_variable, [graph]))
        case Values(variables, rows):
            return {v for at, v in enumerate(variables) if all(row[at] for row in rows)}
        case Select(pattern, _, variables) | Group(pattern, variables):
            return certain(pattern).intersection(variables)
    return set()


def is_volatile(parts: Iterable[Expression | Pattern]) -> bool:
    """Whether evaluating it twice may give different results."""
    nodes = (node for part in parts for node in walk(part))
    return any(isinstance(node, Call) and node.function in _VOLATILE for node in nodes)


def has_exists(expression: Expression) -> bool:
    return any(isinstance(node, Exists) for node in walk(expression))


def _merged(patterns: Iterable[Pattern]) -> Block:
    """A block's steps wait for the whole join, unless it binds what they must see as unbound."""
    blocks = [(pattern, flatten(pattern)) for pattern in patterns]
    merged = Block()
    for pattern, block in blocks:
        doubtful = {v for step in block.steps for v in step.variables}
        doubtful.update(v for condition in block.filters for v in mentioned(condition))
        doubtful -= block.certain
        if any(step.volatile for step in block.steps) or (
            doubtful and any(b is not block and doubtful & b.scope for _, b in blocks)
        ):
            merged.add(pattern)
        else:
            merged.operands += block.operands
            merged.filters += block.filters
            merged.steps += block.steps
            merged.certain |= block.certain
            merged.scope |= block.scope
    return merged


def _add_step(block: Block, operator: LeftJoin | Lateral | Minus | Extend) -> None:
    parts: list[Expression | Pattern]
    match operator:
        case LeftJoin(_, right, condition):
            parts, binds = [right, condition] if condition else [right], set(in_scope(right))
        case Lateral(_, right):
            parts, binds = [right], set(in_scope(right))
        case Minus(_, right):
            parts, binds = [right], block.scope.intersection(in_scope(right))
        case Extend(_, variable, expression):
            parts, binds = [variable, expression], {variable}
    variables = frozenset(variable for part in parts for variable in mentioned(part))
    block.steps.append(Step(operator, variables, frozenset(binds), is_volatile(parts)))
    block.scope |= binds


def _add_filter(block: Block, condition: Expression) -> None:
    """Put it straight after the last step that may bind one of its variables."""
    variables, volatile = frozenset(mentioned(condition)), is_volatile([condition])
    doubtful = variables - block.certain
    after = [at for at, step in enumerate(block.steps, 1) if volatile or step.binds & doubtful]
    if after or volatile:
        step = Step(Filter(Bgp(), condition), variables, volatile=volatile)
        block.steps.insert(max(after, default=0), step)
    elif (values := _as_values(condition)) and values.variables[0] in block.certain:
        block.add(values)
    else:
        block.filters.append(condition)


def _as_values(condition: Expression) -> Values | None:
    """For a test that a variable is one of some IRIs or strings, which equal only themselves."""
    variables: set[Variable] = set()
    terms: dict[Term, None] = {}
    for test in operands_of("||", condition):
        if not isinstance(test, Call) or test.function not in ("=", "SAMETERM", "IN"):
            return None
        first, *others = test.arguments
        if test.function != "IN" and not is_variable(first):
            first, others = others[0], [first]
        constants = [t for t in others if isinstance(t, str) and (is_iri(t) or t.endswith('"'))]
        if not isinstance(first, str) or not is_variable(first) or constants != others:
            return None
        variables.add(first)
        terms.update(dict.fromkeys(constants))
    return Values((*variables,), tuple((term,) for term in terms)) if len(variables) == 1 else None


def _expanded(pattern: TriplePattern | PathPattern) -> Iterator[Operand]:
    """Leaves as paths only the repetitions and the negated property sets."""
    if isinstance(pattern, TriplePattern):
        yield pattern
        return
    s, path, o = pattern.s, pattern.path, pattern.o
    if isinstance(path, str):
        yield TriplePattern(s, path, o)
    elif path.kind == "inverse":
        yield from _expanded(PathPattern(o, path.steps[0], s))
    elif path.kind == "sequence":
        nodes = [s, *(fresh("via") for _ in path.steps[1:]), o]
        for step, (start, end) in zip(path.steps, pairwise(nodes), strict=True):
            yield from _expanded(PathPattern(start, step, end))
    elif path.kind == "alternative":
        yield Union(tuple(Bgp((PathPattern(s, step, o),)) for step in path.steps))
    else:
        yield pattern
