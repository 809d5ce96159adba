"""The reasoner's interface. It holds only the rules; all other state is in the ledger."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from plantledger.errors import LimitError, RuleError
from plantledger.findings import Contradiction
from plantledger.ledger import Database
from plantledger.rdf.terms import PL, Term, Triple
from plantledger.reasoner.explain.proofs import Proof
from plantledger.reasoner.explain.search import explain
from plantledger.reasoner.language import user_rules
from plantledger.reasoner.language.program import OWL_RL, Program
from plantledger.reasoner.language.rules import Function, InferenceRule
from plantledger.reasoner.materialize import contradictions, maintenance
from plantledger.reasoner.materialize.workspace import Workspace
from plantledger.settings import Settings


class Reasoner:
    """Keeps the closure of the given triples under `logic`, the `rule_files` and users' rules.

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
        """Derive the closure afresh, whatever it held before."""
        users = user_rules.adopt_given(db)
        work = self._workspace(db, users)
        try:
            maintenance.rebuild(work, commit)
        except (RuleError, LimitError) as error:
            # If the error names none of the users' rules, any of them may have fed the one it does.
            named = [rule for rule in users if f"rule {rule.name} " in error.message]
            error.culprits = tuple(rule.blamed(error.message) for rule in named or users)
            raise

    def close_by_reference(self, db: Database) -> list[Contradiction]:
        """Fill the empty closure using owlrl. It cannot be updated or explained afterwards."""
        from plantledger.reasoner.reference import owlrl_closure

        users = self._compiled(user_rules.adopt_given(db))
        others = Program.read(self._rule_files, self._functions).extended(users)
        return owlrl_closure.fill_facts(db, self._logic, others.rules)

    def update(self, db: Database, commit: int) -> None:
        """Apply what `commit` added and removed, at a cost in proportion to what changes."""
        before = after = user_rules.in_force(db)
        work = self._workspace(db, before)
        delta = maintenance.Delta(work, commit)
        if work.ids[PL.construct] in delta.properties:
            after = user_rules.adopt_given(db)
            work.use(self._compiled(after))
        new = self._compiled([rule for rule in after if rule not in before])
        dropped = self._compiled([rule for rule in before if rule not in after])
        maintenance.update(work, delta, new, dropped)

    def tidy(self, db: Database) -> None:
        """Sort the closure if due. Call it last: a sorted table has no statistics until commit."""
        self._workspace(db).tidy()

    def contradictions(
        self, db: Database, since: int | None = None, limit: int | None = None
    ) -> list[Contradiction]:
        """All of them, or those that rest on a fact added after the commit `since`."""
        return contradictions.find(self._workspace(db), since, limit)

    def count_contradictions(self, db: Database, since: int | None = None) -> int:
        return contradictions.count(self._workspace(db), since)

    def explain(self, db: Database, triple: Triple) -> Proof | None:
        """None if the triple does not hold."""
        return self.explain_all(db, [triple])[0]

    def explain_all(self, db: Database, triples: Sequence[Triple]) -> list[Proof | None]:
        """A proof for each triple. They share their queries, so many cost little more than one."""
        return explain(self._workspace(db, user_rules.in_force(db)), triples)

    def _workspace(self, db: Database, users: Sequence[user_rules.UserRule] = ()) -> Workspace:
        return Workspace(db, self._program, self._limit, self._compiled(users))

    def _compiled(self, rules: Sequence[user_rules.UserRule]) -> list[InferenceRule]:
        return user_rules.compiled(rules, self._functions)
