"""Draws every conclusion from new facts: semi-naive evaluation, a set at a time."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from plantledger.ledger import expressions as sql
from plantledger.reasoner.join import Join, union
from plantledger.reasoner.limits import Budget
from plantledger.reasoner.rules import Pattern, Rule, is_variable
from plantledger.reasoner.workspace import EVERYTHING, FEW, Workspace, listed
from plantledger.terms import OWL

_DRAWN = "reasoner_drawn"
_FRESH = "reasoner_fresh"
# A rule that skips its own conclusions walks a chain one link a pass. It does look at those of
# this pass, which span as many links, and from then on takes strides of that length.
_STRIDE = 32

Sources = dict[int, str]


class Forward:
    """Each rule has `seen` the facts up to some step, and is due when there are later ones."""

    def __init__(self, work: Workspace, commit: int, limit: int) -> None:
        self._work = work
        self._commit = commit
        self._budget = Budget(work.program, limit)
        self._seen = dict.fromkeys(work.program.inferences, work.step)
        self._steps_of: defaultdict[str, list[int]] = defaultdict(list)
        self._sizes: dict[int, int] = {}
        self._fresh_after = work.step

    def add(self, rows: str, size: int) -> None:
        """Take about `size` triples as true."""
        step = self._work.step + 1
        self._keep(f"(SELECT DISTINCT s, p, o, {step}::BIGINT AS step FROM {rows})", size, step)

    def apply(self, joins: Sequence[tuple[Rule, Join]]) -> None:
        """Take what some joins conclude as true."""
        if not joins:
            return
        work = self._work
        rules = dict.fromkeys(rule for rule, _ in joins)
        steps = {rule: step for step, rule in enumerate(rules, work.step + 1)}
        selects = [
            f"{join.conclusions(f'{steps[rule]}::BIGINT AS step')} "
            f"LIMIT {self._budget.left(rule) + 1}"
            for rule, join in joins
        ]
        drawn = f"SELECT s, p, o, step, count(*) AS ways FROM {union(selects)} GROUP BY ALL"
        if size := work.db.temporary(_DRAWN, drawn):
            predicates = self._account(steps)
            self._keep(self._storable(list(rules)), size, max(steps.values()), predicates)

    def close(self) -> None:
        """Few facts go through all rules at once. Many go through one rule at a time, in order."""
        while due := self._due():
            since = min(self._seen[rule] for rule in due)
            if sum(size for step, size in self._sizes.items() if step > since) > FEW:
                due = dict([next(iter(due.items()))])
            joins = [(rule, Join(self._work, rule, each)) for rule in due for each in due[rule]]
            self._seen.update(dict.fromkeys(due, self._work.step))
            self.apply(joins)

    def _due(self) -> dict[Rule, list[Sources]]:
        due = {}
        for rule in self._seen:
            if self._work.can_match(rule) and (variants := list(self._variants(rule))):
                due[rule] = variants
            else:
                self._seen[rule] = self._work.step
        return due

    def _variants(self, rule: Rule) -> Iterator[Sources]:
        """Each pattern in turn reads the new facts, while those before it read the old ones."""
        work, seen = self._work, self._seen[rule]
        skipped = [self._skipped(rule, pattern) for pattern in rule.body]
        homes = [work.home(pattern) for pattern in rule.body]
        sources = {n: _without(home, skipped[n]) for n, home in enumerate(homes)}
        for number, pattern in enumerate(rule.body):
            steps = work.census.steps(work.kind(pattern))
            new = [
                step for step in steps[bisect_right(steps, seen) :] if step not in skipped[number]
            ]
            if new:
                table = _FRESH if new[0] > self._fresh_after else homes[number]
                yield sources | {number: _without(table, skipped[number], f"step >= {new[0]}")}
                if steps[0] > seen:
                    return
                sources[number] = _without(homes[number], skipped[number], f"step <= {seen}")

    def _skipped(self, rule: Rule, pattern: Pattern) -> set[int]:
        steps = {step for name in pattern.skips for step in self._steps_of[name]}
        return steps.difference(self._steps_of[rule.name][_STRIDE : _STRIDE + 1])

    def _account(self, steps: Mapping[Rule, int]) -> set[int]:
        """Charge the rules for what they drew, and give the properties of it."""
        db = self._work.db
        counts = db.rows(f"SELECT sum(ways), step, p FROM {_DRAWN} GROUP BY ALL")
        for rule, step in steps.items():
            if own := [(ways, p) for ways, at, p in counts if at == step]:
                self._steps_of[rule.name].append(step)
                self._budget.spend(rule, sum(ways for ways, _ in own))
                if self._budget.left(rule) < 0:
                    busiest = abs(max(own)[1])
                    raise self._budget.error(rule, db.texts([busiest])[busiest])
        return {p for _, _, p in counts}

    def _storable(self, rules: Sequence[Rule]) -> str:
        """What was drawn, each once, less reflexive owl:sameAs and facts about literals."""
        conditions = ["true"]
        if same := self._work.ids.get(OWL.sameAs):
            conditions.append(f"(p <> {same} OR s <> o)")
        if any(_may_describe_a_literal(rule) for rule in rules):
            literals = f"SELECT id FROM terms WHERE {sql.is_literal('text')}"
            subjects = f"SELECT s FROM {_DRAWN} WHERE p > 0"
            conditions.append(f"(p < 0 OR s NOT IN ({literals} AND id IN ({subjects})))")
        rows = f"FROM {_DRAWN} WHERE {' AND '.join(conditions)}"
        if len(rules) == 1:
            return f"(SELECT s, p, o, step {rows})"
        return f"(SELECT s, p, o, min(step) AS step {rows} GROUP BY ALL)"

    def _keep(self, rows: str, size: int, last: int, predicates: set[int] | None = None) -> None:
        """Store those rows that are new. Their steps run up to `last`."""
        work = self._work
        known = f"SELECT s, p, o FROM {EVERYTHING}"
        if size <= FEW:
            # Unlike an anti join, a semi join tells the scan which rows to look for.
            known += " SEMI JOIN candidates USING (s, p, o)"
        if predicates:
            known += f" WHERE p IN {listed(predicates)}"
        fresh = f"WITH candidates AS {rows} FROM candidates ANTI JOIN ({known}) USING (s, p, o)"
        self._fresh_after, work.step = work.step, last
        if work.db.temporary(_FRESH, fresh):
            for entry in work.insert(_FRESH, self._commit):
                self._sizes[entry.step] = self._sizes.get(entry.step, 0) + entry.size


def _without(table: str, skipped: set[int], *conditions: str) -> str:
    wanted = [*conditions, f"step NOT IN {listed(skipped)}"] if skipped else conditions
    return f"(FROM {table} WHERE {' AND '.join(wanted)})" if wanted else table


def _may_describe_a_literal(rule: Rule) -> bool:
    head = rule.head
    return bool(head and not head.lemma and is_variable(head.s) and head.s not in rule.resources)
