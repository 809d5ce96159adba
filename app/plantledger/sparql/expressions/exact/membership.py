"""IN with a long list of constants, by hashing where equality allows it."""

from collections.abc import Sequence
from functools import cache

from plantledger.rdf.numbers import DECIMAL, Number, NumericType
from plantledger.rdf.terms import Term, is_literal
from plantledger.rdf.values import value_of


class Members:
    def __init__(self, terms: Sequence[Term]) -> None:
        resources = [term for term in terms if not is_literal(term)]
        strings = [term for term in terms if term.endswith('"')]
        self._numbers = {
            term: value
            for term in terms
            if isinstance(value := value_of(term), Number) and value.type <= DECIMAL
        }
        self._identical = {*resources, *strings}
        self._by_value = cache(self._promoted)
        others = [t for t in terms if t not in self._identical and t not in self._numbers]
        # Those of one kind that are unequal to a term all give false, or all an error.
        self._always = [*resources[:1], *strings[:1], *[*self._numbers][:1], *others]

    def deciding(self, sought: Term | None) -> Sequence[Term]:
        """A few members that give the same answer as all of them."""
        if sought and sought in self._identical:
            return [sought]
        if not (sought and isinstance(number := value_of(sought), Number)):
            return self._always
        equal = self._by_value(max(number.type, DECIMAL)).get(number.value)
        return [equal] if equal else self._always

    def _promoted(self, type: NumericType) -> dict[object, Term]:
        return {number.promoted(type).value: term for term, number in self._numbers.items()}
