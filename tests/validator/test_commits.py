"""Stored shapes, and what a commit says that it introduced and mended."""

import pytest

from plantledger.errors import ShapeError
from plantledger.validator.sql.value_nodes import find_value_nodes
from tests.validator.bench import Commits, holding, parse

SHAPE = ":S sh:targetClass :Pump ; sh:property :Flow . :Flow sh:path :flow ; sh:minCount 1 ."
PUMPS = ":good a :Pump ; :flow 1 . :bad a :Pump . " + "".join(f":v{n} a :Valve ." for n in range(9))


@pytest.fixture
def commits(ledger, plain):
    with holding(ledger, parse(SHAPE + PUMPS)) as db:
        yield Commits(db, plain)


def counts(change):
    return change.violations, change.mended


def test_a_commit_answers_only_for_what_it_changed(commits):
    assert counts(commits.commit(':bad rdfs:label "Still bad" .')) == (0, 0)
    change = commits.commit(":bad :flow 2 .", remove=":good :flow 1 .")
    assert counts(change) == (1, 1)
    assert [finding.focus for finding in change.introduced.findings] == ["<http://e/good>"]
    assert counts(commits.commit(remove=":good a :Pump .")) == (0, 1)


def test_a_commit_validates_only_the_nodes_that_it_can_have_affected(commits, monkeypatch):
    validated = []

    def spy(plan, view, targeted, reached):
        validated.extend(view.select(f"SELECT node FROM {targeted}"))
        return find_value_nodes(plan, view, targeted, reached)

    monkeypatch.setattr("plantledger.validator.sql.evaluation.find_value_nodes", spy)
    commits.commit(":new a :Pump ; :flow 3 .")
    assert validated == [("<http://e/new>",)]


def test_a_triple_holds_while_any_graph_has_it(commits):
    commits.commit(":good :flow 1 .", graph=1)
    assert counts(commits.commit(remove=":good :flow 1 .")) == (0, 0)
    assert counts(commits.commit(remove=":good :flow 1 .", graph=1)) == (1, 0)


def test_stored_shapes_can_be_added_to_edited_and_removed(commits):
    change = commits.commit(":Flow sh:minInclusive 5 ; sh:maxcount 1 .", graph=1)
    assert counts(change) == (1, 0)
    assert change.notes == ("sh:maxcount in the shape :Flow is not checked.",)
    assert counts(commits.commit(':Flow sh:message "State the flow." .')) == (0, 0)
    assert {finding.message for finding in commits.kept().findings} == {"State the flow."}
    assert counts(commits.commit(remove=":S sh:targetClass :Pump .")) == (0, 2)


def test_loading_a_shape_again_under_other_blank_nodes_introduces_nothing(commits):
    first, second = (
        parse(":T sh:targetClass :Pump ; sh:property [ sh:path :tag ; sh:minCount 1 ] .")
        for _ in range(2)
    )
    assert counts(commits.commit(first)) == (2, 0)
    assert counts(commits.commit(second, remove=first)) == (0, 0)


def test_an_ill_formed_shape_fails_the_commit_that_stores_it(commits):
    with pytest.raises(ShapeError, match=":Flow is ill-formed"):
        commits.commit(":Flow sh:maxCount -1 .")


def test_shapes_given_once_stand_in_for_stored_ones_and_leave_no_trace(commits):
    assert commits.afresh(shapes=parse(":Flow sh:minCount 2 .")).violations == 2
    assert commits.kept().violations == 1


def test_a_store_can_be_emptied_and_filled_again(commits):
    assert counts(commits.commit(remove=SHAPE + PUMPS)) == (0, 1)
    assert counts(commits.commit(SHAPE + PUMPS)) == (1, 0)
    assert counts(commits.commit(":bad :flow 2 .")) == (0, 1)
