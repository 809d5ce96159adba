"""Finds the thing, class or property that a user names by its IRI, tag, code or label."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias
from urllib.parse import unquote

from plantledger.errors import InputError, NotFoundError
from plantledger.ledger import Database
from plantledger.rdf.terms import CLS, DM, OWL, PL, RDF, RDFS, Term, abbreviate, is_literal
from plantledger.readers.plant.names import key, nearest, segment
from plantledger.relational import GIVEN, TERMS, Dataset, Graph, labels, provenance
from plantledger.relational.expressions import is_iri
from plantledger.store import names
from plantledger.store.prefixes import context_of

Sort: TypeAlias = Literal["thing", "class", "property"]

_PROPERTIES = (
    *(RDF.Property, OWL.DatatypeProperty, OWL.ObjectProperty, OWL.AnnotationProperty),
    *(DM.ClassOfIndirectProperty, CLS.IndependentProperty),
)
_CLASSES = (OWL.Class, RDFS.Class, DM.ClassOfIndividual, DM.ClassOfArrangedIndividual)
_MOST_CHOICES = 10
_SIMILAR = 0.75


class _Match(NamedTuple):
    id: int
    kind: int
    name: str
    sorts: list[Sort]
    is_stand_in: bool


def resolve(db: Database, text: str, kind: Sort = "thing") -> Term:
    return Resolver(db).resolve(text, kind)


class Resolver:
    """A thing's name must match but for case. A class's or property's may differ in spacing too.

    A former name finds what it was merged into. An IRI need not be in the store.
    """

    def __init__(self, db: Database) -> None:
        self._db = db
        self._graph = Graph(db, GIVEN)
        self._context = context_of(db)
        self._matches: dict[str, list[_Match]] = {}

    def resolve(self, text: str, sort: Sort = "thing") -> Term:
        if found := self.find(text, sort):
            return found
        near = [each.name for each in self._matches[text] if sort in each.sorts] or self._near(
            text, sort
        )
        hint = "did you mean " + " or ".join(f"“{n}”" for n in dict.fromkeys(near)) + "?"
        raise NotFoundError(f"there is no {sort} called “{text}”", hint=hint if near else None)

    def existing(self, text: str, sort: Sort = "thing") -> Term:
        """As `resolve`, but an IRI too must be in use."""
        term = self.resolve(text, sort)
        if self.as_term(text) and not any(self._is_used(term, place) for place in "sop"):
            raise NotFoundError(f"there is no {sort} {term} in the store")
        return term

    def find(self, text: str, sort: Sort = "thing") -> Term | None:
        if term := self.as_term(text):
            return self._former_names.get(term, term)
        self.prefetch([text])
        alike = segment if sort == "thing" else key
        ranks = defaultdict(set)
        for each in self._matches[text]:
            if (sort in each.sorts or sort == "thing") and alike(each.name) == alike(text):
                is_inexact = each.name != text.strip()
                ranks[sort not in each.sorts, each.is_stand_in, each.kind, is_inexact].add(each.id)
        if not ranks:
            return None
        best = ranks[min(ranks)]
        terms = self._graph.terms(best)
        choices = sorted({self._former_names.get(terms[id], terms[id]) for id in best})
        if len(choices) > 1:
            shown = [abbreviate(each, self._context.prefixes) for each in choices[:_MOST_CHOICES]]
            shown += [f"{len(choices) - len(shown):,} more"] * (len(choices) > len(shown))
            raise InputError(f"“{text}” could be any of {', '.join(shown)}", hint="give its IRI")
        return choices[0]

    def as_term(self, text: str) -> Term | None:
        """The IRI or blank node, if the text is written as one. `A:1` may well be a tag."""
        text = text.strip()
        prefix = re.match(r"([\w.-]*):", text)
        if (
            text.startswith(("<", "_:"))
            or names.is_bare_iri(text)
            or (prefix and prefix[1] in self._context.prefixes)
        ):
            term = names.term(text, self._context)
            return None if is_literal(term) else term
        return None

    def prefetch(self, texts: Iterable[str]) -> None:
        """Look up many names in one scan."""
        wanted = sorted({text for text in texts if text not in self._matches})
        if not wanted:
            return
        db = self._db
        asked = db.materialize(
            "asked",
            f"""
            SELECT i, {_squeezed("text")} AS key
            FROM unnest(?::VARCHAR[]) WITH ORDINALITY t(text, i)
            """,
            [[names.sparql(text) for text in wanted]],
        )
        local_name = "regexp_extract(text, '([^#/:]*)>$', 1)"
        found = db.materialize(
            "named",
            f"""
            SELECT i, id, kind, text FROM (
                SELECT id, kind, text FROM ({labels.names(self._graph, up_to=labels.Kind.SYNONYM)})
                UNION ALL SELECT id, {labels.Kind.LOCAL_NAME:d}, {local_name} FROM {TERMS}
                WHERE {is_iri("text")}
            ) JOIN {asked} ON key = {_squeezed("text")}
            """,
        )
        self._matches |= {text: [] for text in wanted}
        for i, id, kind, name, is_class, is_property, is_stand_in in db.rows(
            self._described(found)
        ):
            sorts: list[Sort] = ["class"] if is_class else []
            sorts += ["property"] if is_property else []
            name = unquote(name) if kind == labels.Kind.LOCAL_NAME else name
            match = _Match(id, kind, name, sorts or ["thing"], is_stand_in)
            self._matches[wanted[i - 1]].append(match)

    def _is_used(self, term: Term, place: str) -> bool:
        return bool(self._db.value(f"SELECT EXISTS {self._graph.pattern('s', **{place: [term]})}"))

    def _described(self, found: object) -> str:
        """Adds whether each is a class, a property, and provisional or only cited."""
        graph = self._graph
        graph.ids([*_PROPERTIES, *_CLASSES, RDF.type, RDFS.subClassOf, PL.provisional, PL.cited])
        ids = f"(SELECT id FROM {found})"
        graph = graph.over(Dataset("near"))
        return f"""
            WITH near AS MATERIALIZED (
                FROM {GIVEN} WHERE s IN {ids} OR p IN {ids} OR o IN {ids}
            )
            SELECT i, id, kind, text, NOT is_property AND id IN (
                    {graph.members(*_CLASSES)} UNION ALL {graph.pattern("o", p=[RDF.type])}
                    UNION ALL SELECT unnest([s, o]) FROM {graph.pairs(RDFS.subClassOf)}
                ), is_property, id IN {graph.pattern("s", p=[PL.provisional, PL.cited])}
            FROM (
                SELECT *, id IN (SELECT p FROM near UNION ALL {graph.members(*_PROPERTIES)})
                       AS is_property
                FROM {found} WHERE id IN (SELECT unnest([s, p, o]) FROM near)
            )
        """

    def _near(self, text: str, sort: Sort) -> list[str]:
        kinds = {"class": _CLASSES, "property": _PROPERTIES, "thing": (DM.WholeLifeIndividual,)}
        named = labels.labels(self._graph, self._graph.members(*kinds[sort]))
        closeness = "jaro_winkler_similarity(lower(text), lower(?))"
        close = self._db.column(
            f"SELECT text FROM {named} ORDER BY {closeness} DESC, 1 LIMIT 20", [text]
        )
        return nearest(text, close, _SIMILAR)

    @cached_property
    def _former_names(self) -> dict[Term, Term]:
        ids = provenance.merged(self._db)
        terms = self._graph.terms({*ids, *ids.values()})
        return {terms[old]: terms[new] for old, new in ids.items()}


def _squeezed(text: str) -> str:
    """SQL for a key that is at least as coarse as those by which names are compared."""
    return rf"regexp_replace(lower(strip_accents({text})), '[^\pL\pN]', '', 'g')"
