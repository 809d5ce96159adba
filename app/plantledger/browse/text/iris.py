"""What can be told about a thing from its IRI alone."""

import re

from plantledger.rdf.terms import Term, is_literal, lexical

# Each library of Part 7 templates has a namespace of its own. The known ones match this.
_TEMPLATE_LIBRARY = re.compile(r"[/.](?:p7)?tpl[/.#]|[Tt]emplates?[/#]")


def local_name(term: Term) -> str:
    """The last segment of an IRI, or a literal's lexical form."""
    text = lexical(term)
    if is_literal(term):
        return text
    separators = "[#/]" if "/" in text or "#" in text else ":"
    return re.split(separators, text.rstrip("#/:"))[-1]


def is_role(predicate: Term) -> bool:
    """Whether it is a role of a template."""
    return bool(_TEMPLATE_LIBRARY.search(predicate))
