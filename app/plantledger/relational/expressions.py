"""SQL that takes a term's text apart, as the functions of `plantledger.rdf.terms` do.

Each takes and gives an SQL expression.
"""

from plantledger.ledger.database import sql_text
from plantledger.rdf.terms import RDF, XSD


def is_iri(text: str) -> str:
    return f"starts_with({text}, '<')"


def is_blank(text: str) -> str:
    return f"starts_with({text}, '_')"


def is_literal(text: str) -> str:
    return f"""starts_with({text}, '"')"""


def _suffix(text: str) -> str:
    """What follows a literal's closing quote: nothing, `@tag` or `^^<datatype>`."""
    return f"""split_part({text}, '"', -1)"""


def lexical(text: str) -> str:
    quoted = f"left({text}, length({text}) - length({_suffix(text)}))"
    return f"""CASE WHEN {is_iri(text)} THEN {text}[2:-2] WHEN {is_blank(text)} THEN {text}[3:]
        WHEN contains({text}, '\\') THEN json_extract_string({quoted}, '$')
        ELSE split_part({text}, '"', 2) END"""


def language(text: str) -> str:
    """The tag as written, or NULL."""
    return f"CASE WHEN starts_with({_suffix(text)}, '@') THEN {_suffix(text)}[2:] END"


def datatype(text: str) -> str:
    """The datatype's term, or NULL for an IRI or a blank node."""
    return f"""CASE WHEN NOT {is_literal(text)} THEN NULL
        WHEN ends_with({text}, '"') THEN {sql_text(XSD.string)}
        WHEN ends_with({text}, '>') THEN {_suffix(text)}[3:] ELSE {sql_text(RDF.langString)} END"""
