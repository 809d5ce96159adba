"""The built-in functions that a rule may call, by IRI, as a whole FILTER or BIND.

These and any that the `Reasoner` is given take terms as they were written. A test returns a bool;
any other returns a term, or None if it has no value. Equal arguments must give equal results.
"""

import hashlib
from collections.abc import Mapping

from plantledger.rdf import datatypes
from plantledger.rdf.terms import PL, Term, literal
from plantledger.reasoner.language.rules import Function


def same_value(left: Term, right: Term) -> bool:
    return (datatypes.canonical(left) or left) == (datatypes.canonical(right) or right)


def key(*parts: Term) -> Term:
    """A hash of the parts' values, so that rules can compare several values in one join."""
    values = "\n".join(datatypes.canonical(part) or part for part in parts)
    return literal(hashlib.blake2b(values.encode(), digest_size=16).hexdigest())


BUILT_IN: Mapping[Term, Function] = {
    PL.canonical: datatypes.canonical,
    PL.inDatatype: datatypes.is_in,
    PL.outsideDatatype: datatypes.is_outside,
    PL.sameValue: same_value,
    PL.key: key,
}
