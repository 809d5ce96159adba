"""`plantledger schema compile`, on small schemas and on the long forms of real standards."""

import re

import pyoxigraph as ox
import pytest

from plantledger.cli import main
from plantledger.model import SHIPPED
from plantledger.validator.shapes.graph import ShapesGraph
from plantledger.validator.shapes.parser import read_shapes

SCHEMA = """SCHEMA yard;
USE FROM parts;
ENTITY crate_2; side_1 : part; angle : REAL;
WHERE wr1 : angle > 0; wr2 : SIN(angle) < 1;
END_ENTITY;
ENTITY ghost ABSTRACT; END_ENTITY;
END_SCHEMA;"""
LONG_FORMS = ["AP214E3_2010", "IFC2X3_TC1", "ap203", "ap227", "ap239_arm_lf"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    (tmp_path / "yard.exp").write_text(SCHEMA)
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "p.exp").write_text("SCHEMA parts; ENTITY part; END_ENTITY; END_SCHEMA;")
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as exit:
            main(["schema", "compile", *map(str, arguments)])
        return exit.value.code, *capsys.readouterr()

    return run


def test_it_writes_both_files_and_reports_what_it_left_out(run, tmp_path):
    status, report, _ = run(
        "yard.exp", "--path", "lib", "--out", "a/b", "--namespace", "http://e/y"
    )
    assert status == 0
    assert "WHERE rules: 1 of 2 translated (50%)" in report
    assert "yard.exp:4:24: crate_2.WR2: it uses sin" in report
    assert "yard.exp:6:8: ghost: it is abstract" in report
    subjects = {quad.subject.value for quad in ox.parse(path=tmp_path / "a/b/ontology.ttl")}
    assert {"http://e/y#Crate2", "http://e/y#hasSide1", "http://e/y#Part"} <= subjects
    assert "pl:untranslated" in (tmp_path / "a/b/shapes.ttl").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("yard.exp --out o", "yard.exp:2:10: cannot find schema parts"),
        ("none.exp --out o", "none.exp: there is no such file"),
        ("lib --out o", "lib: cannot be read"),
        ("yard.exp --out o --path none", "none: there is no such file or folder"),
        ("lib/p.exp --out yard.exp", "yard.exp: cannot be written"),
        ("lib/p.exp --out o --namespace yard", "'yard' cannot be a namespace"),
    ],
)
def test_a_mistake_exits_with_2_and_writes_nothing(run, tmp_path, arguments, message):
    status, _, errors = run(*arguments.split())
    assert status == 2
    assert message in errors
    assert not (tmp_path / "o").exists()


@pytest.mark.parametrize(
    "name", [n if n == "ap203" else pytest.param(n, marks=pytest.mark.slow) for n in LONG_FORMS]
)
def test_a_long_form_compiles_as_the_docs_say_to_files_that_load(run, tmp_path, testdata, name):
    status, report, _ = run(testdata / "express" / "long-forms" / f"{name}.exp", "--out", ".")
    assert status == 0
    done, total, share = re.search(
        r"WHERE rules: (\S+) of (\S+) translated \((.*)\)", report
    ).groups()
    page = (SHIPPED / "docs" / "express.md").read_text("utf-8")
    assert re.search(rf"`{name}.exp` .*\| {done} of {total} \| {share} \|", page)
    store = ox.Store()
    store.load(path=tmp_path / "ontology.ttl")
    assert len(read_shapes(ShapesGraph.parse([tmp_path / "shapes.ttl"]))) > 1000
    quads = ox.parse(path=tmp_path / "shapes.ttl")
    queries = [quad.object.value for quad in quads if quad.predicate.value.endswith("#select")]
    assert queries
    for query in queries:
        ox.Store().query(query)
