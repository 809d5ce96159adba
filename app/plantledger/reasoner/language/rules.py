"""Rules as plain values. Each place of a pattern holds a term, or a variable: `?name`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from plantledger.rdf.terms import RDF, Term, Triple
from plantledger.sparql import algebra
from plantledger.sparql.syntax import write

_TYPE = RDF.type

Function = Callable[..., Term | bool | None]
# Functions with their IRIs. Unlike a dict it is hashable, so parsed rules can be cached by it.
Functions = frozenset[tuple[Term, Function]]


def is_variable(place: str) -> bool:
    return place.startswith("?")


@dataclass(frozen=True, eq=False)
class Pattern:
    """A triple pattern.

    A `lemma` is an intermediate result that only rules see. `skips` names rules whose conclusions
    this pattern need not match, because the same results are derived another way.
    """

    s: str
    p: str
    o: str
    lemma: bool = False
    skips: frozenset[str] = frozenset()

    @property
    def places(self) -> Triple:
        return self.s, self.p, self.o

    @cached_property
    def variables(self) -> frozenset[str]:
        return frozenset(filter(is_variable, self.places))


@dataclass(frozen=True)
class Expression:
    """A FILTER, or with a `target`, a BIND.

    If `tree` is just one call on variables and terms, or the negation of one, `function` and
    `arguments` are the call's; otherwise `arguments` are the variables that it reads.
    `implementation` is set if the function is one written in Python.
    """

    tree: algebra.Expression
    arguments: tuple[str, ...]
    function: str | None = None
    negated: bool = False
    target: str | None = None
    implementation: Function | None = None

    @cached_property
    def sparql(self) -> str:
        return write(self.tree)

    @cached_property
    def variables(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(filter(is_variable, self.arguments)))


@dataclass(frozen=True, eq=False)
class InferenceRule:
    """If `body` matches and `unless` matches nothing, then `head` holds.

    With no head the match is a contradiction, and `description` may name variables to fill in.
    A rule that is `covered_by` others need not run, since they draw all its conclusions.
    One that is `last` waits until the others have nothing left to do.
    """

    name: str
    description: str
    body: tuple[Pattern, ...]
    head: Pattern | None
    expressions: tuple[Expression, ...] = ()
    unless: tuple[Pattern, ...] = ()
    covered_by: frozenset[str] = frozenset()
    last: bool = False

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """The variables that the body's patterns bind."""
        return tuple(sorted({name for pattern in self.body for name in pattern.variables}))

    @cached_property
    def bound(self) -> frozenset[str]:
        """The variables that the body's patterns or BINDs bind."""
        return frozenset(self.variables) | {each.target for each in self.expressions if each.target}

    @cached_property
    def resources(self) -> frozenset[str]:
        """The variables that cannot stand for a literal."""
        public = (pattern for pattern in self.body if not pattern.lemma)
        return frozenset(place for pattern in public for place in (pattern.s, pattern.p))

    @cached_property
    def may_have_literal_subject(self) -> bool:
        head = self.head
        return bool(
            head and not head.lemma and is_variable(head.s) and head.s not in self.resources
        )

    @cached_property
    def is_transitive(self) -> bool:
        return bool(self.head and sum(each.p == self.head.p for each in self.body) > 1)

    def patterns(self) -> Iterator[Pattern]:
        yield from (*self.body, *self.unless)
        if self.head:
            yield self.head

    def constants(self) -> set[Term]:
        places = {place for pattern in self.patterns() for place in pattern.places}
        places.update(argument for each in self.expressions for argument in each.arguments)
        return {place for place in places if not is_variable(place)}


@dataclass(frozen=True)
class AxiomPredicates:
    """The properties and classes that mark a fact as an axiom, from a rule file's SCHEMA lines."""

    properties: frozenset[Term] = frozenset()
    classes: frozenset[Term] = frozenset()

    def __or__(self, other: "AxiomPredicates") -> "AxiomPredicates":
        return AxiomPredicates(self.properties | other.properties, self.classes | other.classes)

    def __contains__(self, pattern: Pattern) -> bool:
        return pattern.p in self.properties or (pattern.p == _TYPE and pattern.o in self.classes)
