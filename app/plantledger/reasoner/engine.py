"""The reasoner's face. It holds only the rules; all else is in the ledger."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from plantledger.findings import Contradiction
from plantledger.ledger import Database
from plantledger.rdf.terms import PL, Term, Triple
from plantledger.reasoner.explain.proofs import Proof
from plantledger.reasoner.explain.search import explain
from plantledger.reasoner.language import user_rules
from plantledger.reasoner.language.program import OWL_RL, Program
from plantledger.reasoner.language.rules import Function, Rule
from plantledger.reasoner.materialize import contradictions, maintenance
from plantledger.reasoner.materialize.workspace import Workspace
from plantledger.settings import Settings


class Reasoner:
    """Keeps `facts` the closure of `given` under `logic`, the `rule_files` and users' rules.

    `functions` are those that rules may call, by IRI, beside the built-in ones.

    A ledger must be rebuilt once before it is updated, and again if the files change.
    """

    def __init__(
        self,
        rule_files: Sequence[Path],
        settings: Settings,
        logic: Path = OWL_RL,
        *,
        functions: Mapping[Term, Function] | None = None,
    ) -> None:
        self._functions = frozenset((functions or {}).items())
        self._program = Program.read([*rule_files, logic], self._functions)
        self._rule_files = rule_files
        self._logic = logic
        self._limit = settings.max_inferred

    def rebuild(self, db: Database, commit: int) -> None:
        """Derive the closure afresh, whatever `facts` held."""
        work = Workspace(db, self._program, self._limit, self._compiled(user_rules.adopt_given(db)))
        maintenance.rebuild(work, commit)

    def close_by_reference(self, db: Database) -> list[Contradiction]:
        """Fill the empty `facts` by owlrl. The ledger cannot be updated or explained after it."""
        from plantledger.reasoner.reference import owlrl_closure

        users = self._compiled(user_rules.adopt_given(db))
        others = Program.read(self._rule_files, self._functions).extended(users)
        return owlrl_closure.fill_facts(db, self._logic, others.rules)

    def update(self, db: Database, commit: int) -> None:
        """Follow what `commit` added and removed, at a cost in proportion to what changes."""
        before = after = user_rules.in_force(db)
        work = Workspace(db, self._program, self._limit, self._compiled(before))
        change = maintenance.Change(work, commit)
        if work.ids[PL.construct] in change.properties:
            after = user_rules.adopt_given(db)
            work.use(self._compiled(after))
        new = self._compiled([rule for rule in after if rule not in before])
        dropped = self._compiled([rule for rule in before if rule not in after])
        maintenance.update(work, change, new, dropped)

    def tidy(self, db: Database) -> None:
        """Make later updates quick. Do it last: until the commit, the planner has no statistics."""
        Workspace(db, self._program, self._limit).tidy()

    def contradictions(
        self, db: Database, since: int | None = None, limit: int | None = None
    ) -> list[Contradiction]:
        """All of them, or those that rest on a fact added after the commit `since`."""
        return contradictions.find(Workspace(db, self._program, self._limit), since, limit)

    def count_contradictions(self, db: Database, since: int | None = None) -> int:
        return contradictions.count(Workspace(db, self._program, self._limit), since)

    def explain(self, db: Database, triple: Triple) -> Proof | None:
        """None if the triple does not hold."""
        return self.explain_all(db, [triple])[0]

    def explain_all(self, db: Database, triples: Sequence[Triple]) -> list[Proof | None]:
        """Many proofs take few more passes over the ledger than one."""
        users = self._compiled(user_rules.in_force(db))
        return explain(Workspace(db, self._program, self._limit, users), triples)

    def _compiled(self, rules: list[user_rules.UserRule]) -> list[Rule]:
        return user_rules.compiled(rules, self._functions)
