import pickle

from plantledger.notes import Note, in_full, summed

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
