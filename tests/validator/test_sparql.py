import re
from random import Random
from unittest.mock import create_autospec

import pyoxigraph as ox
import pytest

from plantledger.errors import ShapeError, TimeLimitError
from plantledger.ledger import Database
from plantledger.rdf.terms import lexical
from plantledger.settings import Settings
from plantledger.validator import Validator
from plantledger.validator.sparql_constraints.solver import Solver
from plantledger.workers import Workers
from tests.store.stores import ask, held, update
from tests.validator import chance
from tests.validator.bench import NAMES, Commits, holding, parse, seeds


def shape(where, target="sh:targetClass :Pump", select="$this"):
    return f':S {target} ; sh:sparql [ sh:select """SELECT {select} {{ {where} }}""" ] .'


def foci(report):
    return sorted(finding.focus for finding in report.findings)


@pytest.mark.parametrize("seed", seeds(1, 4))
def test_random_queries_agree_with_asking_for_each_node(check, seed):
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


def test_more_focus_nodes_take_no_more_statements(check, monkeypatch):
    def statements(pumps):
        data = "".join(f":p{n} a :Pump ; :flow {n} ." for n in range(pumps))
        with monkeypatch.context() as patch:
            patch.setattr(
                Database,
                "rows",
                counted := create_autospec(Database.rows, side_effect=Database.rows),
            )
            report = check(data, shape(f"$this :flow ?value FILTER (?value >= {pumps - 1})"))
        assert foci(report) == [f"<http://e/p{pumps - 1}>"]
        return counted.call_count

    assert statements(600) <= statements(30) + 5


def test_decimals_are_exact(check):
    where = "$this :bar ?bar FILTER ((500 / 14.5038) * 1.1 < ?bar)"
    report = check(":a a :Pump ; :bar 38 . :b a :Pump ; :bar 37.9 .", shape(where))
    assert foci(report) == ["<http://e/a>"]


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ("SELECT ?s { ?s ?p ?o }", "must return $this"),
        ("SELECT $this { { SELECT * { ?s ?p ?o } } }", "must return $this"),
        ("SELECT $this { BIND (1 AS $this) }", "may not assign $this"),
        ("SELECT $this FROM :g { }", "may not use FROM"),
        ("SELECT $this { FILTER EXISTS { MINUS {} } }", "may not use MINUS"),
        ("SELECT $this { FILTER :odd($this) }", "<http://e/odd>"),
        ("SELECT $this {\n $this no:p 1 }", "no: is not declared (line 2, column 8)"),
        ("ASK { }", "must be one SELECT"),
    ],
)
def test_a_query_that_cannot_be_run_is_refused_with_the_reason(check, query, reason):
    with pytest.raises(ShapeError, match=f":S .*{re.escape(reason)}"):
        check("", f':S sh:targetClass :Pump ; sh:sparql [ sh:select """{query}""" ] .')


def test_blank_nodes_and_literals_are_focus_nodes_as_written(check):
    data = ':a :has _:b, "007"^^xsd:int, 7, 8, :c . _:b :p 1 .'
    report = check(data, shape("FILTER (isBlank($this) || $this = 7)", "sh:targetObjectsOf :has"))
    assert [lexical(focus) for focus in foci(report)] == ["007", "7", "b"]


def test_findings_keep_each_lexical_form_of_a_value_that_sparql_sees_once(part2):
    component = """:Small sh:parameter [ sh:path :below ] ;
        sh:validator [ sh:ask "ASK { FILTER ($value < $below && STR($value) != '06') }" ] .
        :S sh:targetNode :a ; sh:property [ sh:path :has ; :below 7 ] ."""
    with part2.holding(':a :has "007"^^xsd:int, 7, 06 .' + component) as commits:
        assert sorted(lexical(each.value) for each in commits.kept().findings) == ["007", "7"]


def test_a_limit_applies_to_each_focus_node(check):
    query = '"SELECT $this ?value { $this :flow ?value } ORDER BY ?value LIMIT 1"'
    shapes = f":S sh:targetClass :Pump ; sh:sparql [ sh:select {query} ] ."
    report = check(":a a :Pump ; :flow 1, 2 . [] a :Pump ; :flow 3, 4 .", shapes)
    assert sorted(lexical(finding.value) for finding in report.findings) == ["1", "3"]


def test_a_path_of_no_steps_starts_from_a_node_that_the_query_reads_nothing_of(check):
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
            validator.check(db, shapes=shapes)


class TestOnCommit:
    DATA = "".join(
        f':p{n} a :Pump ; :tag "P{n}" ; :in :unit{n} . :unit{n} :limit 5 .' for n in range(9)
    )

    def asked_about(self, commits, **change):
        asked, failures = set(), Solver.failures

        def noting(solver, query, nodes, stopped):
            asked.update(commits.db.texts(commits.db.column(nodes)).values())
            return failures(solver, query, nodes, stopped)

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(Solver, "failures", noting)
            commits.commit(**change)
        return [n for n in range(9) if f"<http://e/p{n}>" in asked]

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

    def test_equal_values_meet_however_they_are_written(self, part2):
        where = "$this :serial ?n . ?other :serial ?n FILTER (?other != $this)"
        with part2.holding(self.DATA + ":p1 :serial 7 ." + shape(where)) as commits:
            assert commits.commit(":p2 :serial 007 .").violations == 2


def test_a_check_in_progress_does_not_hold_up_a_commit(tmp_path, monkeypatch):
    """The check gives the literal 007 an id in its own snapshot, and the commit does so for 008."""
    failures = Solver.failures

    def then_commit(*arguments):
        yield from failures(*arguments)
        update(store, "INSERT DATA { :a :p 008 }")

    monkeypatch.setattr(Solver, "failures", then_commit)
    with held(tmp_path) as store:
        report = store.validate(parse(shape("FILTER ($this = 7)", "sh:targetNode 007")))
        assert [lexical(focus) for focus in foci(report)] == ["007"]
        assert ask(store, ":a :p 8")
