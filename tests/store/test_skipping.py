"""A store opens whatever shapes and rules it holds. Plain mode stores them without running them."""

import pytest

from plantledger.errors import ShapeError
from plantledger.reports import verdict
from tests.store.stores import ask, held, load, update

STORED = """
:a :p 1 ; :code "x" .
:Sound sh:targetNode :a ; sh:property [ sh:path :p ; sh:maxCount 1 ] .
:Unreadable sh:targetNode :a ; sh:sparql [ sh:select "SELECT $this { << $this :p 1 >> :q 2 }" ] .
:Negating sh:targetNode :a ; sh:not :Unreadable .
:Failing sh:targetNode :a ; sh:sparql [ sh:select "SELECT $this (true AS ?failure) {}" ] .
:sound pl:construct "CONSTRUCT { ?s :q ?o } WHERE { ?s :p ?o }" .
:unreadable pl:construct "CONSTRUCT { ?s :r ?o } WHERE { ?s :p ?o FILTER <urn:f>(?o) }" .
"""


def test_what_cannot_run_is_skipped_and_named_until_it_is_changed(folder):
    with held(folder, plain=True) as store:
        load(store, STORED)
    with held(folder) as store:
        assert ask(store, ":a :q 1")
        report = store.findings()
        assert verdict(report) == (
            "Valid: no violations and no warnings. "
            "Skipped: the rule :unreadable, the shape :Unreadable, the shape :Failing."
        )
        assert "<urn:f> is not supported" in report.notes[0]
        assert any(":Negating is not checked" in note for note in report.notes)

        assert update(store, "INSERT DATA { :a :p 2 }").violations == 1
        with pytest.raises(ShapeError):
            load(store, ':New sh:targetNode :a ; sh:sparql [ sh:select "" ] .')
        update(
            store,
            """DELETE WHERE { :unreadable pl:construct ?text } ;
            DELETE { ?c sh:select ?old } INSERT { ?c sh:select "SELECT $this {}" }
            WHERE { :Failing sh:sparql ?c . ?c sh:select ?old }""",
        )
        report = store.findings()
        assert (report.skipped, report.violations) == (("the shape :Unreadable",), 2)


def test_a_rule_that_passes_a_limit_is_skipped_until_reindex_finds_that_it_runs(tmp_path):
    folder = tmp_path / "store"  # With no facts yet, which would raise the limit of a rebuild.
    rule = ':pairs pl:construct "CONSTRUCT { ?a :q ?b } WHERE { ?a :p ?x . ?b :p ?y }" .'
    with held(folder, plain=True) as store:
        load(store, rule + "".join(f":n{number} :p 1 . " for number in range(200)))
    with held(folder, max_inferred=20_000) as store:
        assert store.findings().skipped == ("the rule :pairs",)
    with held(folder) as store:
        store.reindex()
        assert ask(store, ":n1 :q :n2")
        assert not store.findings().skipped
