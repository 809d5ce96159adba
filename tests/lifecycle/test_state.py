"""`state` and `timeline`, asked as a user would: by command, over HTTP and in Python."""

import json
import re
from datetime import UTC, date, datetime

import pytest
import rdflib

import plantledger
from plantledger.readers import Source
from plantledger.store import CommitOptions, Loading
from tests.browse.visiting import EXAMPLE, Visit
from tests.command import run
from tests.lifecycle.plants import ITEM, KIND, NAMES, TAG, dated, has, installed, lasts
from tests.web.server import serving

PLANT = "http://example.org/plant/"
MORE = f"""
    # Moved at noon.
    {installed("mover", "A", "2010-01-01", "2015-01-01T12:00:00Z")}
    {installed("mover", "B", "2015-01-01T12:00:00Z")} :B owl:sameAs :Other .
    :A ompek:direct_connection :line-a . :B ompek:indirect_connection :line-b .
    :mover rdfs:label "<script>alert(1)</script>" ; :maker "Acme" .
    {installed("next", "B", "2040")} :next-at-B ompek:lifecycle_stage :firm .

    # Figures 24 and 27: a required pump, and the one that was made.
    :Required a dm:ClassOfLifecycleStage . :firm ompek:temporal_whole_part :firm-in-2002 .
    {lasts("firm-in-2002", "2002-01-06", "2002-09-27")}
    :need a dm:LifecycleStage, :Required ; dm:hasInterest :wanted ; dm:hasInterested :firm-in-2002 .
    :duty a {TAG}, dm:ActualIndividual ; ompek:temporal_whole_part :wanted .
    {has("wanted", "Capacity", 25, "gpm")} {has("made", "Capacity", 28, "gpm")}
    :made a {ITEM}, dm:ActualIndividual ; ompek:beginning :july . {dated("july", 1998, 7)}

    # Figures 32, 33 and 48: an impeller serves in two pumps, and a part inherits a feature.
    :impeller a {ITEM} ; ompek:temporal_whole_part :first, :second ; ompek:feature_whole_part :pit .
    {lasts("first", "2001-01-01", "2003-01-01")} {lasts("second", "2004-01-01")}
    {lasts("pit", "2002")}
    :pump-1 ompek:assembly_of_individual :first . :pump-2 ompek:assembly_of_individual :second .

    # Figures 54, 56 and 61: forming a cup, with a material that was not approved.
    :forming a dm:Activity . {lasts("forming", "2020-03-01T08:00:00Z", "2020-03-01T08:05:00Z")}
    :press ompek:temporal_whole_part :pressing . :forming ompek:participation :pressing .
    :use a dm:Participation ; dm:hasWhole :forming ; dm:hasPart :blank .
    :Refused a dm:ClassOfApprovalByStatus .
    :verdict a dm:Approval, :Refused ; dm:hasApproved :use ; dm:hasApprover :supervisor .
    :cup ompek:beginning :formed . :formed ompek:cause_of_event :forming .

    :Pump a {KIND} . :June a dm:ClassOfPeriodInTime .
    :june a :June ; ompek:temporal_whole_part :week .
    {lasts("ancient", "0001", "9999-12-31")}
"""


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lifecycle")
    (folder / "more.ttl").write_text(NAMES + MORE, "utf-8")
    with serving(folder / "store", workers=1) as served:
        files = [Source(file, file.name) for file in (*EXAMPLE, folder / "more.ttl")]
        served.store.load(Loading(files), CommitOptions())
        yield served


def short(value):
    """JSON with local names for IRIs."""
    return json.loads(re.sub(r'"http://[^"]*[/#]([^"]*)"', r'"\1"', json.dumps(value)))


def state(served, thing, on):
    iri = thing if ":" in thing else f"http://e/{thing}"
    return short(
        served.client.get("/state", params={"iri": iri, "on": on}).raise_for_status().json()
    )


def column(entries, *keys):
    return [" ".join(str(entry[key]) for key in keys) for entry in entries]


@pytest.mark.parametrize(
    ("on", "items"),
    [
        ("2016-02-29", []),
        ("2016-03-01", ["SN-4471"]),
        ("2019-06-12T07:29:59Z", ["SN-4471"]),
        ("2019-06-12T09:30:00+02:00", []),
        ("2019-06-14", ["SN-5120"]),
        ("2019-06", ["SN-4471", "SN-5120"]),
        ("2023-09-04", []),
        ("", ["SN-7733"]),
    ],
)
def test_what_was_at_a_tag(served, on, items):
    assert state(served, "plant:P-101", on)["installed"] == items


