"""The library and the plant as trees, a level at a time, and the model by subject area."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from plantledger.browse.paging import Page, page_of_terms
from plantledger.browse.reader import Graph, natural
from plantledger.browse.taxonomy import TRIVIAL, main_types, other_names, twins, without_twins
from plantledger.rdf.terms import DM, OMPEK, OWL, PL, PREFIXES, RDF, RDFS, Term, lexical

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
    """Queries for a transitive relation's `(high, low)` pairs, and for the things to start from."""

    pairs: str
    members: str
    of_individuals: bool = False

    def level(self, graph: Graph, under: Term | None, number: int = 1) -> Page[Branch]:
        parent = graph.id(under) if under else None
        graph.db.temporary("pairs", self._strict(parent))
        if under:
            top = f"""
                SELECT low FROM pairs WHERE high = {parent}
                EXCEPT SELECT low FROM pairs WHERE high <> {parent}
            """
        else:
            top = f"FROM ({self.members}) EXCEPT SELECT low FROM pairs"
        # Among the roots, a tree comes before the things that stand alone.
        rank = "false" if under else "id NOT IN (SELECT high FROM pairs)"
        aliases = f"SELECT s FROM ({other_names(graph)})"
        page = page_of_terms(graph, f"FROM ({top} EXCEPT {aliases}) top(id)", number, rank)
        counts = f"""
            SELECT high, count(*) FROM pairs
            WHERE {graph.among("high", page.items)} AND low NOT IN ({aliases}) GROUP BY 1
        """
        sizes: dict[int, int] = dict(graph.db.rows(counts))
        types = main_types(graph, page.items if self.of_individuals else ())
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


def class_tree(graph: Graph) -> Tree:
    """All named classes, the model's included, but not its other spellings."""
    hidden = TRIVIAL | graph.remembered(twins)
    pairs = f"""
        SELECT o AS high, s AS low FROM facts WHERE p = {graph.id(RDFS.subClassOf)}
        AND s IN (SELECT id FROM terms WHERE starts_with(text, '<'))
        AND NOT {graph.among("s", hidden)}
    """
    return Tree(pairs, f"SELECT high FROM ({pairs}) WHERE NOT {graph.among('high', hidden)}")


def library_tree(graph: Graph) -> Tree:
    is_a, pairs = graph.id(RDF.type), class_tree(graph).pairs
    built_in = " OR ".join(
        f"starts_with(text, '<{PREFIXES[name]}')" for name in ("rdf", "rdfs", "owl", "xsd", "sh")
    )
    outside = f"""(
        SELECT s FROM model UNION ALL SELECT o FROM model
        UNION ALL SELECT id FROM terms WHERE NOT starts_with(text, '<') OR {built_in}
    )"""

    def typed(classes: Collection[Term]) -> str:
        return f"SELECT s FROM facts WHERE p = {is_a} AND {graph.among('o', classes)}"

    members = f"""
        ({typed([DM.Class, OWL.Class, RDFS.Class])} EXCEPT {typed(_NOT_LIBRARY)})
        UNION SELECT o FROM facts WHERE p = {is_a} UNION SELECT unnest([high, low]) FROM ({pairs})
        EXCEPT {outside}
    """
    return Tree(f"FROM ({pairs}) WHERE high NOT IN {outside} AND low NOT IN {outside}", members)


def plant_tree(graph: Graph) -> Tree:
    """Wholes and parts in space. Events, states and activities are parts of another sort."""
    timely = f"""(
        SELECT o FROM facts WHERE p = {graph.id(OMPEK.temporal_whole_part)} UNION ALL
        SELECT s FROM facts WHERE p = {graph.id(RDF.type)} AND o = {graph.id(DM.Event)} UNION ALL
        SELECT s FROM facts WHERE p = {graph.id(RDF.type)} AND o = {graph.id(DM.Activity)}
    )"""
    pairs = f"""
        SELECT s AS high, o AS low FROM facts WHERE p = {graph.id(OMPEK.composition_of_individual)}
        AND s NOT IN {timely} AND o NOT IN {timely}
    """
    return Tree(pairs, f"SELECT high FROM ({pairs})", of_individuals=True)


def subject_areas(graph: Graph) -> list[Area]:
    """The entities of the models that are switched on, in the order of the standards' clauses."""
    areas, clauses = graph.pairs(PL.subjectArea), graph.pairs(PL.clause)
    classes = [s for s, _, _ in graph.match("given", s=areas, p=[RDF.type], o=[OWL.Class])]
    entities = defaultdict(list)
    for entity in sorted(
        without_twins(graph, set(classes)),
        key=lambda c: (c not in DM, [natural(clause) for clause in clauses.get(c, ())], c),
    ):
        entities[lexical(areas[entity][0])].append(entity)
    return [Area(title, tuple(members)) for title, members in entities.items()]


def trail(graph: Graph, thing: Term, wholes: Sequence[Term]) -> list[Term]:
    """The longest chain among a thing's wholes, outermost first."""
    above: dict[Term, set[Term]] = {whole: set() for whole in wholes if whole != thing}
    if len(above) > 1:
        for whole, _, part in graph.match(p=[OMPEK.composition_of_individual], s=above, o=above):
            above[part].add(whole)
    chain: list[Term] = []
    candidates = set(above)
    while candidates:
        chain.insert(0, max(sorted(candidates), key=lambda whole: len(above[whole])))
        candidates &= above[chain[0]] - {chain[0]}
    return chain
