"""A mix of queries over HTTP, beside Virtuoso, the `oxigraph` server and sparq-rdf."""

import shutil
import timeit
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, closing
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

from benchmarks import servers
from benchmarks.harness import medians, table
from benchmarks.outcomes import Outcome
from benchmarks.plants import Plant, Plants
from benchmarks.servers import Client, Rows

_RUNS = 7
# The peers that are only reported get this long for a query, and run a slow one once.
_CAP, _SLOW = 5, 0.25


class Timing(NamedTuple):
    """With no `seconds` the peer's time does not count, and `remark` says why."""

    seconds: float | None
    remark: str = ""

    def __str__(self) -> str:
        return self.remark if self.seconds is None else _ms(self.seconds)


def compare(plants: Plants, triples: int) -> Iterator[Outcome]:
    plant, queries = plants[triples], _read(plants.mix)
    quads = plant.finished  # Before the service holds the store.
    peers: dict[str, dict[str, Timing]] = {}
    with servers.plantledger(plant.store) as client:
        first = {name: _once(client, text) for name, text in queries.items()}
        answers = {name: client.rows(text) for name, text in queries.items()}
        if shutil.which("virtuoso-t"):
            with servers.virtuoso(quads, plants.folder / f"virtuoso-{plant}") as virtuoso:
                ours, peers["Virtuoso"] = _in_turns(client, virtuoso, queries, answers)
        else:
            print("\nVirtuoso is left out, since virtuoso-t is not installed.")
            ours = _usual(client, queries)
    oxigraph = partial(servers.oxigraph, quads, plants.folder / f"oxigraph-{plant}")
    peers["oxigraph"] = dict(_alone(oxigraph, queries, answers))
    peers["sparq-rdf"] = dict(_alone(partial(servers.sparq, quads), queries, answers))
    if doubtful := [name for name in queries if not any(p[name].seconds for p in peers.values())]:
        raise RuntimeError(f"no peer gives our answer to {', '.join(doubtful)}")

    def row(name: str) -> list[str]:
        theirs = (str(timings[name]) for timings in peers.values())
        return [name, f"{len(answers[name]):,}", _ms(first[name]), _ms(ours[name]), *theirs]

    header = ["Query", "Rows", "Ours, first run", "Ours", *peers]
    table(f"Queries on {plant} in ms, median of {_RUNS}", header, [row(name) for name in queries])
    for peer, timings in peers.items():
        ratios = [ours[name] / each.seconds for name, each in timings.items() if each.seconds]
        mean, worst = (0.5, 4) if peer == "Virtuoso" else (None, None)
        work = f"{len(ratios)} queries on {plant}"
        yield Outcome(f"{work}, geometric mean", peer, geometric_mean(ratios), mean)
        yield Outcome(f"The worst of {work}", peer, max(ratios), worst)


def other_datasets(plants: Plants, triples: int) -> Iterator[Outcome]:
    """The first run of each query on a past commit, and on the asserted data alone."""
    plant, queries = plants[triples], _read(plants.mix)
    with servers.plantledger(plant.store) as client:
        for verb in ("INSERT", "DELETE"):
            client.send(f'{verb} DATA {{ plant:T1 rdfs:label "Renamed" }}', "update")
        usual = _usual(client, queries)
        times = {}
        for option in ("at=1", "infer=false"):
            with closing(client.another(option)) as other:
                times[option] = {name: _once(other, text) for name, text in queries.items()}
    rows = [[name, *(_ms(each[name]) for each in (usual, *times.values()))] for name in queries]
    header = ["Query", "Usual", *(f"First with {option}" for option in times)]
    table(f"Queries on other datasets of {plant}, in ms", header, rows)
    for option, seconds in times.items():
        worst = max(seconds[name] / usual[name] for name in queries)
        yield Outcome(f"The worst first query with {option}", "the usual query", worst, 3)


def scaling(plants: Plants, small: int, large: int) -> Iterator[Outcome]:
    queries = _read(plants.mix)

    def times(plant: Plant) -> dict[str, float]:
        with servers.plantledger(plant.store) as client:
            return _usual(client, queries)

    before, after = times(plants[small]), times(plants[large])
    rows = [[name, _ms(before[name]), _ms(after[name])] for name in queries]
    table("Queries in ms", ["Query", str(plants[small]), str(plants[large])], rows)
    ratio = geometric_mean(after.values()) / geometric_mean(before.values())
    yield Outcome(f"The queries on {plants[large]}", f"the same on {plants[small]}", ratio, 12)


def _read(folder: Path) -> dict[str, str]:
    if not (files := sorted(folder.glob("*.rq"))):
        raise RuntimeError(f"{folder} has no .rq files")
    return {file.stem: file.read_text("utf-8") for file in files}


def _once(client: Client, query: str) -> float:
    return timeit.timeit(partial(client.send, query), number=1)


def _usual(client: Client, queries: Mapping[str, str]) -> dict[str, float]:
    return {name: medians([partial(client.send, text)], _RUNS)[0] for name, text in queries.items()}


def _fault(peer: Client, query: str, answer: Rows) -> Timing | None:
    try:
        return None if peer.rows(query) == answer else Timing(None, "another answer")
    except RuntimeError:
        return Timing(None, "an error")


def _in_turns(
    client: Client, peer: Client, queries: Mapping[str, str], answers: Mapping[str, Rows]
) -> tuple[dict[str, float], dict[str, Timing]]:
    ours, theirs = {}, {}
    for name, text in queries.items():
        fault = _fault(peer, text, answers[name])
        asked = [client] if fault else [client, peer]
        ours[name], *others = medians([partial(each.send, text) for each in asked], _RUNS)
        theirs[name] = fault or Timing(others[0])
    return ours, theirs


def _alone(
    start: Callable[[], AbstractContextManager[Client]],
    queries: Mapping[str, str],
    answers: Mapping[str, Rows],
) -> Iterator[tuple[str, Timing]]:
    """A server that passes the cap is started again, or it would go on with that query."""
    waiting = list(queries)
    while waiting:
        with start() as client, closing(client.another(timeout=_CAP)) as peer:
            try:
                while waiting:
                    text = queries[name := waiting.pop(0)]
                    if fault := _fault(peer, text, answers[name]):
                        yield name, fault
                        continue
                    times = [_once(peer, text)]
                    times += [_once(peer, text) for _ in range(_RUNS - 1) if times[0] < _SLOW]
                    yield name, Timing(median(times))
            except TimeoutError:
                yield name, Timing(None, f"over {_CAP * 1000:,}")
            except ConnectionError:
                yield name, Timing(None, "it crashed")


def _ms(seconds: float) -> str:
    return f"{seconds * 1000:,.1f}"
