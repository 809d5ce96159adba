"""SQL over the closure, written with the model's own names.

In a query, braces stand for:

    {ompek:beginning}    a property, as a table (s, o)
    {dm:Event}           a class, as a table (s)
    {dm:*}               the properties of a namespace, as a table (s, p, o)
    {stated rdf:type}    a property, as far as it is asserted, perhaps more than once
    {id dm:Event}        the id of a term
    {period}             the view in views/period.sql

A thing with several names (owl:sameAs) is seen under one, so that it never counts as two.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from functools import cache, cached_property
from pathlib import Path

from plantledger.ledger import Database
from plantledger.ledger.database import Row
from plantledger.rdf.terms import OWL, PREFIXES, RDF, Term

_PLACEHOLDER = re.compile(r"\{(?:(stated|id) )?(\w+)(?::(\w+|\*))?\}")


def is_class(term: Term) -> bool:
    return re.search(r"#[A-Z]\w*>$", term) is not None


def namespace_of(term: Term) -> Term:
    """The term that stands for all of a namespace, as in `{dm:*}`."""
    return f"{term.rpartition('#')[0]}#*>"


@cache
def terms_in(query: str) -> frozenset[Term]:
    """The terms that a query names, itself or through views."""
    terms = {OWL.sameAs}
    for _, prefix, name in _PLACEHOLDER.findall(query):
        terms |= {_term(prefix, name)} if name else terms_in(_view(prefix))
    return frozenset(terms)


@cache
def _tables_in(query: str) -> frozenset[Term]:
    """The properties and classes that it reads from the closure."""
    tables: set[Term] = set()
    for kind, prefix, name in _PLACEHOLDER.findall(query):
        if not kind and name != "*":
            tables |= {_term(prefix, name)} if name else _tables_in(_view(prefix))
    return frozenset(tables)


class Facts:
    """One state of the ledger. With `first`, that is the name under which its thing is seen."""

    def __init__(self, db: Database, ids: Mapping[Term, int], first: Term | None = None) -> None:
        """`ids` are those of the terms that its queries name."""
        self.db = db
        self._ids = ids
        self._first = self.id(first) if first else 0
        self._gathered: frozenset[Term] = frozenset()
        self._made: set[str] = set()

    def id(self, term: Term) -> int:
        """0 for a term that the ledger does not have; it matches nothing."""
        return self._ids.get(term, 0)

    def rows(self, query: str, given: Collection[int] = ()) -> list[Row]:
        """In the query, `$given` is a table of those ids."""
        return self.db.rows(self._expanded(query).replace("$given", _listed(given)))

    def gather(self, queries: Iterable[str]) -> None:
        """Copy out the tables that some queries read, in one scan instead of one for each."""
        self._gathered = frozenset({OWL.sameAs}).union(*map(_tables_in, queries)) - {RDF.type}
        properties, classes = (
            ", ".join(
                ["0", *(str(self.id(term)) for term in self._gathered if is_class(term) == kind)]
            )
            for kind in (False, True)
        )
        self.db.temporary(
            "lifecycle_facts",
            f"""SELECT s, p, o FROM facts WHERE p IN ({properties})
            UNION ALL SELECT s, p, o FROM facts
            WHERE p = {self.id(RDF.type)} AND o IN ({classes})""",
        )

    def narrow(self, nodes: Collection[int]) -> None:
        """Let the views of time cover only these, which must include their temporal wholes."""
        self.db.temporary("lifecycle_scope", f"FROM {_listed(nodes)}")
        self._made = {"scope"}

    def _expanded(self, query: str) -> str:
        return _PLACEHOLDER.sub(lambda found: self._table(*found.groups()), query)

    def _table(self, kind: str | None, prefix: str, name: str | None) -> str:
        if not name:
            if prefix not in self._made:
                self.db.temporary(f"lifecycle_{prefix}", self._expanded(_view(prefix)))
                self._made.add(prefix)
            return f"lifecycle_{prefix}"
        term = _term(prefix, name)
        if kind == "id":
            return str(self.id(term))
        if kind == "stated":
            return self._stated(term)
        if name == "*":
            return f"(SELECT s, p, o FROM facts WHERE true {self._unaliased('s', 'o')})"
        if is_class(term):
            typed = f"p = {self.id(RDF.type)} AND o = {self.id(term)}"
            return f"(SELECT s FROM {self._home(term)} WHERE {typed} {self._unaliased('s')})"
        named = f"p = {self.id(term)} {self._unaliased('s', 'o')}"
        return f"(SELECT s, o FROM {self._home(term)} WHERE {named})"

    def _home(self, term: Term) -> str:
        return "lifecycle_facts" if term in self._gathered else "facts"

    def _stated(self, property: Term) -> str:
        stated = f"(SELECT s, o FROM quads WHERE p = {self.id(property)})"
        if not self._has_aliases:
            return stated
        return f"""(
            SELECT coalesce(a.name, s) AS s, coalesce(b.name, o) AS o FROM {stated}
            LEFT JOIN lifecycle_alias a ON a.alias = s LEFT JOIN lifecycle_alias b ON b.alias = o
        )"""

    def _unaliased(self, *columns: str) -> str:
        """The closure has each fact under every name, so leaving some out loses nothing."""
        tests = (f"AND {column} NOT IN (SELECT alias FROM lifecycle_alias)" for column in columns)
        return " ".join(tests) if self._has_aliases else ""

    @cached_property
    def _has_aliases(self) -> bool:
        def rank(term: str) -> str:
            return (
                f"({term}.id <> {self._first}, {term}.id NOT IN (SELECT s FROM model), {term}.text)"
            )

        same = f"{self._home(OWL.sameAs)} WHERE p = {self.id(OWL.sameAs)}"
        if not self.db.rows(f"FROM {same} LIMIT 1"):
            return False
        aliases = f"""
            SELECT s AS alias, arg_min(o, {rank("b")}) AS name
            FROM (FROM {same}) JOIN terms a ON a.id = s JOIN terms b ON b.id = o
            WHERE {rank("b")} < {rank("a")} GROUP BY s
        """
        return self.db.temporary("lifecycle_alias", aliases) > 0


def _listed(ids: Collection[int]) -> str:
    return f"(SELECT unnest('{sorted(ids)}'::JSON::INTEGER[]) AS node)"


def _term(prefix: str, name: str) -> Term:
    return f"<{PREFIXES[prefix]}{name}>"


@cache
def _view(name: str) -> str:
    return (Path(__file__).with_name("views") / f"{name}.sql").read_text("utf-8")
