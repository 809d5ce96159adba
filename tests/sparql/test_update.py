"""Updates against Oxigraph's own, which runs each operation by itself."""

import pyoxigraph as ox
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plantledger.sparql.syntax import Context, parse_update
from tests.store.stores import PREFIX, held, update

CONTEXT = Context(None, {"": "http://e/"})
SUBJECTS, OBJECTS = st.sampled_from([":a", ":b"]), st.sampled_from([":a", "1", "'x}'@en"])
GRAPHS = st.sampled_from([":g", ":h"])


def quads(objects):
    triple = st.builds("{} :p {}".format, SUBJECTS, objects)
    return triple | st.builds("GRAPH {} {{ {} }}".format, GRAPHS, triple)


DATA = st.lists(quads(OBJECTS), min_size=1, max_size=3).map(" . ".join)
PATTERN = quads(OBJECTS | st.just("?o"))
OPERATIONS = st.one_of(
    st.builds("INSERT DATA {{ {} }}".format, DATA),
    st.builds("DELETE DATA {{ {} }}".format, DATA),
    st.builds("DELETE WHERE {{ {} }}".format, PATTERN),
    st.builds("WITH {0} DELETE {{ {1} }} WHERE {{ {1} }}".format, GRAPHS, PATTERN),
    st.builds("DELETE {{ {0} }} INSERT {{ {1} }} WHERE {{ {0} }}".format, PATTERN, PATTERN),
)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with held(tmp_path_factory.mktemp("plain"), plain=True) as store:
        yield store


@settings(max_examples=15)
@given(DATA, st.lists(OPERATIONS, min_size=3, max_size=8))
def test_any_request_has_the_effect_of_its_operations_in_turn(store, data, operations):
    text = " ; ".join(["CLEAR ALL", f"INSERT DATA {{ {data} }}", *operations])
    update(store, text)
    (oracle := ox.Store()).update(PREFIX + text)
    assert set(ox.parse(store.export().read(), ox.RdfFormat.N_QUADS)) == set(oracle)


def test_what_a_client_sends_a_value_at_a_time_is_one_operation():
    setting = "PREFIX x: <urn:x> DELETE {{ x:{0} :p ?O }} WHERE {{ x:{0} :p ?O }} ; "
    setting += "INSERT DATA {{ x:{0} :p TRUE }}"
    [modify] = parse_update(";".join(map(setting.format, range(100))), CONTEXT)
    assert (len(modify.delete), len(modify.insert), modify.where) == (100, 100, None)


def test_a_prefix_may_change_between_operations():
    text = ";".join(f"PREFIX x: <urn:{name}:> INSERT DATA {{ x:s :p 1 }}" for name in "aba")
    [modify] = parse_update(text, CONTEXT)
    assert [pattern[0] for pattern in modify.insert] == ["<urn:a:s>", "<urn:b:s>", "<urn:a:s>"]
