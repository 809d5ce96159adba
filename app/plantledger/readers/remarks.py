"""Warnings about RDF that parsed: unknown Part 2 terms, missing imports, unknown templates."""

import difflib
import re
from collections.abc import Iterator, Sequence
from functools import cache

from plantledger import model
from plantledger.ledger import Database, TempTable, sql_text
from plantledger.rdf.terms import OWL, PREFIXES, Term, abbreviate, lexical
from plantledger.readers import near_misses, templates
from plantledger.relational import ASSERTED, TERMS, Dataset, Graph, synonyms

_MOST_LISTED = 12


def about_staged(db: Database, quads: TempTable) -> Iterator[str]:
    """The warnings. One scan of the dictionary shows which checks are needed, usually none."""
    namespaces = (*_model_namespaces(), *templates.NAMESPACES, lexical(OWL.imports))
    starts = "^<(" + "|".join(map(re.escape, namespaces)) + ")"
    used = db.column(f"""
        SELECT text FROM {TERMS} WHERE regexp_matches(text, {sql_text(starts)})
        AND id IN (SELECT unnest([s, p, o]) FROM {quads}) ORDER BY text
    """)
    staged = Graph(db, Dataset(str(quads)))
    yield from _unknown_terms(used)
    yield from near_misses.notes(db, quads)
    if OWL.imports in used:
        yield from _missing_imports(staged)
    if counts := templates.uncovered(staged, used):
        listed = [f"{abbreviate(term)} ({count})" for term, count in counts[:_MOST_LISTED]]
        listed += [f"{len(counts) - _MOST_LISTED} more"] * (len(counts) > _MOST_LISTED)
        yield (
            f"{sum(count for _, count in counts):,} template instance(s) are not covered by rules, "
            f"and yield no Part 2 facts: {', '.join(listed)}"
        )


def _unknown_terms(used: Sequence[Term]) -> Iterator[str]:
    unknown = [
        (term, namespace, name)
        for term in used
        for namespace in _model_namespaces()
        if term.startswith(namespace, 1)
        and (name := term[len(namespace) + 1 : -1])
        and name not in _names(namespace)
    ]
    for term, namespace, name in unknown:
        by_case = {known.lower().replace("_", ""): known for known in sorted(_names(namespace))}
        [near] = difflib.get_close_matches(name.lower().replace("_", ""), by_case, 1, 0)
        nearest = abbreviate(f"<{namespace}{by_case[near]}>")
        yield f"ISO 15926-2 has no term {abbreviate(term)}; the nearest is {nearest}"


def _missing_imports(staged: Graph) -> Iterator[str]:
    known = staged.over(ASSERTED.plus(staged.dataset))
    present = known.select(
        f"{known.members(OWL.Ontology)} UNION {known.pattern('o', p=[OWL.versionIRI])}"
    )
    stems = {lexical(ontology).rstrip("#/") for (ontology,) in present}
    wanted = {o for _, _, o in staged.match(p=[OWL.imports]) if not model.imported_file(o)}
    missing = sorted(each for each in wanted if lexical(each).rstrip("#/") not in stems)
    if missing:
        yield f"imported with owl:imports, not loaded, and not fetched: {', '.join(missing)}"


def _model_namespaces() -> tuple[str, ...]:
    return PREFIXES["dm"], *model.aligned_namespaces()


@cache
def _names(namespace: str) -> frozenset[str]:
    if namespace in model.aligned_namespaces():
        terms = synonyms.names_in([namespace])
    else:
        terms = {s for s, _, _ in model.read_triples(model.SHIPPED / "ontology" / "dm.ttl")}
    return frozenset(
        term[len(namespace) + 1 : -1] for term in terms if term.startswith(namespace, 1)
    )
