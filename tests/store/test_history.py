import random
from datetime import UTC, datetime, timedelta

import pytest

from plantledger.errors import NotFoundError
from plantledger.store import Intent
from tests.store.stores import ask, everything, exported, load, update


def test_the_log_has_number_time_author_message_and_source(keeper):
    load(keeper, ":a :p 1, 2 .")
    update(keeper, "DELETE DATA { :a :p 1 }", message="it's '); DROP", author="Åse")
    second, first = keeper.log()
    assert (first.number, first.source, first.added) == (1, "data.trig", 2)
    assert (second.author, second.message, second.removed) == ("Åse", "it's '); DROP", 1)
    assert timedelta(0) <= second.time - first.time <= datetime.now(UTC) - first.time
    assert keeper.log(limit=1) == [second]
    assert keeper.log(before=2) == [first]


def test_diff_is_an_rdf_patch_either_way(keeper):
    load(keeper, ":a :p :b .")
    update(keeper, "DELETE DATA { :a :p :b } ; INSERT DATA { GRAPH :g { :a :p :c } }")
    old, new = (
        "<http://e/a> <http://e/p> <http://e/b> .",
        "<http://e/a> <http://e/p> <http://e/c> <http://e/g> .",
    )
    assert keeper.diff(1, 2).read().decode() == f"TX .\nD {old}\nA {new}\nTC .\n"
    assert keeper.diff(2, 1).read().decode() == f"TX .\nD {new}\nA {old}\nTC .\n"


def test_revert_is_a_new_commit_that_spares_later_work(keeper):
    load(keeper, ":Pump rdfs:subClassOf :Eq . :p1 a :Pump .")
    update(keeper, "DELETE DATA { :p1 a :Pump } ; INSERT DATA { :p2 a :Pump }")
    load(keeper, ":p3 a :Pump .")
    assert keeper.revert(2, Intent()).commit == 4
    assert ask(keeper, ":p1 a :Eq . :p3 a :Eq FILTER NOT EXISTS { :p2 ?p ?o }")


def test_a_commit_that_does_not_exist_is_named(keeper):
    for attempt in (
        lambda: keeper.diff(0, 1),
        lambda: keeper.revert(10**30, Intent()),
        lambda: keeper.query("ASK {}", at=-1),
    ):
        with pytest.raises(NotFoundError, match="there is no commit"):
            attempt()


def test_every_past_commit_answers_as_it_did_and_as_a_new_index_does(keeper):
    dice = random.Random(5)
    facts = [":A rdfs:subClassOf :B", ":B rdfs:subClassOf :C", ":x a :A", ":x a :B", ":x :p 7"]
    facts += [':x :p "07"^^xsd:int', ":y ompek:classification :A", ":y a ompek:stream"]

    def operation():
        graph = dice.choice(["", "GRAPH :g", "GRAPH :h"])
        chosen = " . ".join(dice.sample(facts, 2))
        data = f"{graph} {{ {chosen} }}" if graph else chosen
        return dice.choice(
            [f"INSERT DATA {{ {data} }}"] * 3
            + [f"DELETE DATA {{ {data} }}", "MOVE SILENT :g TO :h", "DELETE WHERE { :x a ?c }"]
        )

    seen = {0: everything(keeper)}
    for _ in range(10):
        update(keeper, " ; ".join(operation() for _ in range(dice.randint(1, 3))))
        seen[keeper.head()] = everything(keeper)
    assert len(seen) > 6
    for commit, state in seen.items():
        assert everything(keeper, at=commit) == state, commit
    data = exported(keeper)
    keeper.reindex()
    assert (everything(keeper), exported(keeper)) == (seen[keeper.head()], data)
