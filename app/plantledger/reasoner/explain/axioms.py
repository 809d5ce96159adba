"""A proof in short: the given triples that it rests on, each axiom as one piece of Turtle."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from plantledger.rdf.terms import RDF, Term, Triple, abbreviate, is_blank
from plantledger.reasoner.explain.proofs import Proof
from plantledger.relational import Graph

_DEEPEST = 6
_LONGEST_LIST = 8


def axioms_of(
    proofs: Sequence[Proof], given: Graph, prefixes: Mapping[str, str]
) -> list[list[str]]:
    """The axioms of each proof. A blank node, such as a restriction, is written out in place."""
    leaves = [list(dict.fromkeys(_leaves(proof))) for proof in proofs]
    blanks = {term for each in leaves for triple in each for term in triple if is_blank(term)}
    writer = _Writer(given, blanks, prefixes)
    return [writer.axioms(each) for each in leaves]


def _leaves(proof: Proof) -> Iterator[Triple]:
    if not proof.rule:
        yield proof.triple
    for premise in proof.premises:
        yield from _leaves(premise)


class _Writer:
    def __init__(self, given: Graph, blanks: set[Term], prefixes: Mapping[str, str]) -> None:
        self._prefixes = prefixes
        self._about: defaultdict[Term, list[tuple[Term, Term]]] = defaultdict(list)
        for _ in range(_DEEPEST + _LONGEST_LIST):
            triples = given.match(s=blanks)
            for s, p, o in triples:
                self._about[s].append((p, o))
            if not (blanks := {o for _, _, o in triples if is_blank(o)} - self._about.keys()):
                break

    def axioms(self, triples: Sequence[Triple]) -> list[str]:
        """A triple about a blank node is left out if the node is written within another axiom."""
        inner = {o for _, _, o in triples} | {o for said in self._about.values() for _, o in said}
        texts = (
            self._term(s) if is_blank(s) else " ".join(map(self._term, (s, p, o)))
            for s, p, o in triples
            if not (is_blank(s) and s in inner)
        )
        return list(dict.fromkeys(texts))

    def _term(self, term: Term, depth: int = 0) -> str:
        if not is_blank(term):
            return "a" if term == RDF.type else abbreviate(term, self._prefixes)
        if depth == _DEEPEST:
            return "[ ... ]"
        said = self._about[term]
        if RDF.first in dict(said):
            return f"( {' '.join(self._members(term, depth + 1))} )"
        parts = (f"{self._term(p)} {self._term(o, depth + 1)}" for p, o in said if p != RDF.type)
        kinds = (f"a {self._term(o, depth + 1)}" for p, o in said if p == RDF.type and not depth)
        return f"[ {' ; '.join([*kinds, *parts])} ]"

    def _members(self, cell: Term, depth: int) -> Iterator[str]:
        # Nested lists can multiply in size, so fewer members of the deeper ones are shown.
        for _ in range(max(2, _LONGEST_LIST - depth)):
            if RDF.first not in (said := dict(self._about[cell])):
                return
            yield self._term(said[RDF.first], depth)
            cell = said.get(RDF.rest, RDF.nil)
        if cell != RDF.nil:
            yield "..."
