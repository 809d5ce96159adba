"""Brings the closure up to date with one commit."""

from collections.abc import Mapping, Sequence

from plantledger.errors import RuleError
from plantledger.rdf.terms import abbreviate
from plantledger.reasoner.language.rules import Pattern, Rule
from plantledger.reasoner.materialize.forward import Forward
from plantledger.reasoner.materialize.join import Join, joins_towards, union
from plantledger.reasoner.materialize.limits import MOST_ROUNDS
from plantledger.reasoner.materialize.retraction import LOST, Retraction
from plantledger.reasoner.materialize.statistics import Census, Entry
from plantledger.reasoner.materialize.workspace import EVERYTHING, FEW, Workspace


class Change:
    """The given triples that a commit added and removed. One may stand on both sides."""

    def __init__(self, work: Workspace, commit: int) -> None:
        def stamped(prefix: str, column: str) -> str:
            rows = f"SELECT s, p, o FROM {prefix}{{}} WHERE {column} = {commit}"
            return union([rows.format("quads"), rows.format("model")])

        self.commit = commit
        self.added, self.removed = stamped("", "added"), stamped("past_", "removed")
        sides = [f"SELECT *, 1 AS side FROM {self.added}", f"SELECT *, 0 FROM {self.removed}"]
        entries = work.tally(union(sides), FEW, step="side")
        self.gains = [entry for entry in entries if entry.step]
        self.losses = [entry for entry in entries if not entry.step]
        self.properties = {p for _, (p, _), _ in entries}


def rebuild(work: Workspace, commit: int, *, also_lost: bool = False) -> None:
    """Derive everything afresh. A fact that held before keeps the commit that added it."""
    work.make_tables()
    tables = [EVERYTHING, LOST] if also_lost else [EVERYTHING]
    held = work.db.temporary(LOST, union([f"SELECT s, p, o, added FROM {each}" for each in tables]))
    homes = work.homes([Entry(0, kind, 0) for kind in work.census.kinds])
    work.clear()
    # What many commits inferred within the limit must not pass it all at once.
    work.limit += 10 * held
    forward = Forward(work, commit)
    forward.add("given", FEW + 1)
    given = work.step
    forward.apply([(rule, Join(work, rule)) for rule in work.program.inferences if not rule.body])
    forward.close()
    if held:
        _record_losses(work, commit, 0, {"facts": "true"} | homes)
    _heed_exceptions(work, commit, given)
    work.save()


def update(work: Workspace, change: Change, new: Sequence[Rule], dropped: Sequence[Rule]) -> None:
    """`new` and `dropped` are the users' rules that came and went since the last update."""
    start = work.step
    retraction = Retraction(work)
    unfounded = [Join(work, rule) for rule in dropped]
    if not retraction.run(change.removed if change.losses else None, unfounded):
        rebuild(work, change.commit, also_lost=bool(retraction.lost))
        return
    forward = Forward(work, change.commit)
    if change.gains:
        forward.add(change.added, sum(entry.size for entry in change.gains))
    forward.apply([*_recoveries(work, retraction), *((rule, Join(work, rule)) for rule in new)])
    forward.close()
    _record_losses(work, change.commit, start, work.homes(retraction.lost))
    _heed_exceptions(work, change.commit, start)
    work.save()


def _heed_exceptions(work: Workspace, commit: int, after: int) -> None:
    """Take back what was concluded before its exception, one of the facts after a step, held."""
    for _ in range(MOST_ROUNDS):
        stopped = [
            (rule, Join(work, rule, anchor=(pattern, recent), exceptions=False))
            for rule, pattern in _exceptions(work)
            if max(work.census.steps(work.kinds(rule, pattern)), default=0) > after
            for recent in [f"(FROM {work.home(pattern)} WHERE step > {after})"]
        ]
        retraction, after = Retraction(work, patient=True), work.step
        retraction.run(None, [join for _, join in stopped])
        if not retraction.lost:
            return
        forward = Forward(work, commit)
        forward.apply(_recoveries(work, retraction))
        forward.close()
        _record_losses(work, commit, after, work.homes(retraction.lost))
    rule, _ = stopped[0]
    raise RuleError(
        f"inference cannot settle: what the rule {rule.name} concludes leads to its own exception",
        hint=f"{abbreviate(rule.unless[0].p)} must not follow from what it stops",
    )


def _exceptions(work: Workspace) -> list[tuple[Rule, Pattern]]:
    rules = work.program.inferences
    return [(rule, pattern) for rule in rules for pattern in rule.unless if work.can_match(rule)]


def _recoveries(work: Workspace, retraction: Retraction) -> list[tuple[Rule, Join]]:
    """The matches that give a lost fact again, and those to which one was an exception."""
    if not retraction.lost:
        return []
    census = Census(retraction.lost)
    freed = (
        (rule, Join(work, rule, anchor=(pattern, LOST)))
        for rule, pattern in _exceptions(work)
        if census.has(work.kinds(rule, pattern))
    )
    return [*joins_towards(work, LOST, census, retraction.vicinity), *freed]


def _record_losses(work: Workspace, commit: int, after: int, homes: Mapping[str, str]) -> None:
    """Of the lost facts, those derived again since step `after` never went. The rest are past."""
    if "facts" in homes:
        again = f"(SELECT s, p, o FROM facts WHERE step > {after})"
        gone = f"(FROM {LOST} WHERE {homes['facts']}) ANTI JOIN {again} USING (s, p, o)"
        work.db.execute(f"INSERT INTO past_facts SELECT s, p, o, added, {commit} FROM {gone}")
    for table in homes:
        work.db.execute(f"""
            UPDATE {table} SET added = lost.added FROM {LOST} lost
            WHERE {table}.step > {after} AND lost.added <> {commit}
              AND {table}.s = lost.s AND {table}.p = lost.p AND {table}.o = lost.o
        """)
