"""The warning that a source has changed a value since the owner corrected it."""

from collections import defaultdict

from plantledger.findings import Finding, ValidationRule
from plantledger.ledger import Database
from plantledger.ledger.origins import CORRECTIONS, ORIGINS, REWRITES
from plantledger.plant.decisions.overriding import CLASS, PARENT
from plantledger.rdf.terms import PL, RDFS, SH, lexical
from plantledger.relational import GIVEN, Graph, labels, provenance, sql
from plantledger.relational.claims import QUAD, stated

_WORDS = {CLASS: "the class", PARENT: "the parent", RDFS.comment: "the description"}
RULE = ValidationRule(
    shape="<urn:plantledger:shapes:sources#changed-since-correction>",
    component=PL.LifecycleConstraintComponent,
    severity=SH.Warning,
    description="A source has changed a value since it was corrected. The correction still holds.",
    remedy="Correct it again to keep your value, or settle it for the source to take the new one.",
)


def disputes(db: Database) -> list[tuple[int, int, int, int, int, str | None]]:
    """Each `(thing, property, new value, correction's commit, source's origin, source)`."""
    rows = db.rows(f"""
        SELECT DISTINCT thing, property, disputed, own.commit, other.id, other.source
        FROM {REWRITES.table} JOIN {stated()} claim USING ({QUAD})
        JOIN {CORRECTIONS} correction ON correction.origin = overridden_by
        JOIN {ORIGINS} own ON own.id = overridden_by JOIN {ORIGINS} other ON other.id = claim.origin
        WHERE disputed > 0 ORDER BY ALL
    """)
    names = provenance.merged(db) if rows else {}
    return [(names.get(thing, thing), *rest) for thing, *rest in rows]


def audit(db: Database) -> dict[ValidationRule, list[Finding]]:
    if not db.value(f"SELECT EXISTS (FROM {CORRECTIONS})"):
        return {}
    if not (rows := disputes(db)):
        return {RULE: []}
    graph, ids = Graph(db, GIVEN), {id for row in rows for id in row[:3]}
    terms = graph.terms(ids)
    names = {id: lexical(terms[id]) for id in ids}
    names |= db.rows(f"SELECT id, text FROM {labels.labels(graph, sql.id_rows(ids))}")
    names |= {id: _WORDS[terms[id]] for id in ids if terms[id] in _WORDS}
    sayers = defaultdict(set)
    for thing, property_, value, commit, _, source in rows:
        sayers[thing, property_, value, commit].add(source or "a load with no source")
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
