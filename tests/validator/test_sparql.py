from random import Random

import pyoxigraph as ox
import pytest

from plantledger.errors import ShapeError, TimeLimitError
from plantledger.rdf.terms import lexical
from plantledger.settings import Settings
from plantledger.validator import Validator
from plantledger.workers import Workers
from tests.validator import chance
from tests.validator.bench import NAMES, Commits, holding, parse, seeds, selecting


def shape(where, target="sh:targetClass :Pump", select="$this"):
    return f':S {target} ; sh:sparql [ sh:select """SELECT {select} {{ {where} }}""" ] .'


def foci(report):
    return sorted(finding.focus for finding in report.findings)


@pytest.mark.parametrize("seed", seeds(1, 4))
def test_random_queries_agree_with_asking_for_each_node(check, sparql_route, seed):
    rng = Random(seed)
    data = [triple for triple in chance.data(rng, 45) if "_:" not in triple[0] + triple[2]]
    bodies = [chance.query_body(rng) for _ in range(40)]
    store = ox.Store()
    store.load("".join(f"{s} {p} {o} .\n" for s, p, o in data), ox.RdfFormat.N_TRIPLES)
    nodes = {s for s, p, _ in data if p in ("<http://e/p>", "<http://e/q>")}
    expected = {
        (f"<http://e/Q{number}>", node)
        for number, body in enumerate(bodies)
        for node in nodes
        if store.query(f"ASK {{ {body.replace('$this', node)} }}", prefixes=NAMES)
    }
    assert 0 < len(expected) < len(bodies) * len(nodes)
    report = check(data, chance.sparql_shapes(bodies))
    assert {(finding.rule.shape, finding.focus) for finding in report.findings} == expected


def test_one_query_serves_all_focus_nodes(check, sparql_route):
    data = "".join(f":p{n} a :Pump ; :flow {n} ." for n in range(300))
    asked = []
    report = check(data, shape("$this :flow ?value FILTER (?value > 297)"), asked)
    assert foci(report) == ["<http://e/p298>", "<http://e/p299>"]
    assert len(asked) == (sparql_route == "index")


def test_blank_nodes_and_literals_are_focus_nodes_as_written(check, sparql_route):
    data = ':a :has _:b, "007"^^xsd:int, 7, 8, :c . _:b :p 1 .'
    report = check(data, shape("FILTER (isBlank($this) || $this = 7)", "sh:targetObjectsOf :has"))
    assert [lexical(focus) for focus in foci(report)] == ["007", "7", "b"]


def test_a_limit_applies_to_each_focus_node(check, sparql_route):
    query = '"SELECT $this ?value { $this :flow ?value } ORDER BY ?value LIMIT 1"'
    shapes = f":S sh:targetClass :Pump ; sh:sparql [ sh:select {query} ] ."
    report = check(":a a :Pump ; :flow 1, 2 . [] a :Pump ; :flow 3, 4 .", shapes)
    assert sorted(lexical(finding.value) for finding in report.findings) == ["1", "3"]


def test_a_path_of_no_steps_starts_from_a_node_that_the_query_reads_nothing_of(check, sparql_route):
    where = "$this :partOf* ?whole . :Site :partOf? ?site"
    assert foci(check(":a a :Pump . :Site :p 1 .", shape(where))) == ["<http://e/a>"]


def test_a_query_that_reads_any_predicate_sees_the_whole_graph(check):
    report = check(":a a :Pump ; :odd 1 .", shape("$this ?path 1", select="$this ?path"))
    assert [finding.path for finding in report.findings] == ["<http://e/odd>"]


def test_messages_are_filled_in(check):
    shapes = """:S sh:targetClass :Pump ; sh:sparql [
        sh:message "{$this} runs at {?value}" ; sh:select "SELECT * { $this :flow ?value }" ] ."""
    [finding] = check(":a a :Pump ; :flow 3 .", shapes).findings
    assert finding.message == ":a runs at 3"


@pytest.mark.parametrize("engine", ["sql", "reference"])
@pytest.mark.parametrize("call", ["SERVICE <{}>", "SERVICESILENT<{}>"])
def test_a_constraint_cannot_call_another_service(check, listener, engine, call):
    with pytest.raises(ShapeError, match=r":S .*SERVICE"):
        check(":a a :Pump .", shape(call.format(listener.url) + " { ?s ?p ?o }"), engine=engine)
    assert not listener.was_called()


def test_a_slow_constraint_stops_at_the_time_limit_and_is_named(ledger):
    settings = Settings(plain=True, query_timeout=1.5)
    cube = " ".join(f"?a{n} :p ?b{n} ." for n in range(5))
    data = ":a a :Pump ." + "".join(f":n{n} :p {n} ." for n in range(200))
    shapes = parse(shape(f"{cube} FILTER (?b0 + ?b1 + ?b2 + ?b3 + ?b4 < 0)"))
    with Workers(settings) as workers, holding(ledger, parse(data)) as db:
        validator = Validator([], settings, workers)
        with pytest.raises(TimeLimitError, match=r"in the shape :S, .* time limit"):
            validator.check(db, selecting(db), shapes=shapes)


class TestOnCommit:
    DATA = "".join(
        f':p{n} a :Pump ; :tag "P{n}" ; :in :unit{n} . :unit{n} :limit 5 .' for n in range(9)
    )

    def asked_about(self, commits, **change):
        commits.asked.clear()
        commits.commit(**change)
        return [n for n in range(9) if any(f"<http://e/p{n}>" in each for each in commits.asked)]

    def test_only_the_nodes_that_reach_a_change_are_asked_about(self, ledger, plain):
        where = (
            "$this :flow ?flow FILTER NOT EXISTS { $this :in/:limit ?most FILTER (?flow < ?most) }"
        )
        with holding(ledger, parse(self.DATA + shape(where))) as db:
            commits = Commits(db, plain)
            assert self.asked_about(commits, add=":p3 :flow 7 .") == [3]
            assert foci(commits.kept()) == ["<http://e/p3>"]
            assert self.asked_about(commits, add=":x a :Valve ; :size 1 .") == []
            assert self.asked_about(commits, add=":unit3 :limit 9 .") == [3]
            assert foci(commits.kept()) == []

    def test_a_pattern_apart_from_the_focus_node_concerns_all(self, ledger, plain):
        with holding(ledger, parse(self.DATA + shape(":site :closed true"))) as db:
            commits = Commits(db, plain)
            assert commits.commit(":site :closed true .").violations == 9

    def test_equal_values_meet_however_they_are_written(self, ledger, plain):
        where = "$this :serial ?n . ?other :serial ?n FILTER (?other != $this)"
        with holding(ledger, parse(self.DATA + ":p1 :serial 7 ." + shape(where))) as db:
            commits = Commits(db, plain)
            assert commits.commit(":p2 :serial 007 .").violations == 2
