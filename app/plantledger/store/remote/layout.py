"""What our things are called on the remote store, where other data may live too."""

from dataclasses import dataclass
from urllib.parse import quote

from plantledger.rdf import terms
from plantledger.rdf.terms import Term

# A protocol has no way to name a blank node twice, so each goes there as an IRI.
BLANK = "urn:plantledger:blank:"


@dataclass(frozen=True)
class Layout:
    """The IRIs of the graphs of the index called `name`. Without inference, `given` are asked."""

    name: str
    given: tuple[str, ...] = ("asserted",)

    def own(self, graph: str) -> str:
        """`closure`, `asserted`, `model`, `state`, or `nothing`, which is never written to."""
        return f"urn:plantledger:index:{self.name}:{graph}"

    def named(self, graph: str) -> str:
        """Where a user's graph is kept."""
        return self.own(f"graph:{quote(graph, safe=':/')}")


def iri_of(term: Term) -> str:
    return (BLANK if terms.is_blank(term) else "") + terms.lexical(term)
