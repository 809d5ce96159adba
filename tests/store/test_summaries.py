"""What a write says that it introduced, mended and inferred."""

import pytest

from plantledger.browse import LedgerBrowser
from plantledger.browse.listings.overview import overview
from plantledger.store import RefusedError
from tests.store.stores import load, update

SHAPES = """
:Pump owl:disjointWith :Valve .
:PumpShape a sh:NodeShape ; sh:targetClass :Pump ;
    sh:property [ sh:path :tag ; sh:minCount 1 ], [ sh:path :duty ; sh:minCount 1 ] .
"""


def test_a_fault_of_a_blank_node_is_not_new_because_its_file_was_edited(store):
    def replace(a, b, c, strict=True):
        pumps = f'[a :Pump; :is "A"; {a}] . [a :Pump; :is "B"; {b}] . [a :Pump; :is "C"; {c}] .'
        summary = load(store, pumps, strict, graph="<http://e/list>", replace=True)
        return summary.violations, summary.contradictions, summary.mended

    whole = ":tag 1; :duty 1"
    load(store, SHAPES)
    assert replace(":duty 1; a :Valve", "", whole, strict=False) == (3, 1, 0)
    assert replace(":duty 1; a :Valve", ":duty 1", whole) == (0, 0, 1)
    for moved in (
        (":duty 1; a :Valve", whole, ":duty 1"),
        (whole, ":duty 1", f"{whole}; a :Valve"),
    ):
        with pytest.raises(RefusedError):
            replace(*moved)
    assert replace(whole, ":duty 1", whole) == (0, 0, 1)


def test_the_inferences_of_the_summaries_add_up_to_those_of_the_home_page(store):
    browser, total = LedgerBrowser(store.snapshot, store.prefixes), 0
    for text in (
        "INSERT DATA { :Pump rdfs:subClassOf :Equipment . :p a :Pump }",
        "INSERT DATA { :p a :Equipment . :q a lis:Activity }",
        "DELETE DATA { :p a :Equipment }",
        "DELETE DATA { :p a :Pump }",
    ):
        summary = update(
            store, f"PREFIX lis: <http://rds.posccaesar.org/ontology/lis14/rdl/> {text}"
        )
        total += summary.inferred - summary.uninferred
        with browser.read() as reader:
            assert overview(reader).inferred == total > 0
