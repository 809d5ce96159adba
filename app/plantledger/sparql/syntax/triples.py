"""Reads triples with their abbreviations and property paths, in patterns and in templates."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

from plantledger.rdf.paths import ComplexPath, PathKind, PropertyPath
from plantledger.rdf.terms import RDF, Term
from plantledger.sparql.algebra import PathPattern, Place, TriplePattern, Variable
from plantledger.sparql.syntax.terms import TermReader

# Subject, predicate, object, and where the object starts. Long data makes many, so it is a tuple.
ReadTriple: TypeAlias = tuple[Place, Place | PropertyPath, Place, int]

_TYPE, _FIRST, _REST, _NIL = RDF.type, RDF.first, RDF.rest, RDF.nil
_REPETITIONS: dict[str, PathKind] = {"*": "zeroOrMore", "+": "oneOrMore", "?": "zeroOrOne"}
_VERB_KINDS = ("name", "iri", "variable")


@dataclass
class Block:
    """Triples that share their blank node labels. In a pattern, blank nodes become variables."""

    is_pattern: bool = False
    no_blank_nodes: str | None = None
    """The name of the clause, if it may have none."""
    used_labels: set[str] = field(default_factory=set)
    """The labels of all the blocks that may not share one with this."""
    labels: dict[str, Place] = field(default_factory=dict)
    triples: list[ReadTriple] = field(default_factory=list)


class TripleReader(TermReader):
    _made_up = 0

    def hidden_variable(self) -> Variable:
        self._made_up += 1
        return f"?.{self._made_up}"

    def template_triples(self, block: Block) -> None:
        """Triples with no paths, up to a closing brace or a GRAPH."""
        while self.key not in ("}", "GRAPH"):
            self.same_subject(block)
            if not self.accept("."):
                return

    def same_subject(self, block: Block) -> None:
        before = len(block.triples)
        subject = self.node(block, "a triple or '}'")
        if len(block.triples) == before or self.at_verb():
            self._properties(subject, block)

    def _properties(self, subject: Place, block: Block) -> None:
        while True:
            verb = self.verb(block)
            self.object(subject, verb, block)
            while self.key == ",":
                self.take()
                self.object(subject, verb, block)
            if self.key != ";":
                return
            while self.key == ";":
                self.take()
            if not self.at_verb():
                return

    def at_verb(self) -> bool:
        return self.kind in _VERB_KINDS or self.token in ("a", "^", "!", "(")

    def verb(self, block: Block) -> Place | PropertyPath:
        if self.kind == "variable":
            return self.variable()
        return self._path() if block.is_pattern else self.predicate()

    def predicate(self) -> Term:
        if self.token != "a":
            return self.iri("a predicate")
        self.take()
        return _TYPE

    def object(self, subject: Place, verb: Place | PropertyPath, block: Block) -> None:
        start = self.start
        block.triples.append((subject, verb, self.node(block, "an object"), start))

    def node(self, block: Block, wanted: str) -> Place:
        kind = self.kind
        if kind == "variable":
            return self.variable()
        if kind == "blank":
            return self.labelled(block)
        if self.key == "[":
            node = self._blank_node(block)
            self.open("[")
            if self.key != "]":
                self._properties(node, block)
            self.close("]")
            return node
        return self._collection(block) if self.key == "(" else self.term(wanted)

    def _blank_node(self, block: Block) -> Place:
        if block.no_blank_nodes:
            raise self.error(f"blank nodes are not allowed in {block.no_blank_nodes}")
        variable = self.hidden_variable()
        return variable if block.is_pattern else f"_:b{self._made_up}"

    def labelled(self, block: Block) -> Place:
        if (label := self.token) not in block.labels:
            if label in block.used_labels:
                where = "basic graph pattern" if block.is_pattern else "operation"
                hint = "use a variable" if block.is_pattern else None
                raise self.error(f"the blank node {label} is used in another {where}", hint=hint)
            block.used_labels.add(label)
            block.labels[label] = self._blank_node(block)
        return block.labels[self.take()]

    def _collection(self, block: Block) -> Place:
        self.open("(")
        head = cell = _NIL if self.key == ")" else self._blank_node(block)
        while cell != _NIL:
            self.object(cell, _FIRST, block)
            rest = _NIL if self.key == ")" else self._blank_node(block)
            block.triples.append((cell, _REST, rest, self.start))
            cell = rest
        self.close(")")
        return head

    # Property paths.

    def _path(self) -> PropertyPath:
        return self._separated("|", "alternative", self._sequence)

    def _sequence(self) -> PropertyPath:
        return self._separated("/", "sequence", self._step)

    def _separated(
        self, mark: str, kind: PathKind, read: Callable[[], PropertyPath]
    ) -> PropertyPath:
        steps = [read()]
        while self.accept(mark):
            steps.append(read())
        return ComplexPath(kind, tuple(steps)) if len(steps) > 1 else steps[0]

    def _step(self) -> PropertyPath:
        inverse = self.accept("^")
        if self.key == "(":
            self.open("(")
            path = self._path()
            self.close(")")
        else:
            path = self._negated() if self.accept("!") else self.predicate()
        if self.key in _REPETITIONS:
            path = ComplexPath(_REPETITIONS[self.take()], (path,))
        return ComplexPath("inverse", (path,)) if inverse else path

    def _negated(self) -> PropertyPath:
        forward: list[Term] = []
        backward: list[Term] = []
        if bracketed := self.key == "(":
            self.open("(")
        more = not bracketed or self.key != ")"
        while more:
            (backward if self.accept("^") else forward).append(self.predicate())
            more = bracketed and self.accept("|")
        if bracketed:
            self.close(")")
        ahead = ComplexPath("negated", tuple(forward))
        if not backward:
            return ahead
        back = ComplexPath("inverse", (ComplexPath("negated", tuple(backward)),))
        return ComplexPath("alternative", (ahead, back)) if forward else back

    def patterns_of(self, block: Block) -> tuple[TriplePattern | PathPattern, ...]:
        """The block's triples, with sequences and inverses taken apart (18.2.2.4)."""
        patterns: list[TriplePattern | PathPattern] = []
        pending = block.triples[::-1]
        while pending:
            s, verb, o, offset = pending.pop()
            if isinstance(verb, str):
                patterns.append(TriplePattern(s, verb, o, offset=offset))
            elif verb.kind == "inverse":
                pending.append((o, verb.steps[0], s, offset))
            elif verb.kind == "sequence":
                nodes = [s, *(self.hidden_variable() for _ in verb.steps[1:]), o]
                steps = [
                    (nodes[i], step, nodes[i + 1], offset) for i, step in enumerate(verb.steps)
                ]
                pending += reversed(steps)
            else:
                patterns.append(PathPattern(s, verb, o, offset=offset))
        return tuple(patterns)
