from random import Random

import pytest

from tests.validator import chance
from tests.validator.bench import Commits, holding, parse, results, seeds


def assert_in_step(commits, before, change):
    """The kept findings are those of a full validation, and `change` tells how they moved."""
    kept = results(commits.kept())
    assert kept == results(commits.afresh())
    assert set(results(change.introduced)) <= set(kept) - set(before)
    assert bool(change.violations + change.warnings) == bool(set(kept) - set(before))
    assert bool(change.mended) == bool(set(before) - set(kept))
    return kept


@pytest.mark.parametrize("seed", seeds(1, 3))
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


@pytest.mark.parametrize("seed", seeds(1, 2))
def test_kept_findings_follow_random_commits_under_random_queries(ledger, plain, seed):
    rng = Random(seed)
    held = set(chance.data(rng, 35))
    shapes = chance.sparql_shapes(chance.query_body(rng) for _ in range(4))
    with holding(ledger, [*sorted(held), *shapes]) as db:
        commits = Commits(db, plain)
        kept = results(commits.kept())
        for _ in range(8):
            remove = rng.sample(sorted(held), rng.randint(0, 2))
            add = chance.data(rng, rng.randint(0, 2))
            held = held.difference(remove).union(add)
            kept = assert_in_step(commits, kept, commits.commit(add, remove))


@pytest.mark.parametrize("seed", seeds(0, 2))
def test_kept_findings_follow_random_commits_to_a_plant(part2, seed):
    rng = Random(seed)
    own = parse(":S sh:targetClass :A ; sh:path ompek:composition_of_individual ; sh:class :B .")
    held = set(chance.plant(rng, 20))
    with part2.holding([*sorted(held), *own]) as commits:
        kept = results(commits.kept())
        assert kept
        for _ in range(5):
            remove, add = rng.sample(sorted(held), rng.randint(0, 3)), chance.plant(rng, 2)
            held = held.difference(remove).union(add)
            kept = assert_in_step(commits, kept, commits.commit(add, remove))
