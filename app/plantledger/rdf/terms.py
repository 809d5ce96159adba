"""RDF terms as we pass them around: N-Triples text, such as `<urn:x>`, `_:b1` or `"7"@en`.

The text is exactly what Oxigraph's serializer writes, so equal terms are equal strings.
"""

import json
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias

import pyoxigraph as ox

if TYPE_CHECKING:
    from rdflib.term import Identifier, Node

Term: TypeAlias = str
Triple: TypeAlias = tuple[Term, Term, Term]


class Namespace:
    """Makes terms by attribute or item: `RDF.type`, `SH["class"]`."""

    def __init__(self, iri: str) -> None:
        self.iri = iri

    def __getitem__(self, name: str) -> Term:
        return f"<{self.iri}{name}>"

    def __getattr__(self, name: str) -> Term:
        if name.startswith("_"):
            raise AttributeError(name)
        # Kept, since a look-up that ends here is slow, and readers make one for each triple.
        term = self.__dict__[name] = self[name]
        return term

    def __contains__(self, term: Term) -> bool:
        return term.startswith(f"<{self.iri}")


PREFIXES: Mapping[str, str] = {
    "dm": "http://rds.posccaesar.org/2008/02/OWL/ISO-15926-2_2003#",
    "ompek": "http://ompek.org#",
    "pl": "urn:plantledger:core#",
    "proc": "urn:plantledger:iso10303-49#",
    "cls": "urn:plantledger:iso10303-1111#",
    "mm": "urn:plantledger:meta-model#",
    "tpl": "http://data.posccaesar.org/tpl/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    "sh": "http://www.w3.org/ns/shacl#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "prov": "http://www.w3.org/ns/prov#",
    "dcterms": "http://purl.org/dc/terms/",
    "sesame": "http://www.openrdf.org/schema/sesame#",
}

DM = Namespace(PREFIXES["dm"])
OMPEK = Namespace(PREFIXES["ompek"])
PL = Namespace(PREFIXES["pl"])
PROC = Namespace(PREFIXES["proc"])
CLS = Namespace(PREFIXES["cls"])
DCTERMS = Namespace(PREFIXES["dcterms"])
RDF = Namespace(PREFIXES["rdf"])
RDFS = Namespace(PREFIXES["rdfs"])
OWL = Namespace(PREFIXES["owl"])
XSD = Namespace(PREFIXES["xsd"])
SH = Namespace(PREFIXES["sh"])
SKOS = Namespace(PREFIXES["skos"])
SESAME = Namespace(PREFIXES["sesame"])

_LOCAL_NAME = re.compile(r"(\w([\w.-]*[\w-])?)?")


def is_iri(term: Term) -> bool:
    return term.startswith("<")


def is_blank(term: Term) -> bool:
    return term.startswith("_")


def is_blank_label(text: str) -> bool:
    """Whether a user's text is a well-formed blank node."""
    return text.startswith("_:") and len(text) > 2 and bool(_LOCAL_NAME.fullmatch(text, 2))


def is_literal(term: Term) -> bool:
    return term.startswith('"')


def literal(text: str, datatype: Term | None = None, language: str | None = None) -> Term:
    needs_no_escape = text.isprintable() and '"' not in text and "\\" not in text
    quoted = f'"{text}"' if needs_no_escape else str(ox.Literal(text))
    if language:
        return f"{quoted}@{language}"
    return quoted if datatype in (None, XSD.string) else f"{quoted}^^{datatype}"


def lexical(term: Term) -> str:
    """A literal's lexical form, an IRI without its brackets, or a blank node's label."""
    if is_literal(term):
        quoted = term[: term.rindex('"') + 1]
        # The escapes of canonical N-Triples are a subset of JSON's.
        return str(json.loads(quoted)) if "\\" in quoted else quoted[1:-1]
    return term[1:-1] if is_iri(term) else term[2:]


def language(term: Term) -> str | None:
    suffix = term.rpartition('"')[2]
    return suffix[1:] if is_literal(term) and suffix.startswith("@") else None


def datatype(term: Term) -> Term | None:
    if not is_literal(term):
        return None
    suffix = term.rpartition('"')[2]
    return RDF.langString if suffix.startswith("@") else suffix[2:] or XSD.string


def abbreviate(term: Term, prefixes: Mapping[str, str] = PREFIXES) -> str:
    """The term as Turtle would show it, with a prefix where one fits."""
    if is_literal(term):
        quoted, _, suffix = term.rpartition('"')
        return f'{quoted}"^^{abbreviate(suffix[2:], prefixes)}' if suffix[:2] == "^^" else term
    names = (
        f"{prefix}:{term[len(iri) + 1 : -1]}"
        for prefix, iri in prefixes.items()
        if term.startswith(iri, 1) and _LOCAL_NAME.fullmatch(term, len(iri) + 1, len(term) - 1)
    )
    return min(names, key=len, default=term)


def to_rdflib(term: Term) -> "Identifier":
    import rdflib  # Slow to import, and query workers never need it.

    if is_iri(term):
        return rdflib.URIRef(lexical(term))
    if is_blank(term):
        return rdflib.BNode(lexical(term))
    typed = term.rpartition('"')[2][3:-1] if term.endswith(">") else None
    return rdflib.Literal(lexical(term), language(term), typed, normalize=False)


def from_rdflib(node: "Node") -> Term:
    import rdflib

    if isinstance(node, rdflib.Literal):
        return literal(str(node), f"<{node.datatype}>" if node.datatype else None, node.language)
    return f"_:{node}" if isinstance(node, rdflib.BNode) else f"<{node}>"
