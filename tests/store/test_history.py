import random
from datetime import UTC, datetime, timedelta

import pytest

from plantledger.errors import NotFoundError
from plantledger.store import CommitOptions
from tests.store.stores import ask, everything, exported, load, update


def test_the_log_has_number_time_author_message_and_source(store):
    load(store, ":a :p 1, 2 .")
    update(store, "DELETE DATA { :a :p 1 }", message="it's '); DROP", author="Åse")
    second, first = store.log()
    assert (first.number, first.source, first.added) == (1, "data.trig", 2)
    assert (second.author, second.message, second.removed) == ("Åse", "it's '); DROP", 1)
    assert timedelta(0) <= second.time - first.time <= datetime.now(UTC) - first.time
    assert store.log(limit=1) == [second]
    assert store.log(before=2) == [first]


def test_diff_is_an_rdf_patch_either_way(store):
    load(store, ":a :p :b .")
    update(store, "DELETE DATA { :a :p :b } ; INSERT DATA { GRAPH :g { :a :p :c } }")
    old, new = (
        "<http://e/a> <http://e/p> <http://e/b> .",
        "<http://e/a> <http://e/p> <http://e/c> <http://e/g> .",
    )
    assert store.diff(1, 2).read().decode() == f"TX .\nD {old}\nA {new}\nTC .\n"
    assert store.diff(2, 1).read().decode() == f"TX .\nD {new}\nA {old}\nTC .\n"


def test_revert_is_a_new_commit_that_spares_later_work(store):
    load(store, ":Pump rdfs:subClassOf :Eq . :p1 a :Pump .")
    update(store, "DELETE DATA { :p1 a :Pump } ; INSERT DATA { :p2 a :Pump }")
    load(store, ":p3 a :Pump .")
    assert store.revert(2, CommitOptions()).commit == 4
    assert ask(store, ":p1 a :Eq . :p3 a :Eq FILTER NOT EXISTS { :p2 ?p ?o }")


def test_a_commit_that_does_not_exist_is_named(store):
    for attempt in (
        lambda: store.diff(0, 1),
        lambda: store.revert(10**30, CommitOptions()),
        lambda: store.query("ASK {}", at=-1),
    ):
        with pytest.raises(NotFoundError, match="there is no commit"):
            attempt()


def test_every_past_commit_answers_as_it_did(store):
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

    seen = {0: everything(store)}
    for _ in range(10):
        update(store, " ; ".join(operation() for _ in range(dice.randint(1, 3))))
        seen[store.head()] = everything(store)
    assert len(seen) > 6
    for commit, state in seen.items():
        assert everything(store, at=commit) == state, commit
    data = exported(store)
    store.reindex()
    assert (everything(store), exported(store)) == (seen[store.head()], data)
