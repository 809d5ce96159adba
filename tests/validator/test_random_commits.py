from random import Random

import pytest

from tests.validator import chance
from tests.validator.bench import Commits, holding, results


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(s, marks=pytest.mark.slow) for s in range(quick, slow))]


def assert_in_step(commits, before, change):
    """The kept findings are those of a full validation, and `change` tells how they moved."""
    kept = results(commits.kept())
    assert kept == results(commits.afresh())
    assert set(results(change.introduced)) <= set(kept) - set(before)
    assert bool(change.violations + change.warnings) == bool(set(kept) - set(before))
    assert bool(change.mended) == bool(set(before) - set(kept))
    return kept


@pytest.mark.parametrize("seed", seeds(2, 8))
def test_kept_findings_follow_random_commits_under_random_shapes(ledger, plain, seed):
    rng = Random(seed)
    held = set(chance.data(rng, 25))
    extra = chance.shapes(rng, 2, "T")
    with holding(ledger, [*sorted(held), *chance.shapes(rng, 8, recursive=True)]) as db:
        commits = Commits(db, plain)
        kept = results(commits.kept())
        for step in range(6):
            remove = rng.sample(sorted(held), rng.randint(0, 2))
            add = chance.data(rng, rng.randint(0, 2))
            held = held.difference(remove).union(add)
            change = commits.commit(add + extra * (step == 1), remove + extra * (step == 4))
            kept = assert_in_step(commits, kept, change)
