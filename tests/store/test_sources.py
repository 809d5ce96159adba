"""Revisions supersede their own source's data, and nobody else's."""

import pytest

from plantledger.errors import InputError
from plantledger.readers import ReadOptions, Source, triples
from plantledger.relational import Graph, provenance
from plantledger.store import Adoption, CommitOptions
from tests.store.plant_lists import deliver, facts, revert, said
from tests.store.stores import PREFIX, exported, update

HEAD = "Tag,Class,Pressure [barg]\n"
PLANT = "urn:plantledger:plant:"


def test_a_triple_stays_while_anyone_states_it(plain):
    deliver(plain, HEAD + "P-1,pump,16", "register")
    vendor = deliver(plain, HEAD + "P-2,pump,16", "vendor")
    assert not deliver(plain, HEAD + "P-2,pump,16", "VENDOR ").changed
    assert update(plain, f"INSERT DATA {{ <{PLANT}P-1> rdfs:label 'P-1' }}").changed
    second = deliver(plain, HEAD + "P-3,valve,8", "register")
    assert [facts(plain, tag) for tag in ("P-1", "P-2")] == [[], ["16 barg", "pump"]]
    assert sum("P-1" in line for line in exported(plain)) == 1
    assert said(update(plain, "DELETE WHERE { ?r dm:hasPossessor ?t }"), "source “register”")
    third = deliver(plain, HEAD + "P-3,valve,8", "register")
    assert facts(plain, "P-3") == ["8 barg", "valve"]
    assert said(revert(plain, second), "revision 3 of “register” came later")
    revert(plain, third)
    revert(plain, vendor)
    assert [facts(plain, tag) for tag in ("P-1", "P-2", "P-3")] == [["16 barg", "pump"], [], []]
    assert [[each.state for each in source.revisions] for source in plain.sources()] == [
        ["current", "reverted", "reverted"],
        ["reverted"],
    ]


def test_a_value_knows_its_row_even_if_only_that_changes(plain):
    def origins(db):
        graph = Graph(db)
        label = "<http://www.w3.org/2000/01/rdf-schema#label>"
        triple = tuple(map(graph.id, (f"<{PLANT}P-1>", label, '"P-1"')))
        return [str(each) for each in provenance.origins(db, [triple])[triple]]

    deliver(plain, HEAD + "P-1,pump,16\nP-2,pump,16", "register", "a.csv")
    deliver(plain, HEAD + "P-2,pump,16\nP-1,pump,16", "register", "b.csv")
    deliver(plain, "Tag,Colour\nP-1,red", name="paint.csv")
    assert plain.read(origins) == [
        "commit 3, paint.csv, row 2",
        "register revision 2, b.csv, row 3",
    ]


def test_a_revision_names_things_as_a_first_load_does(plain):
    head = "Tag,Plant,Serial,Manufacturer\n"
    deliver(plain, head + "K-1,A,X7,Acme", "first")
    deliver(plain, head + "K-1,B,,", "second")
    changed = deliver(plain, head + "K-1,C,X7,Bolt", "first")
    assert (changed.added, changed.removed) == (2, 2)  # The plant and the maker, and no IRI.


def test_blank_nodes_that_did_not_change_keep_their_labels(plain):
    rdf = PREFIX + ":a :p [ :q 1 ], [ :q 1 ], [ :q [ :r (1 2) ] ] . :b :p [ :q %d ] ."
    first = deliver(plain, rdf % 5, "model", "a.ttl")
    second = deliver(plain, rdf % 6, "model", "a.ttl")
    assert (first.added, second.added, second.removed) == (13, 2, 2)


def test_a_plain_load_is_warned_of_and_can_be_adopted(plain):
    first = deliver(plain, HEAD + "P-1,pump,16\nP-2,pump,16", name="a.csv")
    assert not deliver(plain, HEAD + "P-8,pump,16\nP-9,pump,16", name="a.csv").resembles
    newer = HEAD + "P-1,valve,8\nP-2,pump,16"
    added = deliver(plain, newer, name="b.csv")
    assert said(added, "b.csv looks like a revision of a.csv from commit 1")
    revert(plain, added)
    before = exported(plain)
    adopted = deliver(plain, newer, "register", adopt=Adoption(first.commit))
    assert facts(plain, "P-1") == ["8 barg", "valve"]
    revert(plain, adopted)
    assert exported(plain) == before
    with pytest.raises(InputError, match="has no record of a file"):
        plain.adopt("register", Adoption(first.commit, ("c.csv",)), CommitOptions())
    replaced = deliver(plain, HEAD + "P-5,pump,1", replace=True)
    assert said(replaced, "of commit 1 (a.csv)")
    assert said(replaced, f"`plantledger revert {replaced.commit}`")


@pytest.mark.parametrize("by", ["loading it again", "its commit"])
def test_adopting_a_list_with_no_places_leaves_what_others_need(plain, tmp_path, by):
    """So a store of format 1 holds its lists: the later one has no unit or number of its own."""
    lists = {"a.csv": HEAD + "P-1,pump,16\nP-2,pump,3", "b.csv": "Tag,Set [barg]\nP-1,16"}
    for name, text in lists.items():
        (tmp_path / name).write_text(text)
        read = triples([Source(tmp_path / name)], ReadOptions(), plain.settings)
        deliver(plain, "".join(f"{s} {p} {o} .\n" for s, p, o in read), name=f"{name}.nt")
    if by == "its commit":
        plain.adopt("register", Adoption(1), CommitOptions())
    else:
        assert said(deliver(plain, lists["a.csv"], "register"), "which is adopted")
    deliver(plain, HEAD, "register")
    assert exported(plain) == sorted(f"{s} {p} {o} ." for s, p, o in read)
