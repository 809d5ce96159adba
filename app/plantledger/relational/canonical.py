"""The canonical forms of stored literals, by which SPARQL matches and shows them.

Literals with one canonical form are *twins*. The one with the lowest id represents them all.
"""

import json
from collections.abc import Iterable
from itertools import islice

from plantledger.ledger import Database, Meta, TempTable, sql_text
from plantledger.rdf.terms import XSD, Term
from plantledger.rdf.values import canonical_form
from plantledger.relational.expressions import suffix

FORMS = "canonical_forms"
"""The table `(id, text, representative)`, where `text` is the canonical form.

It lists only the literals that are not canonical, and those that have a twin with a lower id.
"""
TWINS = f"(SELECT id, representative FROM {FORMS} WHERE id <> representative)"

_WHOLE = r"(0|-?[1-9]\d*)"
_SHORT = r"(0|-?[1-9]\d{0,14}|-?(0|[1-9]\d{0,6})\.\d{0,7}[1-9])"
_DAY = r"\d{4}-\d\d-\d\d"
# Most literals are plainly canonical, and this spares Python the reading of them.
_CANONICAL_TEXTS = {
    XSD.integer: _WHOLE,
    XSD.decimal: rf"({_WHOLE}|-?(0|[1-9]\d*)\.\d*[1-9])",
    XSD.double: _SHORT,
    XSD.boolean: "(true|false)",
    XSD.date: f"{_DAY}Z?",
    XSD.dateTime: rf"{_DAY}T([01]\d|2[0-3]):\d\d:\d\d(\.\d*[1-9])?(Z|[+-](0[1-9]|1\d):\d\d)?",
}
_CANONICAL = "|".join(rf'"{text}"\^\^{datatype}' for datatype, text in _CANONICAL_TEXTS.items())
_SUFFIX = suffix("text")
_MAY_DIFFER = f"""CASE WHEN ends_with(text, '>')
    THEN starts_with({_SUFFIX}, {sql_text("^^<" + XSD.iri)})
        AND NOT regexp_full_match(text, {sql_text(_CANONICAL)})
    ELSE {_SUFFIX} <> lower({_SUFFIX}) END"""
_BATCH = 100_000


def refresh(db: Database, *, committing: bool = False) -> None:
    """Bring `FORMS` up to date with the terms that were added since the last call.

    Unless it is `committing` it only adds rows, so a reader's snapshot cannot clash with a writer.
    """
    marks = f"FROM meta WHERE key = '{Meta.CANONICAL_FORMS}'"
    [(covered, count)] = db.rows(f"SELECT max(value::INTEGER), count(*) {marks}")
    if covered is None:
        columns = "id INTEGER, text VARCHAR, representative INTEGER"
        db.execute(f"CREATE OR REPLACE TABLE {FORMS} ({columns})")
    new = f"""terms WHERE id > {covered or 0} AND starts_with(text, '"') AND text[-1] <> '"'"""
    last = db.value(f"SELECT max(id) FROM {new}")
    if last:
        changed = _not_canonical(db, f"SELECT id, text FROM {new} AND {_MAY_DIFFER}")
        if changed:
            db.execute(f"""
                INSERT INTO {FORMS}
                SELECT c.id, text, least(min(c.id) OVER (PARTITION BY text), older.id, t.id)
                FROM {changed} c LEFT JOIN terms t USING (text) LEFT JOIN (
                    SELECT text, min(representative) AS id FROM {FORMS}
                    SEMI JOIN {changed} USING (text) GROUP BY text
                ) older USING (text) ORDER BY c.id
            """)
        db.execute(f"""
            INSERT INTO {FORMS} SELECT DISTINCT t.id, text, representative
            FROM (FROM {new}) t JOIN {FORMS} USING (text) WHERE representative < t.id
        """)
    if committing and (last or count != 1):
        db.set_meta(Meta.CANONICAL_FORMS, str(last or covered or 0))
    elif last or covered is None:
        db.execute("INSERT INTO meta VALUES (?, ?)", [Meta.CANONICAL_FORMS, str(last or 0)])


def _not_canonical(db: Database, terms: str) -> TempTable:
    """The `(id, text)` of those terms whose canonical `text` differs from their own."""
    forms = ((id, text, canonical_form(text)) for id, text in db.rows(terms))
    changed = ((id, form) for id, text, form in forms if form != text)
    table = TempTable(db, "not_canonical")
    while batch := list(islice(changed, _BATCH)):
        table.append(
            "SELECT unnest(?::JSON::INTEGER[]) AS id, unnest(?::JSON::VARCHAR[]) AS text",
            [json.dumps(column) for column in zip(*batch, strict=True)],
        )
    return table


def representatives(db: Database, terms: Iterable[Term]) -> dict[Term, int]:
    """The id that represents each term, for those that the ledger has in some form."""
    forms = {term: canonical_form(term) for term in terms}
    ids = db.lookup(forms.values())
    if literals := [form for form in forms.values() if form[0] == '"' != form[-1]]:
        listed = "text IN (SELECT unnest(?::JSON::VARCHAR[]))"
        select = f"SELECT DISTINCT text, representative FROM {FORMS} WHERE {listed}"
        ids.update(db.rows(select, [json.dumps(literals)]))
    return {term: ids[form] for term, form in forms.items() if form in ids}
