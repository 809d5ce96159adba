"""A revision that changes 1% of a tag register, beside the register's first load."""

import csv
import random
import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import plantledger
from benchmarks.harness import Measure, in_turns, measure, report
from benchmarks.outcomes import Outcome

_HEADINGS = (
    *("plant code", "tag name", "tag description", "parent tag name", "area code"),
    *("process unit code", "tag class name", "tag status", "upper limit design pressure [barg]"),
)
_CLASSES = {
    "V": "vessel",
    "P": "centrifugal pump",
    "PM": "electric motor",
    "E": "heat exchanger",
    "PT": "pressure transmitter",
    "PV": "control valve",
    "GV": "gate valve",
    "CV": "check valve",
}
_NAME, _DESCRIPTION, _PARENT, _CLASS, _PRESSURE = 1, 2, 3, 6, 8


def write_register(path: Path, tags: int, changed: float = 0) -> Path:
    """A share of the rows is dropped, renamed, or has another text, class, parent or pressure."""
    dice, rows = random.Random(15926), []
    for n in range(tags):
        train, (letters, kind) = n // len(_CLASSES), [*_CLASSES.items()][n % len(_CLASSES)]
        unit = str(10 + train // 100)
        parent = "" if letters == "V" else f"{unit}-V-{train}"
        pressure = dice.choice(("", "10", "16", "25", "40"))
        named = f"{unit}-{letters}-{train}", f"{kind} of train {train}", parent
        rows.append(["PL1", *named, f"A{train % 7}", unit, kind, "active", pressure])
    for row in dice.sample([row for row in rows if row[_PARENT]], round(tags * changed)):
        column, value = dice.choice(
            (
                *((_NAME, ""), (_NAME, f"{row[_NAME]}B"), (_DESCRIPTION, "relocated")),
                *((_CLASS, "ball valve"), (_PARENT, rows[0][_NAME]), (_PRESSURE, "63")),
            )
        )
        row[column] = value
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([_HEADINGS, *(row for row in rows if row[_NAME])])
    return path


def loading(store: Path, file: Path, dry_run: bool = False) -> Iterator[str | None]:
    with plantledger.open(store) as opened:
        summary = opened.load(file, source="register", dry_run=dry_run)
    yield None
    yield f"{summary.added:,} added, {summary.removed:,} removed"


def compare(folder: Path, testdata: Path, tags: int) -> Iterator[Outcome]:
    first = write_register(folder / "register-a.csv", tags)
    second = write_register(folder / "register-b.csv", tags, changed=0.01)
    library, loaded, copy = (folder / f"revisions-{name}" for name in ("library", "loaded", "copy"))
    with plantledger.open(library) as store:
        store.load(testdata / "cfihos")
    with plantledger.open(shutil.copytree(library, loaded)) as store:
        store.load(first, source="register")

    def run(name: str, start: Path, file: Path, dry_run: bool = False) -> Measure:
        shutil.rmtree(copy, ignore_errors=True)
        return measure(name, loading, shutil.copytree(start, copy), file, dry_run)

    contenders = [
        partial(run, "its first load", library, first),
        partial(run, "Preview", loaded, second, dry_run=True),
        partial(run, "Load", loaded, second),
    ]
    whole, *revisions = in_turns(contenders, runs=3)
    report(f"Revise 1% of a register of {tags:,} tags", [whole, *revisions])
    if revisions[0].answer != revisions[1].answer:
        raise RuntimeError("the preview differs from the load")
    for each in revisions:
        yield Outcome.of(f"{each.name} a 1% revision of {tags:,} tags", each, whole, 1 / 3)
