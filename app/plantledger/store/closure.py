"""The closure of files with no store, worked out on a ledger in memory."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Literal, get_args

from plantledger import readers
from plantledger.errors import InputError
from plantledger.findings import Contradiction
from plantledger.ledger import MODEL, QUADS, Database, Ledger, stage_triples
from plantledger.model import Vocabulary, axioms, rule_files
from plantledger.plant import lifecycle
from plantledger.rdf.terms import Triple
from plantledger.readers import ReadOptions, Source
from plantledger.reasoner import OWL_RL, RDFS, Reasoner, mismatched_values, unused_axioms
from plantledger.relational import ASSERTED, CLOSURE, Dataset, Graph
from plantledger.relational.dictionary import decoded
from plantledger.relational.synonyms import names_of, with_synonyms
from plantledger.settings import Engine, Settings
from plantledger.store.prefixes import declare
from plantledger.store.write import vocabularies
from plantledger.store.write.transaction import Progress

RuleSet = Literal["iso15926", "owl-rl", "rdfs"]


class Closure:
    """The input, with the model if the rules are ISO 15926's, and all that follows."""

    def __init__(
        self,
        db: Database,
        triples: Dataset,
        notes: Sequence[str],
        contradictions: Callable[[], list[Contradiction]],
    ) -> None:
        self._db = db
        self._triples = triples
        self.notes = notes
        self.contradictions = contradictions

    def size(self) -> int:
        return self._db.count(f"SELECT count(*) FROM {self._triples}")

    def triples(self) -> Iterator[Triple]:
        return self._db.stream(f"SELECT s.text, p.text, o.text FROM {decoded(self._triples)}")

    def write(self, path: Path) -> None:
        """As N-Triples, sorted, so that two closures can be compared line by line."""
        line = "concat_ws(' ', s.text, p.text, o.text, '.')"
        self._db.write_lines(f"SELECT {line} FROM {decoded(self._triples)} ORDER BY ALL", path)


@contextmanager
def close_files(
    sources: Sequence[Source],
    options: ReadOptions,
    settings: Settings,
    *,
    rules: RuleSet = "iso15926",
    engine: Engine = "sql",
    progress: Progress | None = None,
) -> Iterator[Closure]:
    _check_choice("rule set", rules, get_args(RuleSet))
    _check_choice("engine", engine, get_args(Engine))
    with Ledger(memory=settings.ledger_memory) as ledger, ledger.snapshot() as db:
        staged = readers.stage(db, sources, options, settings, progress=progress)
        declare(db, staged.prefixes, 0)
        QUADS.fill(db, staged.quads, 0)
        staged.quads.drop()
        if progress:
            progress("Inferring", None)
        active = _add_model(db, settings) if rules == "iso15926" else []
        logic = RDFS if rules == "rdfs" else OWL_RL
        reasoner = Reasoner(rule_files(active), settings, logic, functions=lifecycle.FUNCTIONS)
        if engine == "sql":
            reasoner.rebuild(db, 0)
            contradictions: Callable[[], list[Contradiction]] = partial(reasoner.contradictions, db)
        else:
            contradictions = reasoner.close_by_reference(db).copy
        unused = unused_axioms(db, ASSERTED) + mismatched_values(db) if active else []
        triples = with_synonyms(Graph(db, CLOSURE), names_of(active))
        yield Closure(db, triples, [*staged.notes, *unused], contradictions)


def _check_choice(what: str, name: str, choices: Sequence[str]) -> None:
    if name not in choices:
        raise InputError(f"there is no {what} {name!r}", hint=f"choose from {', '.join(choices)}")


def _add_model(db: Database, settings: Settings) -> list[Vocabulary]:
    """Add the axioms of the vocabularies in use, and return those."""
    vocabularies.request(db, settings.vocabulary, 0)
    active = vocabularies.in_use(db)
    MODEL.add(db, stage_triples(db, axioms(active)), 0)
    return active
