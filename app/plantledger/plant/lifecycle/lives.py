"""The periods, temporal wholes, life-cycle stages and installations of some individuals."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

from plantledger.plant.lifecycle.answers import Individual, Installation, Stage
from plantledger.plant.lifecycle.times import Span
from plantledger.relational.query_templates import TemplateRunner

_STAGES = """
    WITH record AS MATERIALIZED (
        SELECT s, a.o AS thing, b.o AS holder FROM {dm:hasInterest} a
        JOIN {dm:hasInterested} b USING (s)
        WHERE a.o IN $nodes
    )
    SELECT link.s, link.o, stage FROM {ompek:lifecycle_stage} link LEFT JOIN (
        SELECT thing, holder, o AS stage FROM record JOIN {ompek:classification} USING (s)
        WHERE o NOT IN (SELECT s FROM {MODEL})
    ) ON thing = link.s AND holder = link.o WHERE link.s IN $nodes
"""
_WHOLES = """
    SELECT o, s, true FROM {ompek:temporal_whole_part} WHERE o IN $nodes AND s <> o
    UNION ALL SELECT o, s, false FROM {ompek:participation} WHERE o IN $nodes
"""
_PERIODS = """
    SELECT node, beginning, ending, begin_min, end_min, end_max,
        node IN (FROM {dm:ActualIndividual} WHERE s IN (FROM {scope})), node IN (FROM {planned}),
        node IN (SELECT s FROM {pl:instant})
    FROM {period}
"""
_INSTALLATIONS = "FROM {installation}"

TEMPLATES = (_STAGES, _WHOLES, _PERIODS, _INSTALLATIONS)


class _Period(NamedTuple):
    beginning: int | None
    ending: int | None
    begin_min: datetime
    end_min: datetime
    end_max: datetime
    actual: bool
    planned: bool
    is_event: bool

    def meets(self, time: Span) -> bool:
        """A period includes its beginning but not its ending. A date is its first moment."""
        if self.is_event:
            return self.begin_min <= time.last and time.first <= self.end_max
        # What begins in June and ends "that year" is not over before it starts.
        end = self.end_max if self.ending is None or self.end_min < self.begin_min else self.end_min
        return max(self.begin_min, time.first) < end and self.begin_min <= time.last


class Lives:
    """Reads all this at once, for `nodes` and their temporal wholes. Terms are ids."""

    def __init__(self, runner: TemplateRunner, nodes: Collection[int]) -> None:
        self._stages = defaultdict(list)
        for node, holder, stage in runner.rows(_STAGES, nodes=nodes):
            self._stages[node].append((holder, stage))
        scope = {*nodes, *(holder for each in self._stages.values() for holder, _ in each)}
        self.wholes: defaultdict[int, set[int]] = defaultdict(set)
        for part, whole, is_temporal in runner.rows(_WHOLES, nodes=scope):
            scope.add(whole)
            if is_temporal:
                self.wholes[part].add(whole)
        runner.override("scope", scope)
        self._periods = {node: _Period(*period) for node, *period in runner.rows(_PERIODS)}
        self._installations = runner.rows(_INSTALLATIONS)

    def holds(self, node: int, time: Span) -> bool:
        return self._periods[node].meets(time)

    def is_planned(self, node: int) -> bool:
        return self._periods[node].planned

    def outermost(self, node: int) -> tuple[int, ...]:
        """The temporal wholes that are not temporal parts themselves."""
        parts = {whole for whole in self.wholes[node] if self.wholes[whole]}
        return tuple(self.wholes[node] - parts)

    def individual(self, node: int, time: Span | None = None) -> Individual[int]:
        """With a `time`, it has only the stages of that time."""
        period = self._periods[node]
        stages = (
            Stage(stage, by, *self._periods[holder][:2])
            for holder, stage in self._stages[node]
            if time is None or self.holds(holder, time)
            for by in self.outermost(holder) or [holder]
        )
        actual = period.actual and not period.planned
        return Individual(
            node, *period[:2], actual, period.planned, tuple(stages), self.outermost(node)
        )

    def installations(self, among: Collection[int]) -> list[Installation[int]]:
        return [
            Installation(node, tag, item, *self._periods[node][:2], self.is_planned(node))
            for node, tag, item in self._installations
            if node in among
        ]
