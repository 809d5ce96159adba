"""Decides which of the shipped vocabularies a store has switched on."""

from collections.abc import Iterable

from plantledger import model
from plantledger.errors import InputError
from plantledger.ledger import MODEL, QUADS, Database, sql_text
from plantledger.model import Vocabulary
from plantledger.rdf.terms import RDF


def request(db: Database, names: Iterable[str], commit: int) -> int:
    """Keep these on whatever the data uses, and count the new ones."""
    new = set(names) - set(db.column("SELECT name FROM vocabularies"))
    for name in sorted(new):
        if name not in model.vocabularies():
            hint = f"choose from {', '.join(model.vocabularies())}"
            raise InputError(f"there is no vocabulary {name!r}", hint=hint)
        db.execute("INSERT INTO vocabularies VALUES (?, ?)", [name, commit])
    return len(new)


def in_use(db: Database) -> list[Vocabulary]:
    """Those that were requested, that the data uses, or that one of these requires."""
    names = [model.CORE, *db.column("SELECT name FROM vocabularies"), *_named_in(db, "quads")]
    for name in names:
        names += [other for other in model.vocabularies()[name].requires if other not in names]
    return named(names)


def may_have_changed(db: Database, commit: int, active: Iterable[Vocabulary]) -> bool:
    if db.count("SELECT count(*) FROM vocabularies WHERE added = ?", [commit]):
        return True
    touched = set(_named_in(db, QUADS.touched(commit - 1, commit)))
    newcomers = touched - {each.name for each in active}
    return bool(touched and (newcomers or _named_in(db, QUADS.gained(commit, commit - 1))))


def named(names: Iterable[str]) -> list[Vocabulary]:
    wanted = set(names)
    return [vocabulary for name, vocabulary in model.vocabularies().items() if name in wanted]


def _named_in(db: Database, quads: str) -> list[str]:
    """The direct properties are always there, so only as a class does one count for ompek:."""
    optional = [each for each in model.vocabularies().values() if each.namespaces]
    tests = (
        " OR ".join(f"starts_with(text, {sql_text('<' + iri)})" for iri in vocabulary.namespaces)
        for vocabulary in optional
    )
    columns = ", ".join(f"bool_or({test})" for test in tests)
    is_a = db.intern([RDF.type])[RDF.type]
    used = f"""
        SELECT o FROM {quads} WHERE p = {is_a} UNION ALL
        FROM (SELECT unnest([s, p, o]) AS s FROM {quads}) ANTI JOIN {MODEL.at(0)} USING (s)
    """
    [flags] = db.rows(f"SELECT {columns} FROM terms WHERE id IN ({used})")
    return [vocabulary.name for vocabulary, flag in zip(optional, flags, strict=True) if flag]
