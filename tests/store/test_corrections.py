"""Corrections, choices and merges outlast revisions, and can be reverted."""

import pytest

from plantledger.errors import BadCellsError, InputError
from plantledger.plant.disagreements import disagreements
from plantledger.readers import Source
from plantledger.relational import Graph, provenance
from plantledger.store import CommitOptions, Preference
from tests.store.plant_lists import WHY, correct, deliver, facts, revert, said
from tests.store.stores import ask, exported, load, update

HEAD = "Tag,Class,Parent,Pressure [barg]\nS-1,skid,,\nS-2,skid,,\n"
PLANT = "urn:plantledger:plant:"


def disputed(store):
    findings = store.findings().findings
    return [each.message for each in findings if "changed-since-correction" in each.rule.shape]


@pytest.mark.slow
def test_a_correction_comes_up_again_only_if_the_source_changes_that_value(store):
    deliver(store, HEAD + "P-1,pump,S-1,16", "register")
    made = correct(store, "p-1", "pressure", "18 barg")
    assert facts(store, "P-1") == ["18 barg", "S-1", "pump"]
    assert not deliver(store, HEAD + "P-1,pump,S-2,16", "register").warnings
    assert deliver(store, HEAD + "P-1,pump,S-2,17", "register").warnings == 1
    assert disputed(store) == [
        f"register gives 17 barg for pressure, which commit {made.commit} corrected"
    ]
    assert facts(store, "P-1") == ["18 barg", "S-2", "pump"]
    record = store.read(lambda db: provenance.about(db, Graph(db).id(f"<{PLANT}P-1>")))
    losers = {(str(c.origin), c.overridden_by.reason) for c in record if c.overridden_by}
    assert losers == {("register revision 3, list.csv, row 4", "checked on site")}
    taken = store.settle(Preference("register"), WHY)
    assert (taken.mended, facts(store, "P-1")) == (1, ["17 barg", "S-2", "pump"])
    revert(store, taken)
    assert correct(store, "P-1", "pressure", "18 barg").mended == 1


@pytest.mark.slow
def test_a_source_wins_each_kind_of_disagreement(store):
    head = "Tag,Class,Parent,Pressure [barg],Serial,Installed\nS-1,skid,,,,\nS-2,skid,,,,\n"
    deliver(store, head + "P-1,pump,S-1,16,X7,2020-01-02", "register")
    rival = head + "P-1,valve,S-2,8,X7,2020-03-04"
    deliver(store, rival, "vendor")
    kinds = sorted(each.kind for each in store.read(disagreements))
    assert kinds == ["class", "class", "installation", "parent", "value"]  # The item has two too.
    assert store.settle(Preference("vendor", "P-1", "parent"), WHY).mended == 1
    store.settle(Preference("Register"), WHY)
    assert facts(store, "P-1") == ["16 barg", "S-2", "X7 at P-1", "pump"]
    assert not ask(store, "?event pl:at '2020-03-04'^^xsd:date")
    assert not store.findings().findings


def test_corrections_of_class_parent_and_text_survive_a_drop_and_a_replace(plain):
    full = "Tag,Class,Parent,Description\nS-1,skid,,\nS-2,skid,,\nP-1,pump,S-1,old"
    deliver(plain, full, "register")
    of_class = correct(plain, "P-1", "class", "skid")
    correct(plain, "P-1", "Parent tag", "S-2")
    correct(plain, "P-1", "description", "")
    assert said(deliver(plain, HEAD, "register"), "3 correction(s) are of things that have gone")
    assert not any("P-1" in line for line in exported(plain))
    assert said(deliver(plain, full, replace=True), "not in force")
    assert facts(plain, "P-1") == ["S-2", "skid"]
    revert(plain, of_class)
    assert facts(plain, "P-1") == ["S-2", "pump"]
    kept = update(plain, "DELETE WHERE { ?whole ompek:arrangement_of_individual ?part }")
    assert said(kept, "were not removed")
    assert not kept.changed
    update(plain, "CLEAR ALL")
    assert exported(plain) == []


