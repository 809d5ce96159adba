from pathlib import Path

import pytest

from tests.browse.visiting import EXAMPLE, FAULTY, load
from tests.web.server import serving


@pytest.fixture(scope="package")
def plant(tmp_path_factory):
    """The example plant. Tests only read it."""
    with serving(tmp_path_factory.mktemp("plant"), workers=1) as served:
        load(served.store, *EXAMPLE)
        yield served


@pytest.fixture(scope="package")
def odd(tmp_path_factory):
    """Faulty and awkward data under a base IRI. Tests may add things of their own."""
    with serving(tmp_path_factory.mktemp("odd"), workers=1, base="http://e/id/") as served:
        many = tmp_path_factory.mktemp("many") / "many.nt"
        is_a = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
        lines = (
            f"<http://e/bolt-{n}> {is_a} <http://e/{'Bolt' if n % 2 else 'Stud'}> .\n"
            for n in range(250)
        )
        many.write_text("".join(lines), "utf-8")
        load(served.store, Path(__file__).with_name("odd.trig"), many, FAULTY)
        yield served
