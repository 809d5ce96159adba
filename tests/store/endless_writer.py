"""Commits batch after batch, and prints the number of each that was acknowledged."""

import sys
from pathlib import Path

from tests.store.stores import held, update

BATCH = 20


def batch(number):
    """Adds a batch of pumps, and takes the mark from the batch before."""
    pumps = " ".join(f":p{number}-{n} a :Pump ; :batch {number} ." for n in range(BATCH))
    return f"DELETE WHERE {{ :last :is ?n }} ; INSERT DATA {{ {pumps} :last :is {number} }}"


if __name__ == "__main__":
    with held(Path(sys.argv[1])) as store:
        print(store.head(), flush=True)
        for _ in range(500):
            print(update(store, batch(store.head() + 1)).commit, flush=True)
