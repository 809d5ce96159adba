"""SQL that takes a term's text apart or builds it, as the functions of `plantledger.rdf.terms` do.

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


def is_triple(text: str) -> str:
    """Only a computed term can be a triple term. `is_iri` is true of one as well."""
    return f"starts_with({text}, '<<')"


def has_direction(text: str) -> str:
    """Only a computed literal can have one."""
    return f"({is_literal(text)} AND {text}[-5:] IN ('--ltr', '--rtl'))"


def suffix(text: str) -> str:
    """What follows a literal's closing quote: nothing, `@tag` or `^^<datatype>`."""
    return f"""split_part({text}, '"', -1)"""


def lexical(text: str) -> str:
    return f"""CASE WHEN {is_iri(text)} THEN {text}[2:-2] WHEN {is_blank(text)} THEN {text}[3:]
        ELSE {literal_lexical(text)} END"""


def language(text: str) -> str:
    """The tag as written, or NULL."""
    return f"CASE WHEN starts_with({suffix(text)}, '@') THEN {suffix(text)}[2:] END"


def datatype(text: str) -> str:
    """The datatype's term, or NULL for an IRI or a blank node."""
    return f"""CASE WHEN ends_with({text}, '"') THEN {sql_text(XSD.string)}
        WHEN {is_literal(text)} THEN
            if(ends_with({text}, '>'), {suffix(text)}[3:], {sql_text(RDF.langString)}) END"""


def plain_lexical(text: str) -> str:
    """The lexical form of a literal that has no escapes, as numbers and times have none."""
    return f"""split_part({text}, '"', 2)"""


def literal_lexical(text: str) -> str:
    """Shorter than `lexical`, for a term that is known to be a literal."""
    quoted = f"left({text}, length({text}) - length({suffix(text)}))"
    return f"""CASE WHEN contains({text}, '\\') THEN json_extract_string({quoted}, '$')
        ELSE {plain_lexical(text)} END"""


def quoted(string: str) -> str:
    """The xsd:string with this text. JSON escapes the same characters, but for three."""
    text = f"to_json({string})::VARCHAR"
    for code in (0x7F, 0xFFFE, 0xFFFF):
        text = f"replace({text}, chr({code}), '\\u{code:04X}')"
    return text


def typed(plain: str, datatype: str) -> str:
    """The literal with a lexical form that needs no escapes."""
    return f"""('"' || {plain} || '"^^' || {datatype})"""
