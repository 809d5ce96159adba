"""Draws every conclusion from new facts: semi-naive evaluation, a set at a time."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate

from plantledger.ledger.database import Row, among
from plantledger.rdf.terms import OWL
from plantledger.reasoner.language.rules import Pattern, Rule
from plantledger.reasoner.materialize.join import Join, union
from plantledger.reasoner.materialize.limits import Budget
from plantledger.reasoner.materialize.workspace import FEW, Workspace, listed
from plantledger.relational import expressions as sql

_DRAWN = "reasoner_drawn"
_FRESH = "reasoner_fresh"
# A transitive rule that skips its own conclusions repeats no work, and gains one link a pass. So
# it does look at its first few, which double the length each pass, and at those of one later pass,
# which give it strides of that length.
_DOUBLING = 2_000
_STRIDE = 32

Sources = dict[int, str]


class Forward:
    """Each rule has `seen` the facts up to some step, and is due when there are later ones."""

    def __init__(self, work: Workspace, commit: int) -> None:
        self._work = work
        self._commit = commit
        self._budget = Budget(work.program, work.limit)
        self._seen = dict.fromkeys(work.program.inferences, work.step)
        self._steps_of: defaultdict[str, list[int]] = defaultdict(list)
        self._sizes: Counter[int] = Counter()
        self._fresh_after = work.step

    def add(self, rows: str, size: int) -> None:
        """Take about `size` given triples as true."""
        step = self._work.step + 1
        self._keep(f"(SELECT DISTINCT s, p, o, {step} AS step FROM {rows})", size, step, ())

    def apply(self, joins: Sequence[tuple[Rule, Join]]) -> None:
        """Take what some joins conclude as true."""
        if not joins:
            return
        work = self._work
        rules = dict.fromkeys(rule for rule, _ in joins)
        # A walk takes a step for each link, so it comes after the steps of the others.
        order = sorted(rules, key=lambda rule: rule in work.program.walks)
        steps = {rule: step for step, rule in enumerate(order, work.step + 1)}
        selects = [self._conclusions(rule, join, steps[rule]) for rule, join in joins]
        if size := work.db.temporary(_DRAWN, union(selects)):
            counts = work.db.rows(
                f"SELECT origin, p, count(*), max(step) FROM {_DRAWN} GROUP BY ALL"
            )
            fruitful = [rule for rule in rules if self._charge(rule, steps[rule], counts)]
            properties = {p for _, p, _, _ in counts}
            last = max(*steps.values(), *(step for *_, step in counts))
            self._keep(self._storable(fruitful, size, properties), size, last, properties)

    def _conclusions(self, rule: Rule, join: Join, step: int) -> str:
        walked = self._work.program.walks.get(rule)
        limit = f"LIMIT {self._budget.left(rule) + 1}"
        if walked is None:
            return f"{join.conclusions(f'{step} AS step, {step} AS origin')} {limit}"
        first = join.conclusions(f"{step}::BIGINT")
        further = Join(self._work, rule, {walked: "walk"})
        return f"""
            WITH RECURSIVE walk(s, p, o, step) USING KEY (s, p, o, min(step))
            AS ({first} UNION {further.conclusions(f"t{walked}.step + 1")})
            SELECT *, {step} AS origin FROM walk {limit}
        """

    def close(self) -> None:
        while batch := self._next_batch():
            joins = [(rule, Join(self._work, rule, each)) for rule in batch for each in batch[rule]]
            self._seen.update(dict.fromkeys(batch, self._work.step))
            self.apply(joins)

    def _next_batch(self) -> dict[Rule, list[Sources]]:
        """The first rule that is due, and those of its stage too if there are few new facts."""
        work = self._work
        for stage in work.program.stages:
            batch: dict[Rule, list[Sources]] = {}
            for rule in stage:
                if self._seen[rule] == work.step:
                    continue
                if not (work.can_match(rule) and (variants := list(self._variants(rule)))):
                    self._seen[rule] = work.step
                elif self._unseen(rule) > FEW:
                    return batch or {rule: variants}
                else:
                    batch[rule] = variants
            if batch:
                return batch
        return {}

    def _unseen(self, rule: Rule) -> int:
        work = self._work
        return sum(work.census.size(work.kinds(rule, each), self._seen[rule]) for each in rule.body)

    def _variants(self, rule: Rule) -> Iterator[Sources]:
        """Each pattern in turn reads the new facts, while those before it read the old ones."""
        work, seen = self._work, self._seen[rule]
        skipped = [self._skipped(rule, pattern) for pattern in rule.body]
        homes = [work.home(pattern) for pattern in rule.body]
        sources = {n: _without(home, skipped[n]) for n, home in enumerate(homes)}
        for number, pattern in enumerate(rule.body):
            steps = work.census.steps(work.kinds(rule, pattern)) - skipped[number]
            if first := min((step for step in steps if step > seen), default=None):
                table = _FRESH if first > self._fresh_after else homes[number]
                yield sources | {number: _without(table, skipped[number], f"step >= {first}")}
                if first == min(steps):
                    return
                sources[number] = _without(homes[number], skipped[number], f"step <= {seen}")

    def _skipped(self, rule: Rule, pattern: Pattern) -> set[int]:
        steps = {step for name in pattern.skips for step in self._steps_of[name]}
        if steps and rule.is_transitive:
            own = self._steps_of[rule.name]
            totals = zip(own, accumulate(self._sizes[step] for step in own), strict=True)
            steps -= {step for step, total in totals if total <= _DOUBLING}
            steps -= {*own[_STRIDE : _STRIDE + 1]}
        return steps

    def _charge(self, rule: Rule, step: int, counts: Sequence[Row]) -> bool:
        """Charge a rule for what it drew. False if that was nothing."""
        own = [(ways, p) for origin, p, ways, _ in counts if origin == step]
        if own:
            self._steps_of[rule.name].append(step)
            self._budget.spend(rule, sum(ways for ways, _ in own))
        if self._budget.left(rule) < 0:
            busiest = abs(max(own)[1])
            raise self._budget.error(rule, self._work.db.texts([busiest])[busiest])
        return bool(own)

    def _storable(self, rules: Sequence[Rule], size: int, properties: Collection[int]) -> str:
        """What was drawn, each once, less reflexive owl:sameAs and facts about literals."""
        table = f"(SELECT s, p, o, min(step) AS step FROM {_DRAWN} GROUP BY ALL)"
        if len(rules) == 1 and rules[0] not in self._work.program.walks:
            table = f"(SELECT DISTINCT s, p, o, step FROM {_DRAWN})"
        conditions = ["true"]
        if (same := self._work.ids.get(OWL.sameAs)) in properties:
            conditions.append(f"(p <> {same} OR s <> o)")
        if any(rule.may_describe_a_literal for rule in rules):
            subjects = f"FROM terms SEMI JOIN {_DRAWN} ON id = s" if size <= FEW else "FROM terms"
            literals = f"SELECT id {subjects} WHERE {sql.is_literal('text')}"
            conditions.append(f"(p < 0 OR s NOT IN ({literals}))")
        return f"(FROM {table} WHERE {' AND '.join(conditions)})"

    def _keep(self, rows: str, size: int, last: int, properties: Collection[int]) -> None:
        """Store those rows that are new. Their steps run up to `last`."""
        work = self._work
        known = f"SELECT s, p, o FROM {work.home_of(properties) if properties else 'facts'}"
        if size <= FEW:
            known += f" {among('candidates')}"
        else:
            if size < work.db.count("SELECT count(*) FROM facts") / 3:
                known += " SEMI JOIN candidates USING (s, p, o)"
            if properties:
                known += f" WHERE p IN {listed(properties)}"
        fresh = f"WITH candidates AS {rows} FROM candidates ANTI JOIN ({known}) USING (s, p, o)"
        self._fresh_after, work.step = work.step, last
        if count := work.db.temporary(_FRESH, fresh):
            for entry in work.insert(_FRESH, count, self._commit):
                self._sizes[entry.step] += entry.size


def _without(table: str, skipped: set[int], *conditions: str) -> str:
    wanted = [*conditions, f"step NOT IN {listed(skipped)}"] if skipped else conditions
    return f"(FROM {table} WHERE {' AND '.join(wanted)})" if wanted else table
