"""Writes the asserted data out, every term as it was written."""

import re
import secrets
from collections.abc import Mapping
from pathlib import Path

import pyoxigraph as ox

from plantledger.errors import NotFoundError, UnsupportedFormatError
from plantledger.ledger import DEFAULT_GRAPH, Database, TempTable
from plantledger.rdf.terms import Term
from plantledger.relational import ASSERTED, CLOSURE, GIVEN, TERMS, Graph, expressions
from plantledger.relational.dictionary import decoded
from plantledger.relational.synonyms import synonyms_in_use, with_synonyms

FORMATS: Mapping[str, ox.RdfFormat] = {
    "nq": ox.RdfFormat.N_QUADS,
    "nt": ox.RdfFormat.N_TRIPLES,
    "turtle": ox.RdfFormat.TURTLE,
    "trig": ox.RdfFormat.TRIG,
    "xml": ox.RdfFormat.RDF_XML,
    "jsonld": ox.RdfFormat.JSON_LD,
}
DEFAULT = "DEFAULT"

_ENDS_IN_XML_NAME = r"[\pL_][\pL\pN_.\-]*>$"
_NOT_IN_XML = r"[\x00-\x08\x0b\x0c\x0e-\x1f\x{fffe}\x{ffff}]"


def graph_id(db: Database, graph: Term) -> int | None:
    """The id of `DEFAULT`, or of a named graph that holds something."""
    if graph == DEFAULT:
        return DEFAULT_GRAPH
    select = f"SELECT id FROM {TERMS} WHERE text = ? AND id IN (SELECT g FROM {ASSERTED})"
    id_: int | None = db.value(select, [graph])
    return id_


def syntax_named(name: str) -> ox.RdfFormat:
    syntax = FORMATS.get(name) or ox.RdfFormat.from_media_type(name)
    if syntax is None or syntax not in FORMATS.values():
        hint = f"choose from {', '.join(FORMATS)}"
        raise UnsupportedFormatError(f"there is no format {name!r}", hint=hint)
    return syntax


def export(
    db: Database,
    syntax_name: str,
    graph: Term | None,
    inferred: bool,
    prefixes: Mapping[str, str],
    target: Path,
) -> None:
    syntax = syntax_named(syntax_name)
    quads = db.materialize("exported", _quads(db, graph, inferred, syntax.supports_datasets))
    if syntax in (ox.RdfFormat.N_QUADS, ox.RdfFormat.N_TRIPLES):
        db.write_lines(_lines(quads, "o.text"), target)
        return
    if syntax == ox.RdfFormat.RDF_XML:
        _check_fits_xml(db, quads)
    _convert(db, quads, target, syntax, _used_prefixes(db, quads, prefixes))


def _quads(db: Database, graph: Term | None, inferred: bool, with_graphs: bool) -> str:
    quads = f"SELECT {'g' if with_graphs else f'{DEFAULT_GRAPH} AS g'}, s, p, o FROM {ASSERTED} q"
    if graph:
        if (id_ := graph_id(db, graph)) is None:
            raise NotFoundError(f"there is no graph {graph}")
        quads += f" WHERE q.g = {id_}"
    if inferred:
        # What the model implies by itself is part of the model.
        names = synonyms_in_use(db)
        closure, model = (with_synonyms(Graph(db, d), names) for d in (CLOSURE, CLOSURE.at(0)))
        known = f"(FROM {GIVEN} UNION ALL FROM {model})"
        new = f"FROM {closure} ANTI JOIN {known} USING (s, p, o)"
        quads += f" UNION ALL SELECT {DEFAULT_GRAPH}, s, p, o {new}"
    return f"SELECT DISTINCT * FROM ({quads})"


def _lines(quads: TempTable, object_text: str) -> str:
    return f"""
        SELECT concat_ws(' ', s.text, p.text, {object_text}, g.text, '.')
        FROM {decoded(quads)} LEFT JOIN {TERMS} g ON g.id = t.g
        ORDER BY g.text NULLS FIRST, s.text, p.text, o.text
    """


def _convert(
    db: Database, quads: TempTable, target: Path, syntax: ox.RdfFormat, prefixes: dict[str, str]
) -> None:
    """Oxigraph lower-cases language tags, so a tag with capitals is hex-encoded on the way."""
    mark = f"x-{secrets.token_hex(4)}"
    tag = expressions.language("o.text")
    hidden = f"'{mark}' || regexp_replace(lower(hex({tag})), '(..)', '-\\1', 'g') || '-z'"
    hiding = f"if({tag} <> lower({tag}), o.text[:-length({tag}) - 1] || {hidden}, o.text)"
    lines, draft = target.with_suffix(".lines"), target.with_suffix(".draft")
    db.write_lines(_lines(quads, hiding), lines)
    parsed = ox.parse(path=lines, format=ox.RdfFormat.N_QUADS, lenient=True)
    ox.serialize(parsed, draft, syntax, prefixes=prefixes)
    pattern = re.compile(f"{mark}((?:-[0-9a-f]{{2}})+)-z".encode())
    with draft.open("rb") as source, target.open("wb") as out:
        while block := source.read(1 << 20) + source.readline():
            out.write(pattern.sub(lambda m: bytes.fromhex(m[1].decode().replace("-", "")), block))


def _used_prefixes(db: Database, quads: TempTable, prefixes: Mapping[str, str]) -> dict[str, str]:
    ids = f"SELECT unnest([g, s, p, o]) FROM {quads}"
    iris = f"SELECT split_part(text, '\"^^', -1) AS iri FROM {TERMS} WHERE id IN ({ids})"
    spaces = set(db.column(f"SELECT DISTINCT regexp_extract(iri, '^<(.*[/#:])', 1) FROM ({iris})"))
    return {name: iri for name, iri in prefixes.items() if iri in spaces}


def _check_fits_xml(db: Database, quads: TempTable) -> None:
    """RDF/XML needs each predicate to end in an XML name, and has no control characters."""
    select = f"""
        SELECT text FROM {TERMS} WHERE id IN (SELECT p FROM {quads})
        AND NOT regexp_matches(text, ?)
        UNION ALL SELECT text FROM {TERMS} WHERE id IN (SELECT o FROM {quads})
        AND regexp_matches({expressions.lexical("text")}, ?) LIMIT 1
    """
    if term := db.value(select, [_ENDS_IN_XML_NAME, _NOT_IN_XML]):
        message = f"RDF/XML cannot hold {term[:200]}"
        raise UnsupportedFormatError(message, hint="export in another format")
