"""The OWL 2 RL closure of one file, parsing included, beside three other reasoners.

Engines keep different triples that hold of everything, so the answer that is compared is how many
memberships of the data's own classes, and how many triples with its own properties, there are.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path

import pyoxigraph as ox

from benchmarks.harness import agreeing, in_turns, measure, report
from benchmarks.outcomes import Outcome
from benchmarks.plant import write_plant
from benchmarks.plants import size_name
from plantledger import model

Closing = Iterator[int | None]

_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
_W3C = "http://www.w3.org/"


def ours(file: Path) -> Closing:
    """What `plantledger infer --rules owl-rl` does before it prints."""
    from plantledger.readers import ReadOptions, Source
    from plantledger.settings import Settings
    from plantledger.store.closure import close_files

    with close_files([Source(file)], ReadOptions(), Settings.read(), rules="owl-rl") as closure:
        yield None
        yield _count((p[1:-1], o[1:-1]) for _, p, o in closure.triples())


def with_owlrl(file: Path) -> Closing:
    import owlrl
    import rdflib

    graph = rdflib.Graph().parse(file)
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    yield None
    yield _count((str(p), str(o)) for s, p, o in graph if not isinstance(s, rdflib.Literal))


def with_reasonable(file: Path) -> Closing:
    import reasonable

    reasoner = reasonable.PyReasoner()
    reasoner.load_file(str(file))
    triples = reasoner.reason()
    yield None
    yield _count((str(p), str(o)) for _, p, o in set(triples))


def with_sparq(file: Path) -> Closing:
    import sparq

    graph = sparq.Graph.load(file)
    graph.reason("owl")
    yield None
    yield _count(
        (row["p"].value, row["o"].value) for row in graph.query("SELECT * {?s ?p ?o}").rows
    )


def _count(pairs: Iterable[tuple[str, str]]) -> int:
    names = (o if p == _TYPE else p for p, o in pairs)
    return sum(name.startswith("http") and not name.startswith(_W3C) for name in names)


_PEERS = {"owlrl": with_owlrl, "reasonable": with_reasonable, "sparq-rdf": with_sparq}


def on_plant(folder: Path, triples: int, targets: Mapping[str, float | None]) -> Iterator[Outcome]:
    """The plant with the Part 2 ontology. `targets` names the peers."""
    write_plant(file := folder / "with-ontology.ttl", triples)
    with file.open("ab") as stream:
        stream.writelines(each.read_bytes() for each in model.vocabularies()[model.CORE].ontology)
    return _compare(f"Infer {size_name(triples)}", file, targets)


def on_lubm(folder: Path, testdata: Path) -> Iterator[Outcome]:
    """One university, as a single Turtle file, which is all that some of the peers read."""
    files = testdata / "lubm" / "univ-bench.owl", *sorted(testdata.glob("lubm/data/*.owl"))
    quads = (
        quad
        for each in files
        for quad in ox.parse(path=each, format=ox.RdfFormat.RDF_XML, base_iri=each.as_uri())
    )
    ox.serialize(quads, file := folder / "lubm.ttl", ox.RdfFormat.TURTLE)
    return _compare("Infer LUBM(1)", file, dict.fromkeys(_PEERS))


def _compare(title: str, file: Path, targets: Mapping[str, float | None]) -> Iterator[Outcome]:
    works = {"plantledger": ours, **{name: _PEERS[name] for name in targets}}
    us, *peers = in_turns([partial(measure, *each, file) for each in works.items()], runs=3)
    report(title, [us, *peers])
    for peer in agreeing(title, us, peers):
        yield Outcome.of(title, us, peer, targets[peer.name])
