"""Measures plantledger beside its peers, and prints the results as Markdown."""

import argparse
import os
import tempfile
from collections.abc import Callable, Iterable
from itertools import chain
from pathlib import Path

from benchmarks import (
    browser,
    classes,
    express,
    loading,
    outcomes,
    queries,
    reasoning,
    revisions,
    serving,
    validation,
)
from benchmarks.outcomes import Outcome
from benchmarks.plants import Plants

SMALL, MEDIUM, LARGE = 100_000, 1_000_000, 10_000_000


def _testdata() -> Path:
    return Path(os.environ["PLANTLEDGER_TESTDATA"]).resolve()


# In the order that they run: those that read a store come before those that write to it.
_PARTS: dict[str, Callable[[Plants], Iterable[Outcome] | None]] = {
    "infer-100k": lambda plants: reasoning.on_plant(
        plants.folder, SMALL, {"owlrl": 1 / 100, "reasonable": None, "sparq-rdf": None}
    ),
    "infer-1m": lambda plants: reasoning.on_plant(
        plants.folder, MEDIUM, {"reasonable": None, "sparq-rdf": 1}
    ),
    "lubm": lambda plants: reasoning.on_lubm(plants.folder, _testdata()),
    "validate-100k": lambda plants: validation.compare(
        plants.folder, SMALL, {"pySHACL": 1 / 30, "pyshifty": None}
    ),
    "validate-1m": lambda plants: validation.compare(plants.folder, MEDIUM, {"pyshifty": 1 / 3}),
    "express": lambda plants: express.compare(plants.folder, _testdata()),
    "load-100k": lambda plants: loading.beside_glue(plants, SMALL),
    "load-1m": lambda plants: loading.beside_bulk_loader(plants, MEDIUM),
    "classes": lambda plants: classes.cost(plants, MEDIUM, _testdata()),
    "revisions": lambda plants: revisions.compare(plants.folder, _testdata(), 20_000),
    "queries": lambda plants: queries.compare(plants, MEDIUM),
    "pages": lambda plants: browser.compare(plants, MEDIUM),
    "start": lambda plants: serving.start(plants, MEDIUM),
    "past": lambda plants: queries.other_datasets(plants, MEDIUM),
    "commits": lambda plants: serving.small_commits(plants, MEDIUM),
    "lookups": lambda plants: serving.lookups(plants, MEDIUM),
    "10m": lambda plants: chain(
        loading.scaling(plants, MEDIUM, LARGE),
        queries.scaling(plants, MEDIUM, LARGE),
        serving.small_commits_at_scale(plants, MEDIUM, LARGE),
    ),
}
_ON_REQUEST = {"10m"}
_NEED_TESTDATA = {"lubm", "express", "classes", "revisions"}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    choices = f"{', '.join(_PARTS)}, or all; by default all but {', '.join(_ON_REQUEST)}"
    parser.add_argument("parts", nargs="*", metavar="PART", help=choices)
    parser.add_argument("--chart", type=Path, help="draw the summary into this SVG file")
    mix = Path(__file__).with_name("mix")
    parser.add_argument("--mix", type=Path, default=mix, help="a folder of .rq files to time")
    asked = parser.parse_args()
    wanted = set(_PARTS if "all" in asked.parts else asked.parts or _PARTS.keys() - _ON_REQUEST)
    if unknown := wanted - _PARTS.keys():
        parser.error(f"there is no part {min(unknown)}; choose from {choices}")
    if wanted & _NEED_TESTDATA and not os.environ.get("PLANTLEDGER_TESTDATA"):
        print(f"Left out, since PLANTLEDGER_TESTDATA is not set: {', '.join(_NEED_TESTDATA)}")
        wanted -= _NEED_TESTDATA
    with tempfile.TemporaryDirectory(prefix="plantledger-") as folder:
        plants = Plants(Path(folder), asked.mix)
        found = [each for name in _PARTS if name in wanted for each in _PARTS[name](plants) or ()]
    outcomes.summarise(found)
    if asked.chart:
        outcomes.draw(found, asked.chart)


if __name__ == "__main__":
    main()