def test_plain_rdf_is_corrected_in_the_kind_of_value_that_it_has(plain):
    load(plain, ':a :mass 5e0 ; :next :b ; :name "x"@de ; a :Pump, dm:Thing . :c a :Valve .')
    before = exported(plain)
    made = [
        correct(plain, ":a", *each)
        for each in ((":mass", "6.5"), ("next", "c"), (":name", "y"), ("class", "Valve"))
    ]
    assert said(update(plain, "INSERT DATA { :a :mass 7 }"), "not in force")
    assert ask(plain, ':a :mass "6.5"^^xsd:double ; :next :c ; :name "y"@de ; a :Valve, dm:Thing')
    assert len(exported(plain)) == len(before)
    for each in made:
        revert(plain, each)
    assert ask(plain, ":a :mass 7")
    plain.revert(made[-1].commit + 1, CommitOptions())
    assert exported(plain) == before


def test_a_renamed_tag_takes_all_with_it_while_the_old_name_keeps_arriving(plain, tmp_path):
    rows = "Tag,Class,Parent,Pressure [barg],Serial,Installed\n"
    rows += "{0},pump,,{1},X7,2020-01-02\nM-1,motor,{0},,,"
    deliver(plain, rows.format("P-1", 16), "register")
    renamed = plain.merge("P-1", "P-9", WHY)
    correct(plain, "P-1", "class", "motor")
    assert said(deliver(plain, rows.format("P-1", 17), "register"), "use a former name")
    assert facts(plain, "P-9") == ["17 barg", "P-1", "X7 at P-9", "motor"]
    assert facts(plain, "M-1") == ["P-9", "motor"]
    assert [line for line in exported(plain) if "P-1" in line and "altLabel" not in line] == []
    # Once the source follows, nothing changes, and the old name still finds it.
    followed = deliver(plain, rows.format("P-9", 17), "register")
    assert (followed.changed, followed.added, followed.removed) == (True, 0, 0)
    assert plain.resolve("P-1") == plain.resolve(f"{PLANT}P-1") == f"<{PLANT}P-9>"
    revert(plain, followed)
    back = plain.merge("P-9", "P-1", WHY)
    assert facts(plain, "P-1") == ["17 barg", "P-9", "X7 at P-1", "motor"]
    revert(plain, back)
    revert(plain, renamed)
    assert facts(plain, "P-1") == ["17 barg", "X7 at P-1", "motor"]


def test_merged_tags_and_items_count_once(plain):
    head = "Tag,Parent,Pressure [barg],Serial,Installed\n"
    deliver(plain, head + "P-1,,16,X7,2020-01-02", "register")
    alone = exported(plain)
    deliver(plain, head + "P1,P-1,16,X-7,2020-01-02", "vendor")
    plain.merge("P1", "P-1", WHY)
    plain.merge("X-7", "X7", WHY)
    assert [line for line in exported(plain) if "altLabel" not in line] == alone
    assert not plain.merge("P1", "P-1", WHY).changed
    deliver(plain, head, "register")
    assert facts(plain, "P-1") == ["16 barg", "P1", "X7 at P-1"]


def test_mistakes_are_refused_with_their_place(plain, tmp_path):
    deliver(plain, "Tag,Plant,Class,Pressure [barg]\nK-1,A,pump,1\nK-1,B,pump,2\nP-1,A,pump,3")
    sheet = tmp_path / "fixes.csv"
    problems = {
        "K-1;pressure;3 barg;x": "could be any of",
        "P1;pressure;3 barg;x": "no thing called “P1”",
        "P-1;presure;3 barg;x": "no property called",
        "P-1;pressure;3;x": "needs a unit",
        "P-1;pressure;much;x": "not a number",
        "P-1;pressure;TBD;x": "is no value",
        "P-1;class;pumb;x": "no class called",
        "P-1;parent;P-1;x": "its own parent",
        "P-1;plant;C;": "needs a reason",
    }
    sheet.write_text("\n".join(["Tag;Property;Value;Reason", *problems]))
    with pytest.raises(BadCellsError) as refusal:
        plain.correct(Source(sheet), CommitOptions())
    assert [
        (c.row, p in c.problem) for c, p in zip(refusal.value.cells, problems.values(), strict=True)
    ] == [(row, True) for row in range(2, 11)]
    with pytest.raises(InputError, match="no thing called"):
        plain.merge("P-2", "P-1", WHY)
    sheet.write_text("Fixes\nTag No.;Property;New value;Unit;Why\nP-1;Pressure;2,5;barg;gauge")
    plain.correct(Source(sheet), CommitOptions())
    assert facts(plain, "P-1") == ["2.5 barg", "A", "pump"]
