"""Brings the closure up to date with one commit, from scratch or by delete and rederive."""

from collections.abc import Iterator, Mapping, Sequence

from plantledger.errors import RuleError
from plantledger.ledger import Database, TempTable, fact_tables
from plantledger.rdf.terms import abbreviate
from plantledger.reasoner.language.rules import InferenceRule
from plantledger.reasoner.materialize.exceptions import touched_exceptions
from plantledger.reasoner.materialize.forward import ForwardChainer
from plantledger.reasoner.materialize.join import Anchor, Join, joins_concluding
from plantledger.reasoner.materialize.limits import MOST_ROUNDS
from plantledger.reasoner.materialize.retraction import Retraction
from plantledger.reasoner.materialize.statistics import ANY_FACT, KindCount, PredicateStatistics
from plantledger.reasoner.materialize.workspace import AXIOMS, EVERYTHING, FEW, HIDDEN, Workspace
from plantledger.relational import ASSERTED, CLOSURE, GIVEN, MODEL, Dataset
from plantledger.relational.sql import union


class Delta:
    """The given triples that a commit added and removed. One may stand on both sides."""

    def __init__(self, work: Workspace, commit: int) -> None:
        self.commit = commit
        datasets = ASSERTED, MODEL
        self.added = union(each.where(f"added = {commit}", "s, p, o") for each in datasets)
        self.removed = union(f"SELECT s, p, o FROM {each.removed_by(commit)}" for each in datasets)
        sides = [f"SELECT *, 1 AS side FROM {self.added}", f"SELECT *, 0 FROM {self.removed}"]
        counts = work.count_kinds(union(sides), FEW, step="side")
        self.gains = [count for count in counts if count.step]
        self.losses = [count for count in counts if not count.step]
        self.properties = {p for _, (p, _), _ in counts}


def rebuild(work: Workspace, commit: int, deleted: TempTable | None = None) -> None:
    """Derive everything afresh. A fact that held before keeps the commit that added it.

    `deleted` has the facts that an abandoned retraction has already taken out.
    """
    for table in (AXIOMS, HIDDEN):
        fact_tables.create(work.db, table)
    sources = [EVERYTHING, deleted] if deleted else [EVERYTHING]
    held = work.db.materialize("held", union(f"SELECT s, p, o, added FROM {s}" for s in sources))
    tables = work.partition([KindCount(0, kind, 0) for kind in work.statistics.kinds])
    work.clear()
    # The limit is for one commit, and this repeats the work of all earlier ones.
    work.limit += 10 * held.size
    forward = ForwardChainer(work, commit)
    forward.add(GIVEN, FEW + 1)
    given = work.step
    forward.apply([(rule, Join(work, rule)) for rule in work.program.inferences if not rule.body])
    forward.close()
    if held:
        _record_history(work.db, held, {CLOSURE: "true", **tables}, commit, 0)
    _apply_exceptions(work, commit, given)
    work.save()


def update(
    work: Workspace, delta: Delta, new: Sequence[InferenceRule], dropped: Sequence[InferenceRule]
) -> None:
    """`new` and `dropped` are the users' rules that came and went since the last update."""
    start = work.step
    retraction = Retraction(work)
    of_dropped_rules = [Join(work, rule) for rule in dropped]
    if not retraction.run(delta.removed if delta.losses else None, of_dropped_rules):
        rebuild(work, delta.commit, retraction.deleted)
        return
    forward = ForwardChainer(work, delta.commit)
    if delta.gains:
        forward.add(delta.added, sum(count.size for count in delta.gains))
    _rederive(work, forward, retraction, start, new)
    _apply_exceptions(work, delta.commit, start)
    work.save()


def _apply_exceptions(work: Workspace, commit: int, after: int) -> None:
    """Retract the conclusions whose UNLESS pattern matches a fact derived after a step."""
    for _ in range(MOST_ROUNDS):
        blocked = [
            (rule, Join(work, rule, anchor=anchor, exceptions=False))
            for rule, anchor in _recent_exceptions(work, after)
        ]
        retraction, after = Retraction(work, may_give_up=False), work.step
        retraction.run(None, [join for _, join in blocked])
        if not retraction.deleted:
            return
        _rederive(work, ForwardChainer(work, commit), retraction, after)
    rule, _ = blocked[0]
    raise RuleError(
        f"inference cannot settle: what the rule {rule.name} concludes leads to its own exception",
        hint=f"{abbreviate(rule.unless[0].p)} must not follow from what it stops",
    )


def _recent_exceptions(work: Workspace, step: int) -> Iterator[tuple[InferenceRule, Anchor]]:
    """Each UNLESS pattern that facts derived after a step may match, with those facts."""
    recent: str | TempTable = EVERYTHING.where(f"step > {step}")
    touched = touched_exceptions(
        work, recent, lambda kinds: max(work.statistics.steps(kinds), default=0) > step
    )
    for rule, pattern in touched:
        size = work.statistics.size(work.kinds(rule, pattern), step)
        if size > FEW or work.statistics.size({ANY_FACT}, step) > FEW:
            yield rule, Anchor(pattern, work.table_for(pattern).where(f"step > {step}"), size)
            continue
        if isinstance(recent, str):
            # Only of a table does the planner know that it is small, and start the join there.
            recent = work.db.materialize("recent", f"FROM {recent}")
        yield rule, Anchor(pattern, recent, size)


def _rederive(
    work: Workspace,
    forward: ForwardChainer,
    retraction: Retraction,
    after: int,
    new: Sequence[InferenceRule] = (),
) -> None:
    """Derive the deleted facts that still follow, and what they were blocking by UNLESS."""
    deleted, statistics = retraction.deleted, PredicateStatistics(retraction.counts)
    joins: list[tuple[InferenceRule, Join]] = []
    if deleted:
        joins += joins_concluding(work, deleted, statistics, retraction.neighbourhood)
        for rule, pattern in touched_exceptions(work, deleted, statistics.has):
            anchor = Anchor(pattern, deleted, statistics.size(work.kinds(rule, pattern)))
            joins.append((rule, Join(work, rule, anchor=anchor)))
    forward.apply([*joins, *((rule, Join(work, rule)) for rule in new)])
    forward.close()
    _record_history(work.db, deleted, work.partition(retraction.counts), forward.commit, after)


def _record_history(
    db: Database, deleted: TempTable, tables: Mapping[Dataset, str], commit: int, after: int
) -> None:
    """Deleted facts that were rederived after a step count as never removed. The rest are past."""
    if CLOSURE in tables:
        fact_tables.move_to_past(db, f"(FROM {deleted} WHERE {tables[CLOSURE]})", after, commit)
    for table in tables:
        fact_tables.restore_added(db, table, deleted, after, commit)
