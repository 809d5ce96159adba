"""Times pages on a large generated plant, as ratios to the same pages on the example plant.

Each request asks about another thing where there are several, so that little is remembered.
"""

import json
import statistics
import time
from collections.abc import Iterator, Sequence

from benchmarks.harness import table
from benchmarks.outcomes import Outcome
from benchmarks.plants import Plants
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
        "A large class's page": (equipment, equipment),
        "Search for a tag": (
            [f"/search?q={tag}" for tag in _TAGS],
            [f"/search?q={100000 + n}" for n in numbers],
        ),
        "Search as a word is typed": ([f"/search?q={text}" for text in typed],) * 2,
    }


def _milliseconds(client: Client, address: str) -> float:
    start = time.perf_counter()
    client.get(address)
    return 1000 * (time.perf_counter() - start)


def compare(plants: Plants, triples: int) -> Iterator[Outcome]:
    plant = plants[triples]
    with (
        plantledger(plants.folder / "example", "--example") as small,
        plantledger(plant.store) as large,
    ):
        first = [_milliseconds(client, "/search?q=equipment") for client in (small, large)]
        listing = large.get(f"{_EQUIPMENT}&property=rdf:type&incoming=true&format=json")
        times = {}
        for title, (examples, generated) in _pages(triples).items():
            # In turn, so that whatever else the machine does weighs on both alike.
            pairs = [
                (_milliseconds(small, example), _milliseconds(large, address))
                for example, address in zip(examples, generated, strict=True)
            ]
            times[title] = [statistics.median(each) for each in zip(*pairs, strict=True)]
    rows = [
        [title, f"{low:,.0f} ms", f"{high:,.0f} ms", f"{high / low:.1f}"]
        for title, (low, high) in {**times, "The first search after a start, once": first}.items()
    ]
    caption = f"Pages; the class has {json.loads(listing)['total']:,} members"
    table(caption, [f"Median of {_REQUESTS}", "Example plant", str(plant), "Ratio"], rows)
    for title, (low, high) in times.items():
        yield Outcome(f"{title} on {plant}", "the example plant", high / low, 5)
