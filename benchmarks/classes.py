"""What reasoning about classes costs: a load with it, beside one with its rules left out."""

import shutil
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest.mock import patch

import plantledger
from benchmarks.harness import Measure, in_turns, measure, report
from benchmarks.outcomes import Outcome
from benchmarks.plants import Plants
from plantledger import model

_RULES = {"members.rules", "class-properties.rules", "owl-el.rules", "facets.rules"}


def load(files: Sequence[Path], folder: Path, with_classes: bool) -> str:
    """Without, the store also has no synonyms. It runs in a process of its own."""
    if not with_classes:
        core = model.vocabularies()[model.CORE]
        core = replace(core, rules=tuple(file for file in core.rules if file.name not in _RULES))
        patch.dict(model.vocabularies(), {model.CORE: core}).start()
        patch.object(model, "aligned_namespaces", dict).start()
    with plantledger.open(folder) as store:
        return f"{store.load(*files).inferred:,} inferred"


def compare(title: str, files: Sequence[Path], folder: Path, target: float) -> Outcome:
    def run(name: str, with_classes: bool) -> Measure:
        measured = measure(name, load, files, folder / "classes", with_classes)
        shutil.rmtree(folder / "classes")
        return measured

    runs = [partial(run, "plantledger", True), partial(run, "without class reasoning", False)]
    us, without = in_turns(runs, runs=3)
    report(title, [us, without])
    return Outcome.of(title, us, without, target)


def cost(plants: Plants, triples: int, testdata: Path) -> Iterator[Outcome]:
    yield compare(f"Load {plants[triples]}", [plants[triples].file], plants.folder, 1.15)
    library = [testdata / "ontologies" / "ido.owl", *sorted(testdata.glob("cfihos/*.csv"))]
    yield compare("Load IDO and CFIHOS", library, plants.folder, 1.5)
