"""Our words for predicates: how each relationship of Part 2 reads, forwards and backwards."""

import re
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from plantledger.rdf.terms import (
    DCTERMS,
    OMPEK,
    OWL,
    RDF,
    RDFS,
    SKOS,
    Term,
    Triple,
    abbreviate,
)

Phrase: TypeAlias = tuple[str, ...]
"""Terms and our own words, in reading order. `is_term` tells them apart."""

# In the order in which a page shows them.
_VERBS = {
    "classification": ("is classified as", "has member"),
    "specialization": ("is a kind of", "has kind"),
    "composition_of_individual": ("has part", "is part of"),
    "arrangement_of_individual": ("has part", "is part of"),
    "assembly_of_individual": ("has component", "is a component of"),
    "feature_whole_part": ("has feature", "is a feature of"),
    "connection_of_individual": ("is connected to", "is connected to"),
    "direct_connection": ("is connected to", "is connected to"),
    "indirect_connection": ("is indirectly connected to", "is indirectly connected to"),
    "individual_used_in_connection": ("is made through", "is used in"),
    "relative_location": ("is located by", "locates"),
    "containment_of_individual": ("is contained in", "contains"),
    "temporal_whole_part": ("has temporal part", "is a temporal part of"),
    "beginning": ("begins with", "is the beginning of"),
    "ending": ("ends with", "is the end of"),
    "temporal_bounding": ("is bounded in time by", "bounds in time"),
    "temporal_sequence": ("comes before", "comes after"),
    "participation": ("has participant", "takes part in"),
    "cause_of_event": ("is caused by", "causes"),
    "involvement_by_reference": ("is referred to by", "refers to"),
    "recognition": ("is recognized by", "recognizes"),
    "approval": ("is decided on by", "decides on"),
    "lifecycle_stage": ("is of interest to", "has an interest in"),
    "intended_role_and_domain": ("is the intended role of", "is intended as"),
    "possible_role_and_domain": ("is a possible role of", "can serve as"),
    "indirect_property": ("has property", "is a property of"),
    "property_quantification": ("is quantified as", "quantifies"),
    "comparison_of_property": ("is greater than", "is less than"),
    "representation_of_thing": ("is represented by", "represents"),
    "identification": ("is identified by", "identifies"),
    "description": ("is described by", "describes"),
    "definition": ("is defined by", "defines"),
    "responsibility_for_representation": ("is controlled by", "controls"),
    "usage_of_representation": ("is used by", "uses"),
    "functional_mapping": ("maps to", "is mapped from"),
    "union_of_set_of_class": ("has union", "is the union of"),
    "intersection_of_set_of_class": ("has intersection", "is the intersection of"),
    "difference_of_set_of_class": ("has difference", "is the difference of"),
    "lower_bound_of_number_range": ("is the lower bound of", "has lower bound"),
    "lower_bound_of_property_range": ("is the lower bound of", "has lower bound"),
    "upper_bound_of_number_range": ("is the upper bound of", "has upper bound"),
    "upper_bound_of_property_range": ("is the upper bound of", "has upper bound"),
    "boundary_of_number_space": ("is a boundary of", "has boundary"),
    "boundary_of_property_space": ("is a boundary of", "has boundary"),
    "specialization_by_domain": ("has domain", "is the domain of"),
    "specialization_by_role": ("has role", "is the role of"),
    "specialization_of_individual_dimension_from_property": ("measures", "is the measure of"),
    "other_relationship": ("is related to", "is related from"),
}
VERBS: dict[Term, tuple[str, str]] = {OMPEK[name]: verbs for name, verbs in _VERBS.items()}

# These vocabularies are not in a store, so nothing there labels their terms.
COMMON_NAMES: dict[Term, str] = {
    RDF.type: "type",
    RDFS.label: "label",
    RDFS.comment: "comment",
    RDFS.subClassOf: "subclass of",
    RDFS.subPropertyOf: "subproperty of",
    RDFS.domain: "domain",
    RDFS.range: "range",
    OWL.sameAs: "same as",
    OWL.equivalentClass: "equivalent to",
    OWL.disjointWith: "disjoint with",
    OWL.unionOf: "union of",
    SKOS.definition: "definition",
    SKOS.altLabel: "synonym",
    SKOS.notation: "notation",
    DCTERMS.identifier: "identifier",
    DCTERMS.description: "description",
}


def is_term(part: str) -> bool:
    return part.startswith(("<", "_:", '"'))


def linked(message: str, triples: Iterable[Triple], prefixes: Mapping[str, str]) -> Phrase:
    """A message about these triples, with each abbreviated term replaced by the term itself."""
    terms = {abbreviate(term, prefixes): term for triple in triples for term in triple}
    abbreviations = "|".join(map(re.escape, sorted(terms, key=len, reverse=True)))
    pieces = re.split(rf"(?<!\S)({abbreviations})(?!\w)", message) if terms else [message]
    return tuple(terms.get(piece) or piece.strip() for piece in pieces if piece.strip())


def joined(phrases: Iterable[Phrase], word: str) -> Phrase:
    return tuple(part for phrase in phrases for part in (word, *phrase))[1:]


def natural(text: str) -> str:
    """A sort key that ignores case, and puts P-9 before P-10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(12), text.casefold())
