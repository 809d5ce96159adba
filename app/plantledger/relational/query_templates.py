"""Query templates: SQL over the closure, in which prefixed names stand for tables.

    {ompek:beginning}    the triples of a property, as a table (s, o)
    {dm:Event}           the members of a class, as a table (s)
    {*}                  all triples, as a table (s, p, o)
    {dm:*}               the same, and tells `terms_in` that only `dm:` properties are read
    {stated rdf:type}    the asserted triples of a property, perhaps with duplicates
    {id dm:Event}        the id of a term
    {period}             a view: the template in `period.sql`, run once into a temporary table
    {TERMS}              the table of that name in this package; also {CLOSURE} and {MODEL}
    $nodes               a bracketed query for the table or the ids passed as `nodes=`

Tables made from prefixed names, and `{*}`, leave out aliases. So a thing with several
`owl:sameAs` names appears under one of them, and never counts as two. They also leave out
every triple that mentions a withdrawn thing.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import TypeAlias

from plantledger.ledger.database import Row
from plantledger.ledger.temporary import TempTable
from plantledger.rdf.terms import OWL, PL, PREFIXES, RDF, Term
from plantledger.relational import sql
from plantledger.relational.aliases import aliases
from plantledger.relational.datasets import ASSERTED, CLOSURE, MODEL, Dataset
from plantledger.relational.dictionary import TERMS
from plantledger.relational.graph import Graph

Argument: TypeAlias = TempTable | str | Collection[int]
"""A table, a bracketed query, or ids, which make a table with the column `node`."""

_PLACEHOLDER = re.compile(r"\{(?:(stated|id) )?(\w+|\*)(?::(\w+|\*))?\}|\$(\w+)")
_TABLES = {"TERMS": TERMS, "CLOSURE": str(CLOSURE), "MODEL": str(MODEL)}


def is_class(term: Term) -> bool:
    """Whether it is written as the model's classes are: with a capital after the `#`."""
    return re.search(r"#[A-Z]\w*>$", term) is not None


def namespace_of(term: Term) -> Term:
    """What `terms_in` gives for the whole namespace of a term, as in `{dm:*}`."""
    return f"{term.rpartition('#')[0]}#*>"


def terms_in(template: str, views: Path | None = None) -> frozenset[Term]:
    """The terms that a template's result depends on, also through the views in a folder."""
    return frozenset({OWL.sameAs, PL.withdrawn, *(term for _, term in _names_in(template, views))})