def test_a_tag_has_what_its_item_and_its_parts_had_then(served):
    then = state(served, "plant:P-101", "2023-01-01")
    assert column(then["temporal_parts"], "iri", "ending") == ["SN-5120-at-P-101 2023-09-04"]
    classes = column(then["classes"], "iri", "specific", "source")
    assert {"ModelCP80 True SN-5120", "Pump False P-101"} <= {*classes}
    properties = column(then["properties"], "kind", "value", "unit", "si_value")
    assert "DesignPressure 16.0 barg 1701325.0" in properties
    assert column(then["connections"], "iri") == ["HV-101", "M-101", "NRV-101"]
    assert column(then["part_of"], "iri", "relation") == ["PS-101 assembly_of_individual"]
    assert column(then["approvals"], "status", "by") == ["Approved Engineering"]
    assert then["approvals"][0]["statement"] == ["P-101", "classification", "CentrifugalPump"]

    before = state(served, "plant:P-101", "2017-01-01")
    assert column(before["parts"], "iri", "source") == ["SN-4471-impeller SN-4471"]


def test_a_tag_has_the_states_of_its_item(served):
    leaking = state(served, "plant:P-102", "2019-11-01")
    assert "LeakingPump SN-4472-leaking" in column(leaking["classes"], "iri", "source")
    assert "BearingTemperature 347.15" in column(leaking["properties"], "kind", "si_value")
    assert "Leaking" not in json.dumps(state(served, "plant:P-102", "2019-10-31"))


def test_where_an_item_was(served):
    days = ("2017-01-01", "2019-11-10", "2021-01-01")
    states = [state(served, "plant:SN-4471", day) for day in days]
    assert [each["installed_at"] for each in states] == [["P-101"], [], ["P-102"]]
    assert [each["installed"] for each in states] == [[], [], []]
    assert column(states[1]["part_of"], "iri", "relation") == ["WO-1911 participation"]


def test_the_day_of_a_move_mixes_up_no_tags(served):
    assert state(served, "mover", "2015-01-01")["installed_at"] == ["A", "B"]
    at_a = state(served, "A", "2015-01-01")
    assert column(at_a["connections"], "iri") == ["line-a"]
    assert column(at_a["properties"], "kind", "value", "source") == ["maker Acme mover"]


def test_a_planned_item_is_not_installed_under_either_name_of_the_tag(served):
    later = state(served, "Other", "2041")
    assert (later["iri"], later["installed"]) == ("Other", ["mover"])
    assert column(later["installations"], "item", "planned") == ["mover False", "next True"]


def test_a_required_pump_is_told_from_an_actual_one(served):
    wanted = state(served, "wanted", "2002-03-01")
    assert (wanted["actual"], wanted["planned"]) == (False, True)
    assert column(wanted["stages"], "stage", "by", "ending") == ["Required firm 2002-09-27"]
    assert state(served, "wanted", "2003")["stages"] == []
    assert state(served, "duty", "2002-03-01")["properties"] == []
    made, too_early = state(served, "made", "1998-07-01"), state(served, "made", "1998-06-30")
    assert (made["actual"], column(made["properties"], "value")) == (True, ["28"])
    assert (too_early["exists"], too_early["properties"]) == (False, [])


def test_parts_come_and_go(served):
    parts = state(served, "pump-1", "2002-01-01")["parts"]
    assert column(parts, "iri", "temporal_part_of") == ["first ['impeller']"]
    assert state(served, "pump-1", "2003-01-01")["parts"] == []
    second = state(served, "second", "2005-01-01")
    assert column(second["parts"], "iri", "source") == ["pit impeller"]
    assert column(second["part_of"], "iri") == ["pump-2"]


def test_an_activity_bounds_what_takes_part_in_it(served):
    assert column(state(served, "press", "2020-03-01")["part_of"], "iri") == ["forming"]
    assert state(served, "press", "2020-03-02")["temporal_parts"] == []
    approvals = state(served, "blank", "2020-03-01")["approvals"]
    assert column(approvals, "status", "by") == ["Refused supervisor"]
    life = short(served.client.get("/timeline", params={"iri": "http://e/cup"}).json())
    assert column(life["events"], "iri", "at", "causes") == ["formed None ['forming']"]


def test_a_part_of_june_is_no_june(served):
    assert state(served, "week", "2020")["classes"] == []


@pytest.mark.parametrize(
    ("iri", "on", "status", "words"),
    [
        ("plant:P-101", "2021-02-29", 400, "not a date"),
        ("plant:P-101", "03/04/2021", 400, "2021-03-04"),
        ("plant:P-101", "0001-01-01T00:00:00+14:00", 400, "not a date"),
        ("plant:P-999", "2021", 404, "P-999"),
        ("P 101", "2021", 400, "IRI"),
    ],
)
def test_a_bad_question(served, iri, on, status, words):
    response = served.client.get("/state", params={"iri": iri, "on": on})
    assert (response.status_code, words in response.text) == (status, True)


