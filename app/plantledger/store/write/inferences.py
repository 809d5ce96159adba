"""What a write did to the inferences and the contradictions."""

from collections import Counter
from collections.abc import Hashable, Sequence

from plantledger.findings import Contradiction
from plantledger.ledger import Database, Ledger
from plantledger.rdf.terms import is_blank
from plantledger.relational import ASSERTED, CLOSURE, MODEL, sql
from plantledger.relational.blank_nodes import signatures
from plantledger.store.write.derivation import Derivation

_SAMPLE = 20


def count_gained(db: Database, start: int, end: int) -> int:
    """The triples that are inferences at commit `end` and not at `start`.

    An inference is in the closure, is neither asserted nor an axiom, and does not follow from the
    empty store. The home page counts the same.
    """
    same = "USING (s, p, o)"
    stated = ASSERTED.gained(start, end).plus(MODEL.gained(start, end))
    unstated = ASSERTED.gained(end, start).plus(MODEL.gained(end, start))
    new = db.count(f"SELECT count(*) FROM {CLOSURE.gained(start, end)} ANTI JOIN {stated} {same}")
    # What is no longer stated may still follow.
    kept = db.materialize("kept", f"FROM {CLOSURE.at(end)} SEMI JOIN {unstated} {same}")
    if not kept:
        return new
    others = ASSERTED.at(end).plus(MODEL.at(end)).plus(CLOSURE.at(0))
    others_kept = f"(FROM {others} SEMI JOIN {kept} {same})"
    return new + db.count(f"SELECT count(*) FROM {kept} ANTI JOIN {others_kept} {same}")


def new_contradictions(
    db: Database, ledger: Ledger, derivation: Derivation
) -> tuple[int, Sequence[Contradiction]]:
    """How many the open transaction adds, and a sample. One that is only relabelled is not new."""
    before, reasoner = db.head(), derivation.engines(db).reasoner
    if not (count := reasoner.count_contradictions(db, since=before)):
        return 0, ()
    if not db.rows(f"FROM {ASSERTED.removed_by(before + 1)} LIMIT 1"):
        return count, reasoner.contradictions(db, since=before, limit=_SAMPLE)
    found = reasoner.contradictions(db, since=before)
    if any(is_blank(term) for each in found for fact in each.facts for term in fact):
        standing = set(reasoner.contradictions(db))
        with ledger.snapshot() as committed:
            former = derivation.engines(committed).reasoner.contradictions(committed)
            gone = [each for each in former if each not in standing]
            unmatched = Counter(_unlabelled(committed, gone))
        new = []
        for each, key in zip(found, _unlabelled(db, found), strict=True):
            unmatched[key] -= 1
            if unmatched[key] < 0:
                new.append(each)
        found = new
    return len(found), found[:_SAMPLE]


def _unlabelled(db: Database, found: Sequence[Contradiction]) -> list[Hashable]:
    """Each contradiction with signatures in the place of its blank nodes."""
    blanks = {term for each in found for fact in each.facts for term in fact if is_blank(term)}
    ids = db.lookup(blanks)
    nodes = f"FROM {sql.id_rows(ids.values())}"
    signed: dict[int, int] = dict(db.rows(f"FROM {signatures(ASSERTED, nodes)}"))
    names = {term: signed.get(id, term) for term, id in ids.items()}
    return [
        (each.rule, frozenset(tuple(names.get(t, t) for t in fact) for fact in each.facts))
        for each in found
    ]
