"""Brings the closure up to date with one commit."""

from collections.abc import Sequence

from plantledger.reasoner.census import Census
from plantledger.reasoner.forward import Forward
from plantledger.reasoner.join import Join, joins_towards, union
from plantledger.reasoner.retraction import LOST, Retraction
from plantledger.reasoner.rules import Rule
from plantledger.reasoner.workspace import COLUMNS, FEW, Workspace
from plantledger.terms import Term

# Past these, a retraction has spread so far that starting again is quicker.
_MOST_WAVES = 40
_LARGEST_SHARE = 0.1


class Change:
    """The given triples that a commit added and removed. One may stand on both sides."""

    def __init__(self, work: Workspace, commit: int) -> None:
        def stamped(prefix: str, column: str) -> str:
            rows = f"SELECT s, p, o FROM {prefix}{{}} WHERE {column} = {commit}"
            return union([rows.format("quads"), rows.format("model")])

        self.commit = commit
        self.added, self.removed = stamped("", "added"), stamped("past_", "removed")
        sides = [f"SELECT *, 1 AS side FROM {self.added}", f"SELECT *, 0 FROM {self.removed}"]
        entries = work.tally(union(sides), step="side")
        self.gains = [entry for entry in entries if entry.step]
        self.losses = [entry for entry in entries if not entry.step]
        self._ids = work.ids

    def touches(self, predicate: Term) -> bool:
        return any(p == self._ids[predicate] for _, (p, _), _ in self.gains + self.losses)


def rebuild(work: Workspace, commit: int, limit: int, *, also_lost: bool = False) -> None:
    """Derive everything afresh. A fact that held before keeps the commit that added it."""
    db = work.db
    before = "SELECT s, p, o, added FROM facts"
    held = db.temporary(
        LOST, f"{before} UNION ALL SELECT s, p, o, added FROM {LOST}" if also_lost else before
    )
    work.clear()
    # What many commits inferred within the limit must not pass it now, all at once.
    forward = Forward(work, commit, limit + 10 * held)
    forward.add("given", FEW + 1)
    forward.apply([(rule, Join(work, rule)) for rule in work.program.inferences if not rule.body])
    forward.close()
    if held:
        _record_losses(work, commit, after=0)
    work.save()


def update(
    work: Workspace, change: Change, limit: int, new: Sequence[Rule], dropped: Sequence[Rule]
) -> None:
    """`new` and `dropped` are the users' rules that came and went since the last update."""
    commit, gains, losses = change.commit, change.gains, change.losses
    start = work.step
    # A retraction must know of an exception that this commit adds.
    exceptions = {work.kind(pattern) for rule in work.program.rules for pattern in rule.unless}
    work.expect(kind for _, kind, _ in gains if (kind[0], 0) in exceptions or kind in exceptions)

    retraction = Retraction(work)
    blocked = _excepted(work, change.added, Census(gains), exceptions=False)
    unfounded = [Join(work, rule) for rule in dropped] + [join for _, join in blocked]
    if not _retract(work, retraction, [change.removed] if losses else [], unfounded):
        rebuild(work, commit, limit, also_lost=bool(retraction.lost))
        return

    forward = Forward(work, commit, limit)
    if gains:
        forward.add(change.added, sum(entry.size for entry in gains))
    forward.apply(
        [
            *joins_towards(work, LOST, Census(retraction.lost)),
            *_excepted(work, change.removed, Census(losses), exceptions=True),
            *((rule, Join(work, rule)) for rule in new),
        ]
    )
    forward.close()
    if retraction.lost:
        _record_losses(work, commit, after=start)
    work.save()


def _retract(work: Workspace, retraction: Retraction, rows: list[str], joins: list[Join]) -> bool:
    """False if it gave up."""
    doubted = retraction.doubt(rows, joins)
    for _ in range(_MOST_WAVES):
        if not doubted:
            return True
        if doubted > 10 * FEW and doubted > _LARGEST_SHARE * work.db.count(
            "SELECT count(*) FROM facts"
        ):
            break
        doubted = retraction.settle()
    return False


def _excepted(
    work: Workspace, rows: str, census: Census, *, exceptions: bool
) -> list[tuple[Rule, Join]]:
    """The matches for which one of some given triples is, or was, an exception."""
    return [
        (rule, Join(work, rule, anchor=(pattern, rows), exceptions=exceptions))
        for rule in work.program.inferences
        for pattern in rule.unless
        if work.kind(pattern) in census and work.can_match(rule)
    ]


def _record_losses(work: Workspace, commit: int, after: int) -> None:
    """Of the lost facts, those derived again since step `after` never went. The rest are past."""
    again = f"(SELECT {COLUMNS} FROM facts WHERE step > {after})"
    work.db.execute(f"""
        INSERT INTO past_facts SELECT s, p, o, added, {commit}
        FROM (FROM {LOST} WHERE {work.is_public()}) ANTI JOIN {again} USING (s, p, o)
    """)
    for table in work.tables:
        work.db.execute(f"""
            UPDATE {table} SET added = lost.added FROM {LOST} lost
            WHERE {table}.step > {after} AND lost.added <> {commit}
              AND {table}.s = lost.s AND {table}.p = lost.p AND {table}.o = lost.o
        """)