def test_the_commands_work_through_the_service(served, capfd):
    store = ("--store", served.store.folder.path)
    asked = run(capfd, "state", "plant:P-101", "--on", "2021-01-01", "--format", "json", *store)
    assert json.loads(asked.out)["installed"] == [f"{PLANT}SN-5120"]
    text = run(capfd, "state", f"{PLANT}P-101", "--on", "2021-01-01", *store).out
    assert text.startswith("P-101 on 2021-01-01: actual\n\nInstalled\n  Pump SN-5120, from 2019")
    assert "  Design pressure: 16.0 barg = 1701325 Pa\n" in text
    life = run(capfd, "timeline", "plant:P-101", *store).out
    assert re.findall(r"Pump (SN-\d+), from", life) == ["SN-4471", "SN-5120", "SN-7733"]
    assert "  2019-06-12T07:30:00Z: SN-4471 at P-101 ends, caused by WO-1906\n" in life
    assert "Planned by Plant engineering" in run(capfd, "timeline", "plant:P-303", *store).out
    wrong = run(capfd, "state", "plant:P-101", "--on", "soon", *store)
    assert (wrong.status, wrong.out, "'soon' is not a date" in wrong.err) == (2, "", True)


def test_the_python_api(served):
    plant = rdflib.Namespace(PLANT)
    with plantledger.open(served.store.folder.path) as store:
        then = store.state(plant["P-101"], date(2021, 1, 1))
        assert then.installed == (plant["SN-5120"],)
        assert then.labels[plant["SN-5120"]] == rdflib.Literal("Pump SN-5120")
        assert store.state("plant:P-101", datetime(2019, 6, 13, tzinfo=UTC)).installed == ()
        stays = store.timeline("plant:SN-4471").installations
        assert [(each.tag, each.beginning.toPython()) for each in stays] == [
            (plant["P-101"], date(2016, 3, 1)),
            (plant["P-102"], date(2020, 2, 3)),
        ]


def bars(visit):
    shapes = [a for tag, a, within in visit.elements if tag == "rect" and "timeline" in within]
    return [(float(a["x"][:-1]), float(a["x"][:-1]) + float(a["width"][:-1])) for a in shapes]


def test_the_page_of_a_tag_draws_its_life_and_asks_for_a_day(served):
    tag = Visit(served, iri="plant:P-101")
    assert re.findall(r"Pump (SN-\d+)", tag.text("timeline")) == ["SN-4471", "SN-5120", "SN-7733"]
    whole, first, second, third = bars(tag)
    assert whole == (0, 100)
    assert 0 < first[0] < second[0] < second[1] < third[0] < third[1] == pytest.approx(100, abs=0.1)
    assert ("date", "on") in {(a.get("type"), a.get("name")) for _, a, _ in tag.elements}
    assert Visit(served, iri="plant:T-101").text("timeline") == ""

    day = Visit(served, "/state", iri=f"{PLANT}P-101", on="2021-01-01")
    assert day.text("held").startswith("Installed Pump SN-5120, from 2019-06-14")
    [marker] = (float(a["x1"][:-1]) for _, a, _ in day.elements if a.get("class") == "marker")
    assert bars(day)[2][0] < marker < bars(day)[2][1]


@pytest.mark.parametrize("thing", ["A", "ancient", "forming", "cup", "june"])
def test_any_life_can_be_drawn(served, thing):
    visit = Visit(served, "/timeline", iri=f"http://e/{thing}")
    assert all(0 <= start < end <= 100.6 for start, end in bars(visit))
    assert "<script>alert" not in visit.response.text


def test_the_checks_are_part_of_each_commit(served):
    twice = """INSERT DATA { <http://e/again> a dm:PhysicalObject .
        plant:P-201 ompek:temporal_whole_part <http://e/again> .
        plant:SN-7733 ompek:temporal_whole_part <http://e/again> }"""
    looped = "INSERT DATA { plant:P-201 ompek:assembly_of_individual plant:P-201 }"
    refused = served.update(looped, strict="true")
    assert (refused.status_code, "4.7.1" in refused.text) == (422, True)
    summary = served.store.update(twice, CommitOptions(strict=True))
    assert (summary.violations, summary.warnings) == (0, 1)
    [finding] = served.store.findings(f"<{PLANT}SN-7733>").findings
    assert finding.message == "It is at both P-101 and P-201 from 2023-09-05."
    assert served.store.revert(served.store.head(), CommitOptions()).mended == 1
