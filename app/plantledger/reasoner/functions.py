"""The functions of our own that a rule may call, by IRI, as a whole FILTER or BIND.

Each takes terms as they were written. A test gives a bool; any other gives a term, or None where
it has no value. The same arguments must always give the same result.
"""

import hashlib
from collections.abc import Callable, Mapping

from plantledger.plant import lifecycle
from plantledger.rdf import datatypes
from plantledger.rdf.terms import PL, Term, literal


def same_value(left: Term, right: Term) -> bool:
    return (datatypes.canonical(left) or left) == (datatypes.canonical(right) or right)


def key(*parts: Term) -> Term:
    """One short literal that is the same just when all the parts have the same values."""
    values = "\n".join(datatypes.canonical(part) or part for part in parts)
    return literal(hashlib.blake2b(values.encode(), digest_size=16).hexdigest())


FUNCTIONS: Mapping[str, Callable[..., Term | bool | None]] = {
    PL.canonical: datatypes.canonical,
    PL.inDatatype: datatypes.is_in,
    PL.outsideDatatype: datatypes.is_outside,
    PL.sameValue: same_value,
    PL.key: key,
    **lifecycle.FUNCTIONS,
}
