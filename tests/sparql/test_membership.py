"""IN on constants is answered by hashing, and must equal one comparison after another."""

import random

from plantledger.rdf.terms import XSD, literal
from plantledger.sparql.algebra import Call
from plantledger.sparql.expressions import Options, evaluator

NUMBERS = [
    literal(text, XSD[kind])
    for kind in ("integer", "decimal", "float", "double")
    for text in ("1", "01", "0.1", "16777217", "16777216", "NaN")
]
TERMS = [*NUMBERS, "<urn:a>", "<urn:b>", '"a"', '"b"', '"a"@en', '"a"@EN', '"a"^^<urn:t>']


def test_a_list_gives_what_its_comparisons_give():
    chance, options = random.Random(1), Options(written=True)
    for _ in range(200):
        members = chance.sample(TERMS, chance.randint(1, 8))
        listed = evaluator(Call("IN", ("?x", *members)), options)
        compared = evaluator(Call("||", tuple(Call("=", ("?x", m)) for m in members)), options)
        for term in (*TERMS, None):
            assert listed({"?x": term}) == compared({"?x": term}), (term, members)
