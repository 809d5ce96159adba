"""Turns a preference for one source into a choice for each disagreement that it is in."""

from collections.abc import Callable
from dataclasses import dataclass

from plantledger.errors import NotFoundError
from plantledger.ledger import Database, catalog
from plantledger.ledger.origins import SHEETS
from plantledger.plant.decisions import disputes, overriding
from plantledger.plant.disagreements import Disagreement, disagreements
from plantledger.rdf.terms import RDFS
from plantledger.relational import provenance
from plantledger.relational.provenance import Origin
from plantledger.store.resolving import Resolver
from plantledger.store.sources.deciding import Choice
from plantledger.store.sources.resemblance import base_name
from plantledger.store.sources.revisions import source_name
from plantledger.store.write.transaction import Transaction

_WORDS = {
    "class": overriding.CLASS,
    "parent": overriding.PARENT,
    "description": RDFS.comment,
}


@dataclass(frozen=True)
class Preference:
    """`source` may also be a file's name. `thing` and `property`, as typed, narrow it."""

    source: str
    thing: str | None = None
    property: str | None = None

    def choices(self, tx: Transaction) -> list[Choice]:
        is_preferred = self._test(tx.db)
        choices, undecided = [], 0
        for each in self._open(tx.db):
            ours = [side for side in each.sides if any(map(is_preferred, side.origins))]
            if len(ours) == 1:
                others = (v for side in each.sides if side is not ours[0] for v in side.values)
                losers = tuple(others) if each.property == overriding.INSTALLATION else ()
                choices.append(Choice(each.thing, each.property, ours[0].values, losers))
            undecided += len(ours) > 1
        if undecided:
            tx.notes.append(
                f"{undecided:,} disagreement(s) stay, since “{self.source}” is on both sides; "
                "mend its file, or correct the value"
            )
        tx.notes.append(f"settled {len(choices):,} disagreement(s) for “{self.source}”")
        return choices

    def _open(self, db: Database) -> list[Disagreement]:
        """Those between sources, and those between a source and a correction."""
        found, resolver = [*disagreements(db), *disputes.as_disagreements(db)], Resolver(db)
        if self.thing is not None:
            thing = resolver.existing(self.thing)
            of_it = (thing, f"{thing[:-1]}/installation/")
            found = [each for each in found if each.thing.startswith(of_it)]
        if not self.property:
            return found
        if self.property.lower() == "installation":
            return [each for each in found if each.kind == "installation"]
        wanted = _WORDS.get(self.property.lower()) or resolver.existing(self.property, "property")
        return [each for each in found if each.property == wanted]

    def _test(self, db: Database) -> Callable[[Origin], bool]:
        name = source_name(db, self.source)
        if any(each.name == name for each in provenance.sources(db)):
            return lambda origin: origin.source == name

        def is_named(file: str | None) -> bool:
            return self.source in (file, base_name(file or ""))

        files = db.column(f"SELECT file FROM {SHEETS}") + [c.source for c in catalog.commits(db)]
        if not any(map(is_named, files)):
            message = f"there is no source, and no loaded file, called “{self.source}”"
            raise NotFoundError(message, hint="`plantledger sources` lists the sources")
        return lambda origin: is_named(origin.file)
