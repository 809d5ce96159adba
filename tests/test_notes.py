import pickle

import plantledger
from plantledger.notes import Note, in_full, summed
from plantledger.rdf.terms import DM
from tests.command import run
from tests.web.server import serving

ROWS = [f"row {n} repeats “{name}”" for n, name in enumerate(["a b", "c", "d", "e", "f"])]


def test_notes_that_are_worded_alike_are_summed_and_others_kept():
    assert summed([*ROWS, "the file is empty"]) == (
        *ROWS[:2],
        f"{ROWS[2]} (and 2 more like this)",
        "the file is empty",
    )


def test_a_kind_overrules_the_wording():
    assert len(summed(Note(word, "one kind") for word in "abcde")) == 3
    assert len(summed(Note(row, kind=row) for row in ROWS)) == 5


def test_sums_add_up_and_lose_nothing_between_processes():
    sent = pickle.loads(pickle.dumps(summed(ROWS[:4])))
    total = summed([*sent, ROWS[4]])
    assert total == summed(ROWS)
    assert in_full(total) == tuple(ROWS)


def test_the_command_the_route_and_python_list_them_all(tmp_path, capfd):
    path = tmp_path / "typos.ttl"
    path.write_text("".join(f"<http://e/x> a <{DM.iri}Thing{n}> ." for n in range(6)))
    with serving(tmp_path / "store", workers=1) as served:
        for flag, count in (("false", 3), ("true", 6)):
            posted = served.client.post(f"/data?all-notes={flag}", content=path.read_bytes())
            assert len(posted.json()["notes"]) == count
        with plantledger.open(tmp_path / "store") as store:
            summary = store.load(path)
        listed = run(capfd, "load", path, "--store", tmp_path / "store", "--all-notes")
    assert (len(summary.notes), len(summary.all_notes)) == (3, 6)
    assert listed.err.count("note: ") == 6
