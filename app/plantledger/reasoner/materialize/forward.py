"""Forward chaining: draws every conclusion from new facts, by semi-naive evaluation."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate

from plantledger.ledger import TempTable
from plantledger.ledger.database import Row
from plantledger.rdf.terms import OWL
from plantledger.reasoner.language.rules import InferenceRule, Pattern
from plantledger.reasoner.materialize.join import Join
from plantledger.reasoner.materialize.limits import ConclusionBudget
from plantledger.reasoner.materialize.workspace import FEW, Workspace
from plantledger.relational import CLOSURE, TERMS, expressions
from plantledger.relational.sql import id_list, intersecting, union

# A transitive rule that skips its own conclusions repeats no work, but its paths grow by only one
# link a pass. So it does read its first `_DOUBLING` conclusions, which double the length of the
# paths each pass, and those of pass number `_STRIDE`, which add that many links at once.
_DOUBLING = 2_000
_STRIDE = 32

Sources = dict[int, str]


class ForwardChainer:
    """Remembers the last step that each rule has seen, and runs it when there are later facts."""

    def __init__(self, work: Workspace, commit: int) -> None:
        self._work = work
        self.commit = commit
        self._budget = ConclusionBudget(work.program, work.limit)
        self._seen = dict.fromkeys(work.program.inferences, work.step)
        self._steps_of: defaultdict[str, list[int]] = defaultdict(list)
        self._sizes: Counter[int] = Counter()
        self._derived = TempTable(work.db, "derived")
        # The facts that were stored last. All facts after the step `_newest_after` are among them.
        self._newest = TempTable(work.db, "newest")
        self._newest_after = work.step

    def add(self, rows: object, size: int) -> None:
        """Store about `size` given triples as facts."""
        step = self._work.step + 1
        self._store_new(f"(SELECT DISTINCT s, p, o, {step} AS step FROM {rows})", size, step, ())

    def apply(self, joins: Sequence[tuple[InferenceRule, Join]]) -> None:
        """Store the conclusions of some joins as facts."""
        if not joins:
            return
        work = self._work
        rules = dict.fromkeys(rule for rule, _ in joins)
        # A rule that walks a list uses up a step for each cell, so its steps must come last.
        order = sorted(rules, key=lambda rule: rule in work.program.walks)
        steps = {rule: step for step, rule in enumerate(order, work.step + 1)}
        selects = [self._conclusions(rule, join, steps[rule]) for rule, join in joins]
        if size := self._derived.fill(union(selects)).size:
            counts = work.db.rows(
                f"SELECT origin, p, count(*), max(step) FROM {self._derived} GROUP BY ALL"
            )
            productive = [rule for rule in rules if self._charge(rule, steps[rule], counts)]
            properties = {p for _, p, _, _ in counts}
            last = max(*steps.values(), *(step for *_, step in counts))
            self._store_new(self._storable(productive, size, properties), size, last, properties)

    def _conclusions(self, rule: InferenceRule, join: Join, step: int) -> str:
        """A query for `(s, p, o, step, origin)`. `origin` is the step that names the rule."""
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
        """Run the rules until nothing new follows."""
        while batch := self._next_batch():
            joins = [(rule, Join(self._work, rule, each)) for rule in batch for each in batch[rule]]
            self._seen.update(dict.fromkeys(batch, self._work.step))
            self.apply(joins)

    def _next_batch(self) -> dict[InferenceRule, list[Sources]]:
        """The first rule with unseen facts, and the others of its stage if the facts are few."""
        work = self._work
        for stage in work.program.stages:
            batch: dict[InferenceRule, list[Sources]] = {}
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

    def _unseen(self, rule: InferenceRule) -> int:
        work = self._work
        return sum(
            work.statistics.size(work.kinds(rule, each), self._seen[rule]) for each in rule.body
        )

    def _variants(self, rule: InferenceRule) -> Iterator[Sources]:
        """The semi-naive variants: one pattern reads the new facts, and those before it the old."""
        work, seen = self._work, self._seen[rule]
        skipped = [self._skipped(rule, pattern) for pattern in rule.body]
        tables = [work.table_for(pattern) for pattern in rule.body]
        sources = {n: _without(table, skipped[n]) for n, table in enumerate(tables)}
        for number, pattern in enumerate(rule.body):
            steps = work.statistics.steps(work.kinds(rule, pattern)) - skipped[number]
            if first := min((step for step in steps if step > seen), default=None):
                table = self._newest if first > self._newest_after else tables[number]
                yield sources | {number: _without(table, skipped[number], f"step >= {first}")}
                if first == min(steps):
                    return
                sources[number] = _without(tables[number], skipped[number], f"step <= {seen}")

    def _skipped(self, rule: InferenceRule, pattern: Pattern) -> set[int]:
        """The steps whose facts a pattern need not read, by its SKIP clause."""
        steps = {step for name in pattern.skips for step in self._steps_of[name]}
        if steps and rule.is_transitive:
            own = self._steps_of[rule.name]
            totals = zip(own, accumulate(self._sizes[step] for step in own), strict=True)
            steps -= {step for step, total in totals if total <= _DOUBLING}
            steps -= {*own[_STRIDE : _STRIDE + 1]}
        return steps

    def _charge(self, rule: InferenceRule, step: int, counts: Sequence[Row]) -> bool:
        """Count a rule's conclusions against its budget. False if it had none."""
        own = [(ways, p) for origin, p, ways, _ in counts if origin == step]
        if own:
            self._steps_of[rule.name].append(step)
            self._budget.spend(rule, sum(ways for ways, _ in own))
        if self._budget.left(rule) < 0:
            busiest = abs(max(own)[1])
            raise self._budget.error(rule, self._work.db.texts([busiest])[busiest])
        return bool(own)

    def _storable(
        self, rules: Sequence[InferenceRule], size: int, properties: Collection[int]
    ) -> str:
        """The conclusions, each once, without reflexive owl:sameAs and literal subjects."""
        table = f"(SELECT s, p, o, min(step) AS step FROM {self._derived} GROUP BY ALL)"
        if len(rules) == 1 and rules[0] not in self._work.program.walks:
            table = f"(SELECT DISTINCT s, p, o, step FROM {self._derived})"
        conditions = ["true"]
        if (same := self._work.ids.get(OWL.sameAs)) in properties:
            conditions.append(f"(p <> {same} OR s <> o)")
        if any(rule.may_have_literal_subject for rule in rules):
            subjects = f"SEMI JOIN {self._derived} ON id = s" if size <= FEW else ""
            literals = f"SELECT id FROM {TERMS} {subjects} WHERE {expressions.is_literal('text')}"
            conditions.append(f"(p < 0 OR s NOT IN ({literals}))")
        return f"(FROM {table} WHERE {' AND '.join(conditions)})"

    def _store_new(self, rows: str, size: int, last: int, properties: Collection[int]) -> None:
        """Store those rows that are new. Their steps run up to `last`."""
        work = self._work
        known = f"SELECT s, p, o FROM {work.table_with(properties) if properties else CLOSURE}"
        if size <= FEW:
            known += f" {intersecting('candidates')}"
        else:
            if size < work.closure_size() / 3:
                known += " SEMI JOIN candidates USING (s, p, o)"
            if properties:
                known += f" WHERE p IN {id_list(properties)}"
        fresh = f"WITH candidates AS {rows} FROM candidates ANTI JOIN ({known}) USING (s, p, o)"
        self._newest_after, work.step = work.step, last
        if self._newest.fill(fresh):
            for count in work.insert(self._newest, self.commit):
                self._sizes[count.step] += count.size


def _without(table: object, skipped: set[int], *conditions: str) -> str:
    wanted = [*conditions, f"step NOT IN {id_list(skipped)}"] if skipped else conditions
    return f"(FROM {table} WHERE {' AND '.join(wanted)})" if wanted else str(table)
