from random import Random

import pytest

from tests.validator import chance
from tests.validator.bench import results, seeds


@pytest.mark.parametrize("seed", seeds(3, 8))
def test_random_shapes_give_the_results_of_pyshacl(check, seed):
    rng = Random(seed)
    data, shapes = chance.data(rng, 45), chance.shapes(rng, 30)
    ours = results(check(data, shapes))
    assert ours
    assert ours == results(check(data, shapes, engine="reference"))
