"""Times pages on a large generated plant, as ratios to the same pages on the example plant.

Each request asks about another thing where there are several, so that little is remembered.
"""

import argparse
import json
import statistics
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from benchmarks.plant import write_plant
from benchmarks.plants import load
from benchmarks.servers import Client, plantledger

_EQUIPMENT = "/resource?iri=lib:Equipment"
_REQUESTS = 21
_TAGS = """P-101 P-102 P-201 P-301 P-302 M-101 M-102 T-101 E-101 E-201 C-201 V-201 S-101 L-101
    L-102 HV-101 HV-102 NRV-101 NRV-102 PSV-201 XV-201""".split()  # noqa: SIM905


def _pages(triples: int) -> dict[str, tuple[Sequence[str], Sequence[str]]]:
    """The addresses of each kind of page: in the example plant, and in the generated one."""
    numbers = [n * (triples // 10 // _REQUESTS) + 7 for n in range(_REQUESTS)]
    equipment = [_EQUIPMENT] * _REQUESTS
    typed = [word[:n] for word in ("pump", "valve", "exchanger") for n in range(1, 8)]
    return {
        "A tag's page": (
            [f"/resource?iri=plant:{tag}" for tag in _TAGS],
            [f"/resource?iri=plant:T{n}" for n in numbers],
        ),
        "The page of the class Equipment": (equipment, equipment),
        "Search for a tag": (
            [f"/search?q={tag}" for tag in _TAGS],
            [f"/search?q={100000 + n}" for n in numbers],
        ),
        "Search for a word, as it is typed": ([f"/search?q={text}" for text in typed],) * 2,
    }


def _milliseconds(client: Client, address: str) -> float:
    start = time.perf_counter()
    client.get(address)
    return 1000 * (time.perf_counter() - start)


def _compare(small: Client, large: Client, triples: int) -> None:
    first = [_milliseconds(client, "/search?q=equipment") for client in (small, large)]
    members = json.loads(large.get(f"{_EQUIPMENT}&property=rdf:type&incoming=true&format=json"))
    print(f"\nPages, {triples:,} triples; Equipment has {members['total']:,} members\n")
    print(f"| Median of {_REQUESTS} | Example plant | Large plant | Ratio |\n|{' --- |' * 4}")
    rows = {}
    for title, (examples, generated) in _pages(triples).items():
        # In turn, so that whatever else the machine does weighs on both alike.
        pairs = [
            (_milliseconds(small, example), _milliseconds(large, address))
            for example, address in zip(examples, generated, strict=True)
        ]
        rows[title] = [statistics.median(times) for times in zip(*pairs, strict=True)]
    for title, (low, high) in {**rows, "The first search after a start (once)": first}.items():
        print(f"| {title} | {low:,.0f} ms | {high:,.0f} ms | {high / low:.1f} |")


def run(store: Path, triples: int) -> None:
    """`store` holds the generated plant of that size."""
    with (
        tempfile.TemporaryDirectory() as folder,
        plantledger(Path(folder, "example"), "--example") as small,
        plantledger(store) as large,
    ):
        _compare(small, large, triples)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--triples", type=int, default=1_000_000)
    parser.add_argument("--store", type=Path, help="Keeps the large plant for another run.")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        store = asked.store or Path(folder, "large")
        if not store.exists():
            write_plant(file := Path(folder, "plant.ttl"), asked.triples)
            load(file, store)
        run(store, asked.triples)


if __name__ == "__main__":
    main()
