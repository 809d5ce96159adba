"""Runs each contender in a process of its own, under a time and a memory cap."""

import multiprocessing
import statistics
import time
import timeit
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

import psutil

MEMORY_CAP = 16 << 30


@dataclass(frozen=True)
class Measure:
    """If `stopped` names a cap, `seconds` is only a lower bound and there is no answer."""

    name: str
    seconds: float
    cpu_seconds: float
    peak_bytes: int
    answer: Any = None
    stopped: str | None = None


def measure(name: str, work: Callable[..., Any], *arguments: Any, cap: float = 600) -> Measure:
    """One run. `work` is a module's function, and returns an answer to compare.

    The clock covers the call, with whatever it imports, and not the start of Python. Where the
    answer takes work of its own, `work` yields to stop the clock, and then yields the answer.
    """
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    child = context.Process(target=_timed, args=(work, arguments, theirs))
    child.start()
    theirs.close()
    family = psutil.Process(child.pid)
    try:
        ours.recv()
        start, peak = time.perf_counter(), 0
        while not ours.poll(0.05):
            peak = max(peak, _memory(family))
            elapsed = time.perf_counter() - start
            if elapsed > cap or peak > MEMORY_CAP:
                return Measure(
                    name, elapsed, 0, peak, None, "time cap" if elapsed > cap else "memory cap"
                )
        seconds, cpu_seconds = ours.recv()
        return Measure(name, seconds, cpu_seconds, peak, ours.recv())
    except EOFError:
        raise RuntimeError(f"{name} failed") from None
    finally:
        child.join(1)
        child.kill()
        child.join()


def median(runs: Sequence[Measure]) -> Measure:
    return sorted(runs, key=lambda each: each.seconds)[len(runs) // 2]


def in_turns(contenders: Sequence[Callable[[], Measure]], runs: int) -> list[Measure]:
    """The median run of each. One that takes over a minute, or is stopped, runs once."""
    results = [[contender()] for contender in contenders]
    for _ in range(runs - 1):
        for contender, own in zip(contenders, results, strict=True):
            if own[0].seconds < 60 and not own[0].stopped:
                own.append(contender())
    return [median(own) for own in results]


def medians(works: Sequence[Callable[[], object]], runs: int) -> list[float]:
    """Seconds for each, in this process. They take turns, so that noise weighs on all alike."""
    times = [[timeit.timeit(work, number=1) for work in works] for _ in range(runs)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def agreeing(title: str, us: Measure, peers: Sequence[Measure]) -> list[Measure]:
    """Those peers whose time can be compared with ours. It is our fault if none has our answer."""
    answers = {peer.name: peer.answer for peer in peers if not peer.stopped}
    if answers and us.answer not in answers.values():
        raise RuntimeError(f"{title}: our answer is {us.answer}, and theirs are {answers}")
    return [peer for peer in peers if peer.stopped or peer.answer == us.answer]


def report(title: str, measures: Sequence[Measure]) -> None:
    """Print each time as a ratio to the first."""

    def row(each: Measure) -> list[str]:
        over = "> " if each.stopped else ""
        return [
            each.name,
            f"{over}{each.seconds:.2f} s",
            "" if each.stopped else f"{each.cpu_seconds:.2f} s",
            f"{each.peak_bytes / 2**20:,.0f} MiB",
            f"{over}{each.seconds / measures[0].seconds:.2f}",
            each.stopped or ("" if each.answer is None else str(each.answer))[:60],
        ]

    header = ["Contender", "Time", "CPU", "Peak memory", "Ratio", "Answer"]
    table(title, header, [row(each) for each in measures])


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    lines = (f"| {' | '.join(cells)} |" for cells in (header, ["---"] * len(header), *rows))
    print(f"\n{title}\n", *lines, sep="\n", flush=True)


def _timed(work: Callable[..., Any], arguments: Sequence[Any], parent: Connection) -> None:
    parent.send("starting")
    start, cpu = time.perf_counter(), time.process_time()
    answer = work(*arguments)
    if is_lazy := isinstance(answer, Generator):
        next(answer)
    parent.send((time.perf_counter() - start, time.process_time() - cpu))
    parent.send(list(answer)[-1] if is_lazy else answer)


def _memory(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return sum(each.memory_info().rss for each in (process, *process.children(recursive=True)))
    return 0
