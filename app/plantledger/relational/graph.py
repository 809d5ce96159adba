"""Triple patterns over one dataset: as SQL to build on, or run for their terms."""

from collections.abc import Collection, Iterable, Mapping

from plantledger.ledger import Database
from plantledger.rdf.terms import RDF, Term, Triple
from plantledger.relational import sql
from plantledger.relational.datasets import CLOSURE, Dataset
from plantledger.relational.dictionary import Dictionary


class Graph:
    """A dataset as one transaction sees it, addressed by terms rather than ids."""

    def __init__(
        self, db: Database, dataset: Dataset = CLOSURE, dictionary: Dictionary | None = None
    ) -> None:
        self.db = db
        self.dataset = dataset
        self.dictionary = dictionary or Dictionary()

    def over(self, dataset: Dataset) -> "Graph":
        """Another dataset in the same transaction."""
        return Graph(self.db, dataset, self.dictionary)

    def id(self, term: Term) -> int:
        """The term's id, or 0, which matches nothing."""
        return self.dictionary.encode(self.db, [term])[term]

    def ids(self, terms: Collection[Term]) -> list[int]:
        """The ids of those terms that the ledger knows, found in one scan."""
        known = self.dictionary.encode(self.db, terms)
        return [id for term in terms if (id := known[term])]

    def terms(self, ids: Iterable[int]) -> Mapping[int, Term]:
        """A mapping with at least these ids."""
        return self.dictionary.decode(self.db, ids)

    def among(self, column: str, terms: Collection[Term]) -> str:
        """The condition that a column holds the id of one of the terms."""
        return sql.among(column, self.ids(terms) or [0])

    def pattern(self, columns: str = "s, p, o", **places: Collection[Term]) -> str:
        """A bracketed query for the triples whose `s`, `p` and `o` are among those given."""
        tests = (self.among(place, terms) for place, terms in places.items())
        return self.dataset.where(" AND ".join(tests) or "true", columns)

    def pairs(self, *predicates: Term) -> str:
        """A bracketed query for the `s` and `o` of some predicates."""
        return self.pattern("s, o", p=predicates)

    def members(self, *classes: Term) -> str:
        """A bracketed query for the `s` that have one of these types."""
        return self.pattern("s", p=[RDF.type], o=classes)

    def select(self, query: str) -> list[tuple[Term, ...]]:
        """Run a query whose columns are all ids, and give its rows as terms."""
        rows = self.db.rows(query)
        terms = self.terms(id for row in rows for id in row)
        return [tuple(terms[id] for id in row) for row in rows]

    def match(self, **places: Collection[Term]) -> list[Triple]:
        """The triples of a `pattern`, sorted and each once."""
        if not all(self.ids(terms) for terms in places.values()):
            return []
        return sorted({(s, p, o) for s, p, o in self.select(self.pattern("s, p, o", **places))})
