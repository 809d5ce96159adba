import duckdb
import pyoxigraph as ox
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plantledger.errors import StoreError
from plantledger.ledger import FACTS, Ledger, Meta, stage_nquads
from plantledger.rdf import terms
from plantledger.relational import expressions

texts = st.text(st.sampled_from('a "\\\n\r\t\x00\x01<>@^._:é😀'), max_size=8)
iris = st.sampled_from(["urn:a", "http://e/é", "http://e/@x", "http://e/it's"]).map(ox.NamedNode)
nodes = iris | st.sampled_from(["b1", "b.2"]).map(ox.BlankNode)
literals = (
    texts.map(ox.Literal)
    | st.builds(ox.Literal, texts, language=st.just("en"))
    | st.builds(ox.Literal, texts, datatype=iris)
)
quads = st.builds(ox.Quad, nodes, iris, nodes | literals, nodes | st.just(ox.DefaultGraph()))


@pytest.fixture(scope="module")
def ledger():
    with Ledger() as ledger:
        yield ledger


def staged(db, path, written):
    ox.serialize(written, path, ox.RdfFormat.N_QUADS)
    table = stage_nquads(db, [path])
    text = {0: "DEFAULT"} | dict(db.rows("SELECT id, text FROM terms"))
    return {tuple(text[id_] for id_ in row) for row in db.rows(f"SELECT s, p, o, g FROM {table}")}


@settings(max_examples=30)
@given(st.lists(quads, max_size=20))
def test_staging_keeps_every_term_as_written(ledger, tmp_path, written):
    with ledger.snapshot() as db:
        found = staged(db, tmp_path / "a [1]*.nq", written)
    assert found == {tuple(map(str, quad)) for quad in written}


def test_staging_takes_a_very_long_literal(ledger, tmp_path):
    iri = ox.NamedNode("urn:a")
    written = [ox.Quad(iri, iri, ox.Literal("x " * size)) for size in (1, 5_000_000, 2)]
    with ledger.snapshot() as db:
        assert staged(db, tmp_path / "a.nq", written) == {tuple(map(str, q)) for q in written}


@given(nodes | literals)
def test_sql_and_python_take_terms_apart_alike(ledger, node):
    parts = ["lexical", "language", "datatype", "is_iri", "is_blank", "is_literal"]
    select = ", ".join(getattr(expressions, part)("text") for part in parts)
    with ledger.snapshot() as db:
        [row] = db.rows(f"SELECT {select} FROM (SELECT ? AS text)", [str(node)])
    assert row == tuple(getattr(terms, part)(str(node)) for part in parts)
    assert row[0] == node.value
    assert terms.from_rdflib(terms.to_rdflib(str(node))) == str(node)


@settings(max_examples=20)
@given(st.lists(st.tuples(*[st.lists(st.integers(1, 4))] * 2), min_size=1, max_size=4))
def test_a_versioned_set_knows_every_past_state(ledger, steps):
    def rows(values):
        return f"(SELECT unnest({values}::INTEGER[]) AS s, 0 AS p, 0 AS o)"

    states = [set()]
    with ledger.snapshot() as db:
        for commit, (removed, added) in enumerate(steps, 1):
            FACTS.remove(db, rows(removed), commit)
            FACTS.add(db, rows(added), commit)
            states.append(states[-1] - set(removed) | set(added))
        for a, first in enumerate(states):
            assert sorted(db.column(f"FROM {FACTS.at(a)}")) == sorted(first)
            for b, second in enumerate(states):
                assert sorted(db.column(f"FROM {FACTS.gained(a, b)}")) == sorted(second - first)
                assert set(db.column(f"FROM {FACTS.touched(a, b)}")) >= first ^ second


def test_a_snapshot_does_not_see_later_commits(tmp_path):
    with Ledger(tmp_path / "ledger.duckdb") as ledger, ledger.snapshot() as before:
        with ledger.transaction() as db:
            ids = db.intern(["<urn:a>", "<urn:b>"])
        assert before.lookup(ids) == {}
        with ledger.snapshot() as after:
            assert after.texts(ids.values()) == {id_: term for term, id_ in ids.items()}


def test_a_newer_format_is_refused(tmp_path):
    path = tmp_path / "ledger.duckdb"
    with Ledger(path) as ledger, ledger.transaction() as db:
        db.set_meta(Meta.FORMAT, "99")
    with pytest.raises(StoreError, match=r"store format 99.*upgrade"):
        Ledger(path)


def test_another_file_is_not_taken_for_a_ledger(tmp_path):
    duckdb.connect(tmp_path / "other.duckdb").close()
    (tmp_path / "text.duckdb").write_text("hello" * 5000)
    for name in ("other.duckdb", "text.duckdb"):
        with pytest.raises(StoreError, match="ledger"):
            Ledger(tmp_path / name)


def test_a_folder_with_a_question_mark_is_refused_for_a_ledger_and_for_its_copy(tmp_path):
    (folder := tmp_path / "final?").mkdir()
    with pytest.raises(StoreError, match="question mark"):
        Ledger(folder / "ledger.duckdb")
    with Ledger(tmp_path / "ledger.duckdb") as ledger, pytest.raises(StoreError, match="question"):
        ledger.copy_to(folder / "copy.duckdb")
