"""Which instances of ISO 15926-7 templates our rules cover."""

import re
from collections.abc import Sequence
from functools import cache

import pyoxigraph as ox

from plantledger import model
from plantledger.rdf.terms import OWL, PL, PREFIXES, RDF, RDFS, Term
from plantledger.relational import ASSERTED, TERMS, Graph, sql

# The namespaces of template libraries. Only the first has rules.
NAMESPACES = (
    PREFIXES["tpl"],
    "http://tpl.rdlfacade.org/data#",
    "http://data.15926.org/tpl/",
    "http://standards.iso.org/iso/ts/15926/-8/ed-1/tech/reference-data/templates#",
    "http://standards.iso.org/iso/15926/tpl#",
)

# These classify the definitions of templates and of roles, which are no instances.
_FAMILY = re.compile(r"Template(For\w+|Role)?>$")


@cache
def covered() -> frozenset[Term]:
    """The templates from which a rule derives a fact, by both their named and numbered IRIs."""
    paths = model.vocabularies()["templates"].ontology
    axioms = [tuple(map(str, quad.triple)) for path in paths for quad in ox.parse(path=path)]
    named = {o for _, p, o in axioms if p in (PL.statedBy, PL.statedIfYesBy)}
    return frozenset(named.union(s for s, p, o in axioms if p == RDFS.subClassOf and o in named))


def uncovered(staged: Graph, used: Sequence[Term]) -> list[tuple[Term, int]]:
    """How many staged instances each template without rules has, the most first.

    An instance has one of the `used` terms of a template namespace as its class or as a role.
    """
    terms = [term for term in used if term.startswith(NAMESPACES, 1) and not _FAMILY.search(term)]
    if not terms:
        return []
    known = staged.over(ASSERTED.plus(staged.dataset))
    is_template = staged.among("o", terms)
    return staged.db.rows(f"""
        WITH RECURSIVE covered(id) AS (
            FROM {sql.id_rows(staged.ids(covered()))}
            UNION SELECT s FROM {known.pairs(RDFS.subClassOf)} JOIN covered ON o = id
        ), typed AS (
            FROM {staged.pairs(RDF.type)}
            WHERE NOT {staged.among("o", [OWL.Thing, OWL.NamedIndividual])}
        ), instances AS (
            SELECT s FROM typed WHERE {is_template}
            UNION FROM {staged.pattern("s", p=terms)}
            EXCEPT SELECT s FROM typed JOIN covered ON o = id
        )
        SELECT template, count(*) AS number FROM (
            SELECT arg_min(text, (NOT {is_template}, text)) AS template
            FROM typed SEMI JOIN instances USING (s) JOIN {TERMS} ON id = o GROUP BY s
        ) GROUP BY template ORDER BY number DESC, template
    """)
