"""Maintains what is derived from the asserted quads: the model, the closure and the findings."""

import secrets
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from plantledger.errors import InputError
from plantledger.findings import Contradiction, FindingsChange, Report
from plantledger.ledger import MODEL, Database, Meta, skipped, stage_triples
from plantledger.ledger.file import drop_derived
from plantledger.model import Vocabulary, axioms, rule_files
from plantledger.plant import lifecycle
from plantledger.plant.auditing import audit
from plantledger.plant.origins import with_origins
from plantledger.rdf.terms import Term, Triple
from plantledger.reasoner import Proof, Reasoner
from plantledger.settings import Engine, Settings
from plantledger.sparql.execution import Supervisor
from plantledger.store.version import Version
from plantledger.store.write import vocabularies
from plantledger.store.write.unsatisfiable import with_reasons
from plantledger.validator import Validator
from plantledger.validator.validator import EXAMPLES
from plantledger.workers import Workers


class Engines:
    """The reasoner and the validator for one set of vocabularies."""

    def __init__(
        self,
        active: Sequence[Vocabulary],
        settings: Settings,
        workers: Workers,
        supervisor: Supervisor,
        code: str,
    ) -> None:
        self.active = active
        self.fingerprint = " ".join([code, *(each.name for each in active)])
        """Changes whenever the same quads could lead to other inferences or findings."""
        self._settings = settings
        self._workers = workers
        self._supervisor = supervisor

    @cached_property
    def reasoner(self) -> Reasoner:
        return Reasoner(rule_files(self.active), self._settings, functions=lifecycle.FUNCTIONS)

    @cached_property
    def validator(self) -> Validator:
        shapes = [file for each in self.active for file in each.shapes]
        return Validator(shapes, self._settings, self._workers, audit, self._supervisor)


class Derivation:
    """Its state is in the ledger's `meta` table, so that it rolls back with a transaction."""

    def __init__(
        self,
        settings: Settings,
        workers: Workers,
        supervisor: Supervisor,
        code: str = "",
    ) -> None:
        """`code` is from `fingerprint`. A ledger that is never opened again needs none."""
        self._code = code
        self._settings = settings
        self._workers = workers
        self._supervisor = supervisor
        self._engines: dict[str, Engines] = {}
        self._last_contradictions: tuple[Version | None, tuple[Contradiction, ...]] = None, ()

    def engines(self, db: Database) -> Engines:
        names = "" if self._settings.plain else db.meta(Meta.ACTIVE_VOCABULARIES) or ""
        if names not in self._engines:
            active = vocabularies.named(names.split())
            self._engines[names] = Engines(
                active, self._settings, self._workers, self._supervisor, self._code
            )
        return self._engines[names]

    def is_current(self, db: Database) -> bool:
        """False for a new store, and for one last written by other code or in plain mode."""
        return (
            self._settings.plain
            or db.meta(Meta.VALIDATOR_FINGERPRINT) == self.engines(db).fingerprint
        )

    def start_over(self, db: Database) -> None:
        """Drop all that was derived. A new epoch outdates caches and a remote index as well."""
        drop_derived(db)
        db.set_meta(Meta.EPOCH, secrets.token_hex(16))

    def infer(self, db: Database, commit: int) -> list[Vocabulary]:
        """Bring the model and the closure up to date, and return the vocabularies switched on."""
        if self._settings.plain:
            db.delete_meta(Meta.REASONER_FINGERPRINT, Meta.VALIDATOR_FINGERPRINT)
            return []
        before = engines = self.engines(db)
        inferred_with = db.meta(Meta.REASONER_FINGERPRINT)
        if inferred_with != engines.fingerprint or vocabularies.may_have_changed(
            db, commit, engines.active
        ):
            db.set_meta(
                Meta.ACTIVE_VOCABULARIES, " ".join(each.name for each in vocabularies.in_use(db))
            )
            engines = self.engines(db)
        if inferred_with == engines.fingerprint:
            engines.reasoner.update(db, commit)
        else:
            self._load_model(db, engines.active, commit)
            engines.reasoner.rebuild(db, commit)
            db.set_meta(Meta.REASONER_FINGERPRINT, engines.fingerprint)
        return [each for each in engines.active if each not in before.active]

    def validate(
        self, db: Database, commit: int, examples: int | None = EXAMPLES
    ) -> FindingsChange:
        engines = self.engines(db)
        if self._settings.plain:
            return FindingsChange()
        if self.is_current(db):
            change = engines.validator.update(db, commit, examples)
        else:
            db.set_meta(Meta.VALIDATOR_FINGERPRINT, engines.fingerprint)
            change = engines.validator.rebuild(db, commit, examples)
        introduced = with_reasons(change.introduced, engines.reasoner, db)
        return replace(change, introduced=with_origins(introduced, db))

    def tidy(self, db: Database) -> None:
        if not self._settings.plain:
            self.engines(db).reasoner.tidy(db)

    def explain(self, db: Database, triple: Triple) -> Proof | None:
        if self._settings.plain:
            raise InputError("nothing is inferred in plain mode", hint="unset PLANTLEDGER_PLAIN")
        return self.engines(db).reasoner.explain(db, triple)

    def findings(self, db: Database, focus: Term | None, examples: int | None) -> Report:
        if self._settings.plain:
            return Report()
        engines = self.engines(db)
        report = engines.validator.report(db, focus, examples=examples)
        report = with_reasons(report, engines.reasoner, db)
        found = self._contradictions(db)
        about = (c for c in found if not focus or any(focus in fact for fact in c.facts))
        report = with_origins(replace(report, contradictions=tuple(about)), db)
        return report if focus else _with_skipped(db, report)

    def check(self, db: Database, shapes: Sequence[Triple], infer: bool, engine: Engine) -> Report:
        validator, infer = self.engines(db).validator, infer and not self._settings.plain
        report = validator.check(db, shapes=shapes, infer=infer, engine=engine)
        if not self._settings.plain:
            report = with_reasons(report, self.engines(db).reasoner, db)
        report = _with_skipped(db, report)
        contradictions = self._contradictions(db) if infer else ()
        return with_origins(replace(report, contradictions=contradictions), db)

    def _contradictions(self, db: Database) -> tuple[Contradiction, ...]:
        """Remembered for a commit, since every page asks and finding them scans the store."""
        version, found = self._last_contradictions
        if version != (current := Version.of(db)):
            found = tuple(self.engines(db).reasoner.contradictions(db))
            self._last_contradictions = current, found
        return found

    def _load_model(self, db: Database, active: Sequence[Vocabulary], commit: int) -> None:
        staged = stage_triples(db, axioms(active))
        MODEL.remove(db, f"(FROM {MODEL.table} ANTI JOIN {staged} USING (s, p, o))", commit)
        MODEL.add(db, staged, commit)


def _with_skipped(db: Database, report: Report) -> Report:
    culprits = skipped.read(db)
    notes = (f"The {each.kind} {each.name} is skipped: {each.reason}." for each in culprits)
    names = tuple(f"the {each.kind} {each.name}" for each in culprits)
    return replace(report, notes=(*notes, *report.notes), skipped=names)
