"""The edits that correct a value, and that settle a disagreement by choosing a side."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from plantledger.errors import InputError
from plantledger.ledger import origins
from plantledger.ledger.origins import NewOrigin
from plantledger.plant.decisions import overriding
from plantledger.plant.decisions.renaming import moved
from plantledger.plant.shared_nodes import descriptions
from plantledger.rdf.terms import Term, Triple
from plantledger.readers import Corrected, Correction, ReadOptions, Source
from plantledger.relational import ASSERTED, Dataset, Graph, provenance, sql
from plantledger.relational.claims import DECISIONS, claims, stated, unclaimed
from plantledger.settings import Settings
from plantledger.store.resolving import Resolver
from plantledger.store.write.transaction import Transaction


@dataclass(frozen=True)
class Choice:
    """The side to `keep`: classes, a parent, a literal, or a quantity's record or value.

    `property` is an IRI, or `CLASS`, `PARENT` or `INSTALLATION` of `plant.decisions.overriding`.
    For the last, `thing` is the tag, and `drop` has the installations that lose.
    """

    thing: Term
    property: Term
    keep: tuple[Term, ...] = ()
    drop: tuple[Term, ...] = ()


@dataclass(frozen=True)
class Correcting:
    """Corrections in a sheet, or as they were typed. `reason` is for those that give none."""

    given: Source | Sequence[Correction]
    reason: str
    options: ReadOptions

    def __str__(self) -> str:
        if isinstance(self.given, Source):
            return f"correct from {self.given.name or self.given.path.name}"
        return "correct " + ", ".join(f"{each.thing} {each.property}" for each in self.given[:3])

    def apply(self, tx: Transaction, settings: Settings) -> None:
        from plantledger.readers import correcting  # Slow to import.

        graph, names = Graph(tx.db, ASSERTED), Resolver(tx.db)
        found, notes = correcting.read(
            self.given, self.reason, graph, names, self.options, settings
        )
        tx.notes += notes
        if isinstance(self.given, Source):
            tx.notes.append(f"read {len(found):,} correction(s)")
        _record(tx, found)


def settle(tx: Transaction, choices: Sequence[Choice], reason: str) -> None:
    """Each choice is a correction to what that side says now."""
    if not reason.strip():
        raise InputError("settling a disagreement needs a reason", hint="give one with -m")
    db, graph = tx.db, Graph(tx.db)
    subjects = overriding.subjects(graph, [(c.thing, c.property, c.drop) for c in choices])
    said = db.materialize(
        "said",
        f"""
        SELECT s, p, o FROM {ASSERTED}
        UNION ALL SELECT s, p, o FROM {claims()} WHERE overridden_by > 0
        """,
    )
    rows = db.rows(overriding.statements_of(graph.over(Dataset(str(said))), subjects))
    terms = graph.terms(id for _, *ids in rows for id in ids)
    offered: list[list[tuple[Term, Triple]]] = [[] for _ in choices]
    for index, value, s, p, o in rows:
        offered[index].append((terms[value], (terms[s], terms[p], terms[o])))
    _record(tx, [_kept(*pair, reason) for pair in zip(choices, offered, strict=True)])


def _kept(choice: Choice, offered: list[tuple[Term, Triple]], reason: str) -> Corrected:
    """`offered` has each triple that speaks to the matter, with the value that it gives."""
    names = {name for value, triple in offered for name in (value, triple[0])} - {choice.thing}
    is_installation = choice.property == overriding.INSTALLATION
    wanted = choice.drop if is_installation else choice.keep
    if not wanted or not names.issuperset(wanted) or bool(choice.drop) != is_installation:
        raise InputError(
            f"nobody says that of {choice.thing} and {choice.property}",
            hint="the disagreement may have been settled or revised meanwhile",
        )
    kept = (triple for value, triple in offered if {value, triple[0]} & {*choice.keep})
    triples = () if is_installation else tuple(kept)
    return Corrected(choice.thing, choice.property, triples, reason, nodes=choice.drop)


def _record(tx: Transaction, corrections: Sequence[Corrected]) -> None:
    if not corrections:
        return
    db = tx.db
    corrections = _under_stated_names(tx, corrections)
    new = [NewOrigin("correction", tx.commit, reason=each.reason) for each in corrections]
    numbered = list(zip(tx.claims.add_origins(new), corrections, strict=True))
    placed = [(id, each.sheet) for id, each in numbered if each.sheet]
    sheets = dict(zip(dict(placed), origins.add_sheets(db, placed), strict=True))
    ids = db.intern(
        term
        for each in corrections
        for terms in ((each.thing, each.property), each.nodes, *each.triples)
        for term in terms
    )
    origins.add_corrections(
        db,
        (
            (id, ids[each.thing], ids[each.property], ids.get(node, 0))
            for id, each in numbered
            for node in each.nodes or [""]
        ),
    )
    owners = sql.table(
        "owner, sheet, row, thing",
        ((id, sheets.get(id, 0), each.row, ids[each.thing]) for id, each in numbered),
    )
    listed = ((id, *map(ids.__getitem__, t)) for id, each in numbered for t in each.triples)
    triples = db.materialize("corrected", f"FROM {sql.table('owner, s, p, o', listed)}")
    # The units and numbers of a value must outlast the source that brought them.
    asserted = Graph(db, Dataset(ASSERTED.where("true", "s, p, o")))
    triples.append(descriptions(asserted, triples))
    origins.add_claims(
        db,
        f"""
        SELECT DISTINCT owner AS origin, sheet, row, coalesce(g, 0) AS g, s, p, o
        FROM {triples} JOIN {owners} USING (owner) LEFT JOIN (
            SELECT s AS thing, min(g) AS g FROM {ASSERTED}
            WHERE s IN (SELECT thing FROM {owners}) GROUP BY s
        ) USING (thing)
        """,
    )


def _under_stated_names(tx: Transaction, corrections: Sequence[Corrected]) -> Sequence[Corrected]:
    """A name that only a rename gave goes if that is reverted, and the correction should not."""
    db, graph = tx.db, Graph(tx.db)
    if not (names := provenance.merged(db)):
        return corrections
    among = sql.among("s", {*names, *names.values()})
    in_use = set(
        db.column(f"""
            SELECT s FROM {stated()} WHERE {among} AND origin NOT IN {DECISIONS}
            UNION SELECT s FROM {unclaimed()} WHERE {among}
        """)
    )
    terms = graph.terms({*names, *names.values()})
    former = {
        terms[new]: terms[old] for old, new in names.items() if old in in_use and new not in in_use
    }

    def restated(each: Corrected) -> Corrected:
        if not (old := former.get(each.thing)):
            return each
        back = partial(moved, old=each.thing, new=old)
        triples = tuple((back(s), p, back(o)) for s, p, o in each.triples)
        return replace(each, thing=old, triples=triples, nodes=tuple(map(back, each.nodes)))

    return list(map(restated, corrections))
