"""Runs each contender in a process of its own, under a time and a memory cap."""

import multiprocessing
import statistics
import time
from collections.abc import Callable, Sequence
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


def measure(
    name: str, work: Callable[..., Any], *arguments: Any, runs: int = 3, cap: float = 600
) -> Measure:
    """The run of median time. `work` is a module's function, and returns an answer to compare.

    The clock covers the call, with whatever it imports, and not the start of Python.
    """
    results = []
    for _ in range(runs):
        results.append(result := _run(name, work, arguments, cap))
        if result.stopped:
            return result
    median = statistics.median_low(each.seconds for each in results)
    return next(each for each in results if each.seconds == median)


def report(title: str, measures: Sequence[Measure]) -> None:
    """Print a Markdown table, with each time as a ratio to the first."""
    print(
        f"\n{title}\n\n| Contender | Time | CPU | Peak memory | Ratio | Answer |\n|{' --- |' * 6}"
    )
    for each in measures:
        over = "> " if each.stopped else ""
        cells = (
            each.name,
            f"{over}{each.seconds:.2f} s",
            "" if each.stopped else f"{each.cpu_seconds:.2f} s",
            f"{each.peak_bytes / 2**20:,.0f} MiB",
            f"{over}{each.seconds / measures[0].seconds:.2f}",
            each.stopped or str(each.answer)[:60],
        )
        print(f"| {' | '.join(cells)} |", flush=True)


def _run(name: str, work: Callable[..., Any], arguments: Sequence[Any], cap: float) -> Measure:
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
        seconds, cpu_seconds, answer = ours.recv()
        return Measure(name, seconds, cpu_seconds, peak, answer)
    except EOFError:
        raise RuntimeError(f"{name} failed") from None
    finally:
        child.join(1)
        child.kill()
        child.join()


def _timed(work: Callable[..., Any], arguments: Sequence[Any], parent: Connection) -> None:
    parent.send("starting")
    start, cpu = time.perf_counter(), time.process_time()
    answer = work(*arguments)
    parent.send((time.perf_counter() - start, time.process_time() - cpu, answer))


def _memory(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return sum(each.memory_info().rss for each in (process, *process.children(recursive=True)))
    return 0
