"""What commands print: results on standard output, messages and progress on standard error."""

import io
import os
import re
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from rich.cells import cell_len

from plantledger import reports
from plantledger.changes import KINDS
from plantledger.errors import PlantledgerError
from plantledger.notes import in_full
from plantledger.reports.changes import as_text
from plantledger.sparql.results import Answer
from plantledger.store import CommitSummary, RefusedError
from plantledger.store.write.transaction import Progress

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_EXCERPT_WIDTH = 120
_WIDEST_COLUMN = 100
_QUIET_SECONDS = 2
_CHANGES_SHOWN = 50


def use_utf8() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def printable(text: str) -> str:
    """Makes control characters in users' text harmless to a terminal."""
    return _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", text)


def say(text: str) -> None:
    try:
        print(printable(text), file=sys.stderr, flush=True)
    except BrokenPipeError:  # A closed pipe must not stop the work.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


def show(text: str) -> None:
    print(printable(text))


def show_answer(answer: Answer) -> None:
    sys.stdout.flush()
    last = b"\n"
    for last in answer.chunks():
        sys.stdout.buffer.write(last)
    if not last.endswith(b"\n"):
        sys.stdout.buffer.write(b"\n")
    sys.stdout.buffer.flush()


def show_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Aligned, and never cut or wrapped, so that it can be searched and copied."""
    table = [[printable(re.sub(r"\r?\n|\t", " ", cell)) for cell in row] for row in (header, *rows)]
    widths = [
        min(max(map(cell_len, column)), _WIDEST_COLUMN) for column in zip(*table, strict=True)
    ]
    table.insert(1, ["-" * width for width in widths])
    for row in table:
        cells = (
            cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)
        )
        print("  ".join(cells).rstrip())


def show_error(error: PlantledgerError) -> None:
    place = error.place
    say(f"error: {place}: {error.message}" if place else f"error: {error.message}")
    if place and place.excerpt:
        column = (place.column or 1) - 1
        start = max(column - _EXCERPT_WIDTH // 2, 0) if column < len(place.excerpt) else 0
        line = place.excerpt.replace("\t", " ")
        say(f"    {line[start : start + _EXCERPT_WIDTH]}")
        if place.column and column - start <= min(len(line), _EXCERPT_WIDTH):
            say(f"    {' ' * cell_len(line[start:column])}^")
    if error.hint:
        say(f"hint: {error.hint}")


def chosen_notes(notes: tuple[str, ...], all_notes: bool) -> tuple[str, ...]:
    """All the notes, or the summed ones and how to see the rest."""
    every = in_full(notes)
    if all_notes or every == notes:
        return every
    return *notes, f"--all-notes lists all {len(every):,} notes"


def show_summary(summary: CommitSummary, all_notes: bool = False) -> None:
    for note in chosen_notes(summary.notes, all_notes):
        say(f"note: {note}")
    if summary.dry_run:
        _show_dry_run(summary)
        return
    if not summary.changed:
        show(f"Nothing changed; the store stays at commit {summary.commit}.")
        return
    show(f"Commit {summary.commit}: {_counts(summary)}.")
    _show_findings(summary, "introduced", "mended")


def _show_dry_run(summary: CommitSummary) -> None:
    if summary.changed and summary.changes:
        show(f"Dry run: {_counts(summary)}.")
        show(f"{as_text(summary.changes, _CHANGES_SHOWN)}\n")
        if any(summary.changes.count(kind) > _CHANGES_SHOWN for kind in KINDS):
            say("note: --changes FILE saves the whole report")
        _show_findings(summary, "would introduce", "would mend")
        if summary.mended:
            show(f"\n{reports.summary(summary.mended_report, with_verdict=False)}\n")
    else:
        show("Dry run: nothing would change.")
    if summary.refused:
        show("Strict mode would refuse it.")
    show(f"Nothing was kept; the store stays at commit {summary.commit}.")


def _counts(summary: CommitSummary) -> str:
    counts = [
        f"{summary.added:,} added",
        f"{summary.removed:,} removed",
        f"{summary.inferred:,} inferred",
    ]
    if summary.uninferred:
        counts.append(f"{summary.uninferred:,} inference(s) withdrawn")
    return ", ".join(counts)


def _show_findings(summary: CommitSummary, introduced: str, mended: str) -> None:
    if summary.violations or summary.warnings or summary.contradictions:
        show(
            f"It {introduced} {summary.violations:,} violation(s), "
            f"{summary.warnings:,} warning(s) and {summary.contradictions:,} contradiction(s).\n"
        )
        show(reports.summary(summary.report, with_verdict=False))
    else:
        show(f"It {introduced} no findings.")
    if summary.mended:
        show(f"It {mended} {summary.mended:,} finding(s).")


def show_refusal(refusal: RefusedError) -> None:
    show(reports.summary(refusal.summary.report))
    show_error(refusal)


@contextmanager
def progress() -> Iterator[Progress]:
    """A bar on a terminal; elsewhere a line now and then, once the work has lasted a while."""
    if not sys.stderr.isatty():
        yield _Lines()
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TimeElapsedColumn(),
    )
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as display:

        def report(stage: str, fraction: float | None) -> None:
            task = next(iter(display.tasks), None)
            if not task or task.description != printable(stage):
                if task:
                    display.remove_task(task.id)
                display.add_task(printable(stage), total=None)
            if fraction is not None:
                display.update(display.task_ids[0], total=1, completed=fraction)

        yield report


class _Lines:
    def __init__(self) -> None:
        self._start = self._last = time.monotonic()
        self._stage = ""

    def __call__(self, stage: str, fraction: float | None) -> None:
        now = time.monotonic()
        since = self._last if stage == self._stage or fraction is not None else self._start
        if now - since >= _QUIET_SECONDS:
            self._last, self._stage = now, stage
            say(f"[{now - self._start:4.0f} s] {stage}" + (f" {fraction:.0%}" if fraction else ""))
