"""Fixes the order of joins inside EXISTS, with Oxigraph's LATERAL.

Oxigraph plans no joins there. Left alone, `EXISTS { $this :p/:q ?x }` reads every `:q` triple
for each focus node.
"""

from collections.abc import Iterable, Iterator, Set
from itertools import count, pairwise

from plantledger.rdf.paths import path_text
from plantledger.validator.sparql_constraints.outline import GroupPattern, TriplePattern


def with_joins_ordered(source: str, query: GroupPattern, bound: Set[str]) -> str:
    """The same query as `source`, whose outline is `query`. `bound` variables are pre-bound."""
    return _Writer(source).group(query, bound, in_exists=False)


class _Writer:
    def __init__(self, source: str) -> None:
        self._source = source
        self._numbers = count()

    def group(self, group: GroupPattern, known: Set[str], *, in_exists: bool) -> str:
        in_exists |= group.is_exists
        inside = known | _variables(group.patterns)

        def copied(span: slice) -> str:
            start, stop, _ = span.indices(len(self._source))
            pieces = []
            for inner in (each for each in group.groups if start <= each.span.start < stop):
                pieces.append(self._source[start : inner.span.start])
                pieces.append(self.group(inner, inside, in_exists=in_exists))
                start = inner.span.stop
            return "".join([*pieces, self._source[start:stop]])

        if group.is_query or not in_exists:
            return copied(group.span)
        others = [clause for clause in group.clauses if not clause.is_filter]
        own = _variables(group.patterns).union(*(clause.variables for clause in others))
        filters = [clause for clause in group.clauses if clause.is_filter]
        parts: list[str] = []
        certain: set[str] = set()
        cuts = pairwise([0, *(clause.after for clause in others), len(group.patterns)])
        for (first, last), other in zip(cuts, [*others, None], strict=True):
            hops = [hop for pattern in group.patterns[first:last] for hop in self._hops(pattern)]
            while hops:
                hops.remove(hop := min(hops, key=lambda each: _cost(each, known, certain)))
                certain |= _variables([hop])
                # A filter runs as soon as nothing more can change its variables.
                due = [each for each in filters if each.variables & own <= certain]
                filters = [each for each in filters if each not in due]
                tests = " ".join(copied(each.span) for each in due)
                triple = f"{hop.subject} {path_text(hop.path)} {hop.object}"
                parts.append(f"LATERAL {{ {triple} {tests} }}")
            parts += [copied(other.span)] if other else []
        return f"{{ {' '.join([*parts, *(copied(each.span) for each in filters)])} }}"

    def _hops(self, pattern: TriplePattern) -> Iterator[TriplePattern]:
        subject, path, end = pattern
        if isinstance(path, str) or path.kind not in ("sequence", "inverse"):
            yield pattern
        elif path.kind == "inverse":
            yield from self._hops(TriplePattern(end, path.steps[0], subject))
        else:
            nodes = [subject, *(f"?_hop{next(self._numbers)}" for _ in path.steps[1:]), end]
            for step, (before, after) in zip(path.steps, pairwise(nodes), strict=True):
                yield from self._hops(TriplePattern(before, step, after))


def _cost(hop: TriplePattern, known: Set[str], certain: Set[str]) -> tuple[int, int]:
    """First a test of what is at hand, then a step from it, then a step from a constant."""
    ends = (hop.subject, hop.object)
    at_hand = sum(end in known or end in certain for end in ends)
    return -min(at_hand, 1), -at_hand - sum(not end.startswith("?") for end in ends)


def _variables(patterns: Iterable[TriplePattern]) -> set[str]:
    places = (place for pattern in patterns for place in pattern)
    return {place for place in places if isinstance(place, str) and place.startswith("?")}
