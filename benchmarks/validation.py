"""Validation against all Part 2 shapes, parsing included, beside pySHACL and pyshifty.

Ours is the whole `validate FILE`, which also infers the closure and looks for contradictions.
The peers infer nothing: they get the class hierarchy as data. All count the faulty nodes.
"""

import argparse
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

import pyoxigraph as ox

from benchmarks.harness import measure, report
from benchmarks.plant import write_plant
from plantledger.model import CORE, vocabularies
from plantledger.terms import RDFS

_FAULTS = 100


def ours(plant: Path, _: Path) -> int:
    from plantledger.readers import ReadOptions, Source
    from plantledger.settings import Settings
    from plantledger.store.standalone import validate_files

    found = validate_files([Source(plant)], ReadOptions(), Settings.read())
    return len({finding.focus for finding in found.findings})


def with_pyshacl(plant: Path, hierarchy: Path) -> int:
    import pyshacl
    import rdflib

    data, shapes = rdflib.Graph().parse(plant).parse(hierarchy), rdflib.Graph()
    for file in vocabularies()[CORE].shapes:
        shapes.parse(file)
    _, results, _ = pyshacl.validate(data, shacl_graph=shapes, inplace=True)
    return len(set(results.objects(None, rdflib.SH.focusNode)))


def with_pyshifty(plant: Path, hierarchy: Path) -> int:
    import shifty

    # Its own result objects are quicker than its W3C report.
    shapes = vocabularies()[CORE].shapes
    result = shifty.validate_algebra([plant, hierarchy], shapes, infer=False, sort_results=False)
    return len({violation.focus_node for violation in result.violations})


PEERS: Mapping[str, Callable[[Path, Path], int]] = {
    "pySHACL": with_pyshacl,
    "pyshifty": with_pyshifty,
}


def compare(triples: int, peers: list[str], runs: int = 3, cap: float = 900) -> None:
    """A peer runs once, since it can take minutes."""
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "plant.ttl"), Path(folder, "hierarchy.ttl")
        size = write_plant(files[0], triples) + _add_faults(files[0])
        _write_hierarchy(files[1])
        measures = [measure("plantledger", ours, *files, runs=runs, cap=cap)]
        measures += (measure(name, PEERS[name], *files, runs=1, cap=cap) for name in peers)
    report(f"Validating {size:,} triples, of which {_FAULTS} records are faulty", measures)


def _add_faults(plant: Path) -> int:
    """Connections that lack their second side, or have a class there."""
    lines = []
    for n in range(_FAULTS):
        lines += [f"plant:F{n} a dm:DirectConnection", f"plant:F{n} dm:hasSide1 plant:T0"]
        lines += [f"plant:F{n} dm:hasSide2 lib:C0"] if n % 2 else []
    with plant.open("a", encoding="utf-8") as file:
        file.writelines(f"{line} .\n" for line in lines)
    return len(lines)


def _write_hierarchy(path: Path) -> None:
    axioms = (quad for file in vocabularies()[CORE].ontology for quad in ox.parse(path=file))
    edges = (
        quad
        for quad in axioms
        if str(quad.predicate) == RDFS.subClassOf and isinstance(quad.object, ox.NamedNode)
    )
    ox.serialize(edges, path, ox.RdfFormat.TURTLE)


def main() -> None:
    compare(100_000, ["pySHACL", "pyshifty"])
    compare(1_000_000, ["pyshifty"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("triples", type=int, nargs="?", help="one size, in place of the usual two")
    parser.add_argument("--peer", action="append", choices=PEERS, default=[])
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    if arguments.triples:
        compare(arguments.triples, arguments.peer, arguments.runs)
    else:
        main()
