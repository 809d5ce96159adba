"""Why a triple holds, as a plain value that can be shown or sent."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from plantledger.rdf.terms import PREFIXES, Term, Triple, abbreviate


@dataclass(frozen=True)
class Assertion:
    """Where and when a triple was stated. With no graph, it is in the default graph."""

    graph: Term | None
    commit: int


@dataclass(frozen=True)
class Proof:
    """A triple that is asserted, or in the model, or follows by `rule` from its `premises`.

    An `abridged` step has its rule and no premises: it is proved in full earlier in the tree, or
    lies so deep that it must be explained on its own.
    """

    triple: Triple
    rule: str | None = None
    description: str = ""
    premises: tuple["Proof", ...] = ()
    assertions: tuple[Assertion, ...] = ()
    in_model: bool = False
    abridged: bool = False

    def as_json(self) -> dict[str, Any]:
        step: dict[str, Any] = dict(
            zip(("subject", "predicate", "object"), self.triple, strict=True)
        )
        if self.rule:
            premises = [premise.as_json() for premise in self.premises]
            step |= {"rule": self.rule, "description": self.description, "premises": premises}
            return step | ({"abridged": True} if self.abridged else {})
        asserted = [{"graph": each.graph, "commit": each.commit} for each in self.assertions]
        return step | {"asserted": asserted, "model": self.in_model}

    def as_text(self, prefixes: Mapping[str, str] = PREFIXES) -> str:
        return "\n".join(self._lines(prefixes))

    def _lines(self, prefixes: Mapping[str, str]) -> Iterator[str]:
        yield " ".join(abbreviate(term, prefixes) for term in self.triple)
        yield f"  {self._reason(prefixes)}"
        for premise in self.premises:
            for number, line in enumerate(premise._lines(prefixes)):
                yield f"  {' ' if number else '-'} {line}"

    def _reason(self, prefixes: Mapping[str, str]) -> str:
        if self.rule:
            return f"by {self.rule}: {self.description}{' [...]' if self.abridged else ''}"
        places = [
            f"asserted in {abbreviate(each.graph, prefixes) if each.graph else 'the default graph'}"
            f", commit {each.commit}"
            for each in self.assertions
        ]
        return "; ".join(places + ["part of the model"] * self.in_model)
