"""Validation against all Part 2 shapes, parsing included, beside pySHACL and pyshifty.

Ours is the whole `validate FILE`, which also infers the closure and looks for contradictions.
The peers infer nothing: they get the class hierarchy as data. All count the faulty nodes.
"""

from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path

import pyoxigraph as ox

from benchmarks.harness import agreeing, in_turns, measure, report
from benchmarks.outcomes import Outcome
from benchmarks.plant import write_plant
from benchmarks.plants import size_name
from plantledger.model import CORE, vocabularies
from plantledger.rdf.terms import RDFS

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


_PEERS = {"pySHACL": with_pyshacl, "pyshifty": with_pyshifty}


def compare(folder: Path, triples: int, targets: Mapping[str, float | None]) -> Iterator[Outcome]:
    """`targets` names the peers."""
    files = folder / "faulty.ttl", folder / "hierarchy.ttl"
    write_plant(files[0], triples)
    _add_faults(files[0])
    _write_hierarchy(files[1])
    works = {"plantledger": ours, **{name: _PEERS[name] for name in targets}}
    us, *peers = in_turns([partial(measure, *each, *files) for each in works.items()], runs=3)
    title = f"Validate {size_name(triples)}"
    report(f"{title}, with {_FAULTS} faulty records", [us, *peers])
    for peer in agreeing(title, us, peers):
        yield Outcome.of(title, us, peer, targets[peer.name])


def _add_faults(plant: Path) -> None:
    """Connections that lack their second side, or have a class there."""
    lines = []
    for n in range(_FAULTS):
        lines += [f"plant:F{n} a dm:DirectConnection", f"plant:F{n} dm:hasSide1 plant:T0"]
        lines += [f"plant:F{n} dm:hasSide2 lib:C0"] if n % 2 else []
    with plant.open("a", encoding="utf-8") as file:
        file.writelines(f"{line} .\n" for line in lines)


def _write_hierarchy(path: Path) -> None:
    axioms = (quad for file in vocabularies()[CORE].ontology for quad in ox.parse(path=file))
    edges = (
        quad
        for quad in axioms
        if str(quad.predicate) == RDFS.subClassOf and isinstance(quad.object, ox.NamedNode)
    )
    ox.serialize(edges, path, ox.RdfFormat.TURTLE)