class TemplateRunner:
    """Runs templates on one state of the closure.

    `views` is the folder of the views. `preferred` is the name under which its thing appears.
    """

    def __init__(
        self, graph: Graph, views: Path | None = None, preferred: Term | None = None
    ) -> None:
        self.graph = graph
        self._folder = views
        self._preferred = preferred
        self._views: dict[str, TempTable] = {}
        self._prefetched: dict[Term, Graph] = {}

    def expand(self, template: str, **arguments: Argument) -> str:
        """The plain SQL of a template."""

        def replacement(found: re.Match[str]) -> str:
            kind, prefix, name, parameter = found.groups()
            if parameter:
                return _bracketed(arguments[parameter])
            return self._for_term(kind, _term(prefix, name)) if name else self._for_word(prefix)

        self.graph.ids([term for term in terms_in(template) if term != namespace_of(term)])
        return _PLACEHOLDER.sub(replacement, template)

    def rows(self, template: str, **arguments: Argument) -> list[Row]:
        return self.graph.db.rows(self.expand(template, **arguments))

    def materialize(self, purpose: str, template: str, **arguments: Argument) -> TempTable:
        return self.graph.db.materialize(purpose, self.expand(template, **arguments))

    def override(self, view: str, rows: Argument) -> None:
        """Give a view these rows in place of its own. Call it before any view is read."""
        self._views[view] = self.materialize(view, "FROM $rows", rows=rows)

    def prefetch(self, templates: Iterable[str]) -> None:
        """Copy out the properties and classes that some templates read, in one scan for all."""
        names = {name for template in templates for name in _names_in(template, self._folder)}
        read = {term for kind, term in names if not kind and term != namespace_of(term)}
        read = {*read, OWL.sameAs, PL.withdrawn} - {RDF.type}
        classes = set(filter(is_class, read))

        def listed(terms: Collection[Term]) -> str:
            return sql.id_list([0, *self.graph.ids(terms)])

        typings = f"p = {self.graph.id(RDF.type)} AND o IN {listed(classes)}"
        tests = (f"p IN {listed(read - classes)}", typings)
        select = " UNION ALL ".join(self.graph.dataset.where(test, "s, p, o") for test in tests)
        copy = self.graph.over(Dataset(str(self.graph.db.materialize("prefetched", select))))
        self._prefetched = dict.fromkeys(read, copy)

    def _for_word(self, word: str) -> str:
        if word == "*":
            return self._counted(self.graph.pattern(), "s", "o")
        if word in _TABLES:
            return _TABLES[word]
        if word not in self._views:
            assert self._folder, f"{word} is a view, and no folder of views was given"
            self._views[word] = self.materialize(word, _view(self._folder, word))
        return str(self._views[word])

    def _for_term(self, kind: str | None, term: Term) -> str:
        if kind == "id":
            return str(self.graph.id(term))
        if kind == "stated":
            return self._counted(self._renamed(self.graph.over(ASSERTED).pairs(term)), "s", "o")
        if term == namespace_of(term):
            return self._for_word("*")
        graph = self._prefetched.get(term, self.graph)
        if is_class(term):
            return self._counted(graph.members(term), "s")
        return self._counted(graph.pairs(term), "s", "o")

    def _counted(self, rows: str, *columns: str) -> str:
        """The closure has each triple under every name, so leaving out aliases loses nothing."""
        if not self._left_out:
            return rows
        tests = (f"{column} NOT IN (FROM {self._left_out})" for column in columns)
        return Dataset(rows).where(" AND ".join(tests))

    def _renamed(self, pairs: str) -> str:
        """A triple may be asserted under an alias alone, so here aliases are replaced."""
        if not self._aliases:
            return pairs
        return f"""(
            SELECT coalesce(a.name, s) AS s, coalesce(b.name, o) AS o FROM {pairs}
            LEFT JOIN {self._aliases} a ON a.alias = s LEFT JOIN {self._aliases} b ON b.alias = o
        )"""

    @cached_property
    def _left_out(self) -> TempTable | None:
        """The aliases and the withdrawn things."""
        graph = self._prefetched.get(PL.withdrawn, self.graph)
        nodes = graph.pattern("s", p=[PL.withdrawn])
        if self._aliases:
            nodes += f" UNION ALL SELECT alias FROM {self._aliases}"
        elif not graph.db.rows(f"{nodes} LIMIT 1"):
            return None
        return graph.db.materialize("left_out", nodes)

    @cached_property
    def _aliases(self) -> TempTable | None:
        graph = self._prefetched.get(OWL.sameAs, self.graph)
        if not graph.ids([OWL.sameAs]) or not graph.db.rows(f"{graph.pairs(OWL.sameAs)} LIMIT 1"):
            return None
        return graph.db.materialize("aliases", aliases(graph, self._preferred))


@cache
def _names_in(template: str, views: Path | None) -> frozenset[tuple[str, Term]]:
    """Each term in a placeholder, with the `stated` or `id` before it, or an empty string."""

    def found() -> Iterator[tuple[str, Term]]:
        for kind, prefix, name, parameter in _PLACEHOLDER.findall(template):
            if name:
                yield kind, _term(prefix, name)
            elif views and not parameter and prefix not in (*_TABLES, "*"):
                yield from _names_in(_view(views, prefix), views)

    return frozenset(found())


def _bracketed(argument: Argument) -> str:
    if isinstance(argument, TempTable | str):
        return f"(FROM {argument})"
    return sql.id_rows(argument, "node")


def _term(prefix: str, name: str) -> Term:
    return f"<{PREFIXES[prefix]}{name}>"


@cache
def _view(folder: Path, name: str) -> str:
    return (folder / f"{name}.sql").read_text("utf-8")
