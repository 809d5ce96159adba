"""What makes a store be derived again, and what does not."""

import ast
import shutil
import sys
from pathlib import Path

import pytest

from plantledger import model
from plantledger.readers import Source
from plantledger.store import CommitOptions, Loading
from plantledger.store.write import fingerprint
from tests.store.stores import held, load

WRITER = """
from plantledger.engine import Reasoner

def rederive():
    import plantledger.late
"""
SMALL = {
    "store/write/writer.py": WRITER,
    "engine/__init__.py": "from plantledger.engine.deep.rules import Reasoner",
    "engine/deep/rules.py": "from plantledger import units\nclass Reasoner:\n    steps = [1, 'a']",
    "engine/deep/views/life.sql": "SELECT 'a  b -- c' AS x FROM t",
    "units.py": "KILO = 1000",
    "late.py": "x = 0",
    "web.py": "x = 0",
    "shipped/ontology/vocabularies.toml": 'title = "A"',
    "shipped/ontology/core.ttl": "PREFIX : <e:> :a :p [ :q 1 ] ; :r 2 .",
    "shipped/ontology/rules/a.rules": 'RULE a "Why # so" IF { ?s <e:a#p> ?o } THEN { ?o a ?s }',
}


@pytest.fixture
def of_small_package(tmp_path_factory, monkeypatch):
    """The fingerprint of SMALL, in a new folder, with some text replaced in one file."""
    monkeypatch.setattr(model, "vocabularies", lambda: {model.CORE: core})
    core = model.Vocabulary("", "", (), (), (model.SHIPPED / "ontology/core.ttl",), (), (), None)

    def compute(name=None, old="", new=""):
        package = tmp_path_factory.mktemp("package")
        for path, text in SMALL.items():
            assert path != name or old in text
            (package / path).parent.mkdir(parents=True, exist_ok=True)
            (package / path).write_text(text.replace(old, new) if path == name else text)
        return fingerprint.cached(package / "cache", package, package / "shipped")

    return compute


@pytest.mark.parametrize(
    "edit",
    [
        ("engine/deep/rules.py", "Reasoner:", 'Reasoner:  # Why.\n    """What."""\n'),
        ("engine/deep/rules.py", "[1, 'a']", '([\n        1,\n        "a",\n    ])'),
        ("units.py", "KILO = 1000", '"""Units."""\nKILO = 1_000\n"""A thousand."""'),
        ("engine/deep/views/life.sql", " FROM", " -- it's so\n  /* and\nso */ FROM"),
        ("shipped/ontology/rules/a.rules", " THEN { ", "  # Why.\n  THEN {"),
        ("shipped/ontology/core.ttl", " ; :r", " .  # Why.\n<e:a> :r"),
        ("shipped/ontology/vocabularies.toml", " = ", "="),
        ("web.py", "0", "1"),
    ],
)
def test_comments_layout_and_unused_code_do_not_count(of_small_package, edit):
    assert of_small_package(*edit) == of_small_package()


@pytest.mark.parametrize(
    "edit",
    [
        ("engine/deep/rules.py", "[1,", "[True,"),
        ("engine/deep/rules.py", "'a'", "'a '"),
        ("engine/deep/rules.py", "\n    steps", "\n    pass\nsteps"),
        ("units.py", "1000", "1024"),
        ("late.py", "0", "None"),
        ("engine/deep/views/life.sql", "a  b", "a b"),
        ("engine/deep/views/life.sql", "-- c", "-- d"),
        ("shipped/ontology/rules/a.rules", "# so", "# not"),
        ("shipped/ontology/rules/a.rules", "#p", "#q"),
        ("shipped/ontology/core.ttl", "1", "3"),
        ("shipped/ontology/vocabularies.toml", "A", "B"),
    ],
)
def test_any_other_change_counts(of_small_package, edit):
    assert of_small_package(*edit) != of_small_package()


def test_the_layout_of_a_wheel_has_the_same_fingerprint_and_parses_once(tmp_path, monkeypatch):
    package, cache = tmp_path / "plantledger", tmp_path / "cache"
    shutil.copytree(model.PACKAGE, package, ignore=shutil.ignore_patterns("__pycache__"))
    for folder in ("ontology", "shapes"):
        shutil.copytree(model.SHIPPED / folder, package / "shipped" / folder)
    expected = fingerprint.cached(tmp_path / "other")
    cache.write_bytes(b"\xff damaged")
    assert fingerprint.cached(cache, package, package / "shipped") == expected
    with monkeypatch.context() as patch:
        patch.delattr(ast, "parse")
        assert fingerprint.cached(cache, package, package / "shipped") == expected
    with (package / "units" / "symbols.py").open("a") as file:
        file.write("\nMORE = 1\n")
    assert fingerprint.cached(cache, package, package / "shipped") != expected


@pytest.mark.slow
def test_every_module_that_derivation_runs_is_covered(store):
    files = sorted((model.SHIPPED / "data" / "plant").glob("*.ttl"))
    store.load(Loading([Source(file) for file in files]), CommitOptions())
    ran = set()
    sys.setprofile(lambda frame, *_: ran.add(frame.f_code.co_filename))
    try:
        store._writer.rederive()
    finally:
        sys.setprofile(None)
    ours = {file for file in map(Path, ran) if file.is_relative_to(model.PACKAGE)}
    assert len(ours) > 50
    assert ours <= fingerprint._imported_modules(model.PACKAGE).keys()


def test_a_store_is_derived_again_only_under_another_fingerprint(folder, monkeypatch):
    with held(folder) as store:
        load(store, ":a a :B .")
        version = store.version()
    with held(folder) as store:
        assert store.version() == version
    monkeypatch.setattr(fingerprint, "cached", lambda _: "other code")
    with held(folder) as store:
        assert (store.head(), store.version() == version) == (1, False)
