"""Decides which of the shipped vocabularies a store has switched on."""

import re
from collections.abc import Iterable

from plantledger import model
from plantledger.errors import InputError
from plantledger.ledger import Database, catalog, sql_text
from plantledger.model import Vocabulary
from plantledger.rdf.terms import OWL, RDFS, SH
from plantledger.relational import ASSERTED, MODEL, TERMS, Dataset
from plantledger.relational.sql import among

# Neither end of these is a named class.
_OF_PROPERTIES = (
    *(RDFS.subPropertyOf, OWL.equivalentProperty, OWL.inverseOf, OWL.propertyDisjointWith),
    *(OWL.onProperty, SH.path, SH.inversePath),
)


def request(db: Database, names: Iterable[str], commit: int) -> int:
    """Keep these vocabularies on even if no data uses them, and count the new ones."""
    new = set(names) - catalog.requested_vocabularies(db).keys()
    for name in sorted(new):
        if name not in model.vocabularies():
            hint = f"choose from {', '.join(model.vocabularies())}"
            raise InputError(f"there is no vocabulary {name!r}", hint=hint)
        catalog.request_vocabulary(db, name, commit)
    return len(new)


def in_use(db: Database) -> list[Vocabulary]:
    """Those that were requested, that the data uses, or that one of these requires."""
    names = [model.CORE, *catalog.requested_vocabularies(db), *_used_by(db, ASSERTED)]
    for name in names:
        names += [other for other in model.vocabularies()[name].requires if other not in names]
    return named(names)


def may_have_changed(db: Database, commit: int, active: Iterable[Vocabulary]) -> bool:
    """Whether a commit could change `in_use`. This reads only what the commit touched."""
    if commit in catalog.requested_vocabularies(db).values():
        return True
    touched = set(_used_by(db, ASSERTED.touched(commit - 1, commit)))
    newcomers = touched - {each.name for each in active}
    return bool(touched and (newcomers or _used_by(db, ASSERTED.gained(commit, commit - 1))))


def named(names: Iterable[str]) -> list[Vocabulary]:
    wanted = set(names)
    return [vocabulary for name, vocabulary in model.vocabularies().items() if name in wanted]


def _used_by(db: Database, quads: Dataset) -> list[str]:
    """The optional vocabularies that the quads use or import.

    The core model itself has some terms of these namespaces, such as the `ompek:` properties.
    Such a term does not count where it stands for a property.
    """
    optional = [each for each in model.vocabularies().values() if each.namespaces]
    # One test discards nearly all terms. In a WHERE, it would run before the ids pick a few.
    columns = ", ".join(f"bool_or(if(is_wanted, {_is_term_of(each)}, false))" for each in optional)
    of_properties = among("p", db.lookup(_OF_PROPERTIES).values())
    used = f"""
        SELECT unnest([s, o]) FROM {quads.where(f"NOT ({of_properties})")} UNION ALL
        FROM (
            SELECT p AS s FROM {quads}
            UNION ALL SELECT unnest([s, o]) FROM {quads.where(of_properties)}
        ) ANTI JOIN {MODEL.at(0)} USING (s)
    """
    terms = f"SELECT text, {_is_term_of(*optional)} AS is_wanted FROM {TERMS} WHERE id IN ({used})"
    [flags] = db.rows(f"SELECT {columns} FROM ({terms})")
    return [vocabulary.name for vocabulary, flag in zip(optional, flags, strict=True) if flag]


def _is_term_of(*vocabularies: Vocabulary) -> str:
    """The condition that `text` is in one of their namespaces, or names one of their files."""
    files = {file.resolve() for each in vocabularies for file in each.files}
    ontologies = (iri for iri, file in model.published().items() if file in files)
    starts = (
        *(f"<{namespace}" for each in vocabularies for namespace in each.namespaces),
        *ontologies,
    )
    return f"regexp_matches(text, {sql_text('^(' + '|'.join(map(re.escape, starts)) + ')')})"
