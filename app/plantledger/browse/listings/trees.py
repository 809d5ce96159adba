"""The library and the plant as trees, a level at a time, and the model by subject area."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from plantledger.browse.local.reader import LedgerReader
from plantledger.browse.paging import Page
from plantledger.browse.taxonomy import TRIVIAL, dm_equivalents, main_types, without_equivalents
from plantledger.browse.text.wording import natural
from plantledger.rdf.terms import DM, OMPEK, OWL, PL, PREFIXES, RDF, RDFS, Term, lexical
from plantledger.relational import MODEL
from plantledger.relational.dictionary import ids_where
from plantledger.relational.expressions import is_iri

# Part 2 makes classes of numbers, strings, units and single values too, but nobody browses those.
_NOT_LIBRARY = (
    DM.ArithmeticNumber,
    DM.ClassOfInformationRepresentation,
    DM.ClassOfRepresentationOfThing,
    DM.Property,
    DM.Scale,
)


@dataclass(frozen=True)
class Branch:
    """`size` counts what is below it, at any depth. `type` is given for individuals."""

    term: Term
    size: int
    type: Term | None = None


@dataclass(frozen=True)
class Area:
    title: str
    entities: tuple[Term, ...]


@dataclass(frozen=True)
class Tree:
    """`pairs` is a query for a transitive relation's `(high, low)`. `members` may be roots."""

    pairs: str
    members: str
    of_individuals: bool = False

    def level(self, reader: LedgerReader, under: Term | None, number: int = 1) -> Page[Branch]:
        """A page of the direct children of `under`, or with None, of the roots."""
        graph = reader.graph
        parent = graph.id(under) if under else None
        pairs = graph.db.materialize("pairs", self._strict(parent))
        if under:
            top = f"""
                SELECT low FROM {pairs} WHERE high = {parent}
                EXCEPT SELECT low FROM {pairs} WHERE high <> {parent}
            """
        else:
            top = f"FROM ({self.members}) EXCEPT SELECT low FROM {pairs}"
        # Roots that have children come first.
        rank = "false" if under else f"id NOT IN (SELECT high FROM {pairs})"
        aliases = reader.aliases()
        page = reader.page_of_terms(f"({top} EXCEPT {aliases}) top(id)", number, rank)
        counts = f"""
            SELECT high, count(*) FROM {pairs}
            WHERE {graph.among("high", page.items)} AND low NOT IN {aliases} GROUP BY 1
        """
        sizes: dict[int, int] = dict(graph.db.rows(counts))
        types = main_types(reader, page.items if self.of_individuals else ())
        branches = (Branch(t, sizes.get(graph.id(t), 0), types.get(t)) for t in page.items)
        return Page(tuple(branches), number, page.total)

    def _strict(self, parent: int | None) -> str:
        """The pairs at or below a parent. Members of a cycle are not above one another."""
        below = f"""(
            SELECT low FROM closure WHERE high = {parent}
            EXCEPT SELECT high FROM closure WHERE low = {parent}
        )"""
        is_near = f"(high = {parent} OR high IN {below}) AND low IN {below}"
        return f"""
            WITH closure AS MATERIALIZED ({self.pairs}),
                near AS (FROM closure WHERE {"true" if parent is None else is_near})
            FROM near EXCEPT SELECT low, high FROM near
        """


def class_tree(reader: LedgerReader) -> Tree:
    """All named classes, the model's included, but not the equivalents of `dm:` classes."""
    graph, hidden = reader.graph, TRIVIAL | reader.cached(dm_equivalents)
    pairs = f"""
        SELECT o AS high, s AS low FROM {graph.pairs(RDFS.subClassOf)}
        WHERE s IN {ids_where(is_iri("text"))} AND NOT {graph.among("s", hidden)}
    """
    return Tree(pairs, f"SELECT high FROM ({pairs}) WHERE NOT {graph.among('high', hidden)}")


def library_tree(reader: LedgerReader) -> Tree:
    """The classes that users have loaded."""
    graph, pairs = reader.graph, class_tree(reader).pairs
    built_in = " OR ".join(
        f"starts_with(text, '<{PREFIXES[name]}')" for name in ("rdf", "rdfs", "owl", "xsd", "sh")
    )
    outside = f"""(
        SELECT s FROM {MODEL} UNION ALL SELECT o FROM {MODEL}
        UNION ALL {ids_where(f"NOT {is_iri('text')} OR {built_in}")}
    )"""
    members = f"""
        ({graph.members(DM.Class, OWL.Class, RDFS.Class)} EXCEPT {graph.members(*_NOT_LIBRARY)})
        UNION {graph.pattern("o", p=[RDF.type])} UNION SELECT unnest([high, low]) FROM ({pairs})
        EXCEPT {outside}
    """
    return Tree(f"FROM ({pairs}) WHERE high NOT IN {outside} AND low NOT IN {outside}", members)


def plant_tree(reader: LedgerReader) -> Tree:
    """Wholes and their parts in space. Temporal parts, events and activities are left out."""
    graph = reader.graph
    temporal = f"""(
        {graph.pattern("o", p=[OMPEK.temporal_whole_part])}
        UNION ALL {graph.members(DM.Event)} UNION ALL {graph.members(DM.Activity)}
    )"""
    pairs = f"""
        SELECT s AS high, o AS low FROM {graph.pairs(OMPEK.composition_of_individual)}
        WHERE s NOT IN {temporal} AND o NOT IN {temporal}
    """
    return Tree(pairs, f"SELECT high FROM ({pairs})", of_individuals=True)


def subject_areas(reader: LedgerReader) -> list[Area]:
    """The entities of the models that are switched on, in the order of the standards' clauses."""
    areas, clauses = reader.all_objects(PL.subjectArea), reader.all_objects(PL.clause)
    classes = [s for s, _, _ in reader.match(infer=False, s=areas, p=[RDF.type], o=[OWL.Class])]
    entities = defaultdict(list)
    for entity in sorted(
        without_equivalents(reader, set(classes)),
        key=lambda c: (c not in DM, [natural(clause) for clause in clauses.get(c, ())], c),
    ):
        entities[lexical(areas[entity][0])].append(entity)
    return [Area(title, tuple(members)) for title, members in entities.items()]


def trail(reader: LedgerReader, thing: Term, wholes: Sequence[Term]) -> list[Term]:
    """The longest chain among a thing's wholes, outermost first."""
    above: dict[Term, set[Term]] = {whole: set() for whole in wholes if whole != thing}
    if len(above) > 1:
        for whole, _, part in reader.match(p=[OMPEK.composition_of_individual], s=above, o=above):
            above[part].add(whole)
    chain: list[Term] = []
    candidates = set(above)
    while candidates:
        chain.insert(0, max(sorted(candidates), key=lambda whole: len(above[whole])))
        candidates &= above[chain[0]] - {chain[0]}
    return chain
