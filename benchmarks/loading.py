"""A whole load, beside the libraries that users glue together and beside Oxigraph's bulk loader."""

import shutil
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import pyoxigraph as ox

from benchmarks.harness import Measure, agreeing, in_turns, measure, report
from benchmarks.outcomes import Outcome
from benchmarks.plants import Plant, Plants
from plantledger.model import CORE, vocabularies


def with_glue(file: Path) -> str:
    """It does less than we do: OWL RL knows nothing of records, and nothing is stored."""
    import owlrl
    import pyshacl
    import rdflib

    data, shapes = rdflib.Graph().parse(file), rdflib.Graph()
    for path in vocabularies()[CORE].ontology:
        data.parse(path)
    for path in vocabularies()[CORE].shapes:
        shapes.parse(path)
    _, results, _ = pyshacl.validate(data, shacl_graph=shapes, inplace=True)
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(data)
    return f"{len([*results.subjects(rdflib.SH.resultSeverity, rdflib.SH.Violation)])} violations"


def with_bulk_loader(quads: Path, store: Path) -> None:
    ox.Store(store).bulk_load(path=quads, format=ox.RdfFormat.N_QUADS)


def beside_glue(plants: Plants, triples: int) -> Iterator[Outcome]:
    plant = plants[triples]
    gluing = partial(measure, "rdflib, pySHACL and owlrl", with_glue, plant.file, cap=1200)
    us, glue = in_turns([plant.load_afresh, gluing], runs=3)
    report(title := f"Load {plant}", [us, glue])
    yield from (Outcome.of(title, us, peer, 1 / 30) for peer in agreeing(title, us, [glue]))


def beside_bulk_loader(plants: Plants, triples: int) -> Iterator[Outcome]:
    plant, theirs = plants[triples], plants.folder / "bulk"

    def bulk_load() -> Measure:
        shutil.rmtree(theirs, ignore_errors=True)
        return measure("pyoxigraph's bulk_load", with_bulk_loader, plant.finished, theirs)

    bulk, us = in_turns([bulk_load, plant.load_afresh], runs=3)
    ours, held = _lines_in(plant.finished), _quads_in(theirs)
    shutil.rmtree(theirs)
    if ours != held:
        raise RuntimeError(f"our store holds {ours:,} quads, and theirs {held:,}")
    report(f"Load {plant}, which closes to {ours:,} quads", [us, bulk])
    _print_disk_use(plant)
    yield Outcome.of(f"Load {plant}", us, bulk, 0.8)


def scaling(plants: Plants, small: int, large: int) -> Iterator[Outcome]:
    loads = [replace(plants[n].load, name=f"the load of {plants[n]}") for n in (large, small)]
    report(title := f"Load {plants[large]}", loads)
    _print_disk_use(plants[large])
    yield Outcome.of(title, loads[0], loads[1], 1.3 * large / small)


def _print_disk_use(plant: Plant) -> None:
    files = {file.stat().st_ino: file.stat().st_size for file in plant.store.rglob("*")}
    print(f"\nThe store takes {sum(files.values()) / 2**20:,.0f} MiB on disk.")


def _lines_in(file: Path) -> int:
    with file.open("rb") as lines:
        return sum(1 for _ in lines)


def _quads_in(store: Path) -> int:
    return len(ox.Store.read_only(str(store)))
