"""A service at work: its start, small commits, and many small queries beside a writer."""

import itertools
import random
import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path

from benchmarks import servers
from benchmarks.harness import medians, table
from benchmarks.outcomes import Outcome
from benchmarks.plants import Plant, Plants
from benchmarks.servers import Client

_CLIENTS = 8
_COMMITS = 15
_TAG = """
    plant:New{n} a dm:FunctionalPhysicalObject ; rdfs:label "P-9{n}" .
    plant:NewRecord{n} a dm:Classification ;
        dm:hasClassified plant:New{n} ; dm:hasClassifier lib:C99 .
    plant:S{n} ompek:assembly_of_individual plant:New{n} .
    plant:T{n} ompek:direct_connection plant:New{n} .
"""


def start(plants: Plants, triples: int) -> Iterator[Outcome]:
    def until_first_answer(store: Path) -> float:
        begun = time.perf_counter()
        with servers.plantledger(store):
            return time.perf_counter() - begun

    stores = plants.folder / "empty", plants[triples].store
    until_first_answer(stores[0])  # Makes it.
    times = [[until_first_answer(store) for store in stores] for _ in range(5)]
    empty, full = map(statistics.median, zip(*times, strict=True))
    row = [f"{empty:.2f} s", f"{full:.2f} s", f"{full / empty:.2f}"]
    table("From start to first answer", ["Empty store", str(plants[triples]), "Ratio"], [row])
    yield Outcome(f"Start on {plants[triples]}", "a start on an empty store", full / empty, 2)


def small_commits(plants: Plants, triples: int) -> Iterator[Outcome]:
    plant = plants[triples]
    for verb, seconds in _one_tag(plant).items():
        yield Outcome(f"{verb} a tag in {plant}", "its load", seconds / plant.load.seconds, 1 / 100)


def small_commits_at_scale(plants: Plants, small: int, large: int) -> Iterator[Outcome]:
    before, after = _one_tag(plants[small]), _one_tag(plants[large])
    for verb, seconds in after.items():
        work, yardstick = f"{verb} a tag in {plants[large]}", f"the same in {plants[small]}"
        yield Outcome(work, yardstick, seconds / before[verb], 3)


def _one_tag(plant: Plant) -> dict[str, float]:
    with servers.plantledger(plant.store) as client:
        commits = _adding_and_deleting(client)
        add, delete = medians([partial(next, commits)] * 2, _COMMITS)
    title = f"One tag in {plant} over HTTP, with inference and validation, median of {_COMMITS}"
    table(title, ["Add", "Delete"], [[f"{seconds * 1000:,.0f} ms" for seconds in (add, delete)]])
    return {"Add": add, "Delete": delete}


def lookups(plants: Plants, triples: int, seconds: float = 20) -> Iterator[Outcome]:
    def rate(client: Client, meanwhile: Callable[[], object] = lambda: time.sleep(0.1)) -> float:
        deadline = time.perf_counter() + seconds
        with ThreadPoolExecutor(_CLIENTS) as pool:
            asking = [
                pool.submit(_ask_until, client.another(), deadline, triples // 10, seed)
                for seed in range(_CLIENTS)
            ]
            while time.perf_counter() < deadline:
                meanwhile()
            return sum(each.result() for each in asking) / seconds

    with servers.empty_route() as client:
        rates = {"An empty FastAPI route": rate(client)}
    with servers.plantledger(plants[triples].store) as client:
        rates["Ours, with no writer"] = rate(client)
        commits = _adding_and_deleting(client)
        rates["Ours, beside a writer that never rests"] = rate(client, partial(next, commits))
        if (made := next(commits)) % 2 == 0:
            next(commits)  # The store is left as it was.
    ceiling, alone, beside_writer = rates.values()
    rows = [[name, f"{value:,.0f}", f"{value / ceiling:.2f}"] for name, value in rates.items()]
    title = f"Lookups from {_CLIENTS} clients for {seconds} s, with no error; {made} commits"
    table(title, ["Server", "Answers a second", "Ratio"], rows)
    work, yardstick = f"Lookups on {plants[triples]}", "an empty FastAPI route"
    yield Outcome(work, yardstick, ceiling / alone, 1 / 0.25)
    yield Outcome(f"{work} beside a writer", yardstick, ceiling / beside_writer, 1 / 0.15)


def _adding_and_deleting(client: Client) -> Iterator[int]:
    for step in itertools.count():
        verb = "DELETE" if step % 2 else "INSERT"
        summary = client.send(f"{verb} DATA {{ {_TAG.format(n=step // 2)} }}", "update")
        if b'"changed":true' not in summary.replace(b" ", b""):
            raise RuntimeError(f"nothing was committed: {summary!r}")
        yield step


def _ask_until(client: Client, deadline: float, tags: int, seed: int) -> int:
    dice, answers = random.Random(seed), 0
    with closing(client):
        while time.perf_counter() < deadline:
            client.send(f"SELECT ?label {{ plant:T{dice.randrange(tags)} rdfs:label ?label }}")
            answers += 1
    return answers
