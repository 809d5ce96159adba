"""The warning that a source has changed a value since the owner corrected it."""

from collections import defaultdict
from typing import NamedTuple

from plantledger.findings import Finding, ValidationRule
from plantledger.ledger import Database
from plantledger.ledger.origins import CORRECTIONS, ORIGINS, REWRITES, SHEETS
from plantledger.plant.decisions.overriding import CLASS, PARENT
from plantledger.plant.disagreements import Disagreement, Side
from plantledger.rdf.terms import PL, RDFS, SH, Term, lexical
from plantledger.relational import GIVEN, Graph, labels, provenance, sql
from plantledger.relational.claims import QUAD, stated
from plantledger.relational.provenance import Origin

_WORDS = {CLASS: "the class", PARENT: "the parent", RDFS.comment: "the description"}
RULE = ValidationRule(
    shape="<urn:plantledger:shapes:sources#changed-since-correction>",
    component=PL.LifecycleConstraintComponent,
    severity=SH.Warning,
    description="A source has changed a value since it was corrected. The correction still holds.",
    remedy="Correct it again to keep your value, or settle it for the source to take the new one.",
)


class _Dispute(NamedTuple):
    """The new `value` that an origin gives, where the owner's is of `commit`. Terms are ids."""

    thing: int
    property: int
    value: int
    commit: int
    origin: Origin


def audit(db: Database) -> dict[ValidationRule, list[Finding]]:
    if not db.value(f"SELECT EXISTS (FROM {CORRECTIONS})"):
        return {}
    if not (found := _disputes(db)):
        return {RULE: []}
    graph, ids = Graph(db, GIVEN), {id for each in found for id in each[:3]}
    terms = graph.terms(ids)
    names = {id: lexical(terms[id]) for id in ids}
    names |= db.rows(f"SELECT id, text FROM {labels.labels(graph, sql.id_rows(ids))}")
    names |= {id: _WORDS[terms[id]] for id in ids if terms[id] in _WORDS}
    sayers = defaultdict(set)
    for thing, property_, value, commit, origin in found:
        sayers[thing, property_, value, commit].add(origin.source or f"commit {origin.commit}")
    return {
        RULE: [
            Finding(
                RULE,
                terms[thing],
                terms[value],
                terms[property_],
                f"{' and '.join(sorted(who))} gives {names[value]} for {names[property_]}, "
                f"which commit {commit} corrected",
            )
            for (thing, property_, value, commit), who in sayers.items()
        ]
    }


def as_disagreements(db: Database) -> list[Disagreement]:
    """Each has a side for every row that gives something new, but none for the owner."""
    found = _disputes(db)
    terms = Graph(db).terms(id for each in found for id in each[:3])
    rows: dict[tuple[Term, Term], dict[Origin, list[Term]]] = defaultdict(lambda: defaultdict(list))
    for each in found:
        rows[terms[each.thing], terms[each.property]][each.origin].append(terms[each.value])
    return [
        Disagreement(*matter, "value", tuple(Side(tuple(v), "", (o,)) for o, v in sides.items()))
        for matter, sides in rows.items()
    ]


def _disputes(db: Database) -> list[_Dispute]:
    rows = db.rows(f"""
        SELECT DISTINCT thing, property, disputed, own.commit,
               other.kind, other.commit, other.source, other.revision, file, name, row
        FROM {REWRITES.table} JOIN {stated()} claim USING ({QUAD})
        JOIN {CORRECTIONS} correction ON correction.origin = overridden_by
        JOIN {ORIGINS} own ON own.id = overridden_by JOIN {ORIGINS} other ON other.id = claim.origin
        LEFT JOIN {SHEETS} ON {SHEETS}.id = sheet WHERE disputed > 0 ORDER BY ALL
    """)
    names = provenance.merged(db) if rows else {}
    return [
        _Dispute(names.get(thing) or thing, property_, value, commit, Origin(*origin))
        for thing, property_, value, commit, *origin in rows
    ]
