"""The OWL 2 RL closure of a plant and the Part 2 ontology, parsing included, against two peers.

    python -m benchmarks.reasoning [owlrl] [sparq] [changes]

Each answer is the size of the closure. They differ a little, since engines leave out different
triples that hold of everything.
"""

import argparse
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import psutil

from benchmarks.harness import Measure, measure, report
from benchmarks.plant import LIBRARY, PLANT, write_plant
from plantledger import model

_CORE = model.vocabularies()[model.CORE]
_CHANGES = {
    "a tag": "plant:new a dm:FunctionalPhysicalObject, lib:C40",
    "a record": "plant:new a dm:AssemblyOfIndividual ; dm:hasWhole plant:T5 ; dm:hasPart plant:T9",
    "a superclass": "lib:C40 rdfs:subClassOf lib:C41",
}


def ours(file: Path) -> int:
    """What `plantledger infer --rules owl-rl` does before it prints."""
    from plantledger.readers import ReadOptions, Source
    from plantledger.settings import Settings
    from plantledger.store.closure import close_files

    with close_files([Source(file)], ReadOptions(), Settings.read(), rules="owl-rl") as closure:
        return closure.size()


def with_owlrl(file: Path) -> int:
    import owlrl
    import rdflib

    graph = rdflib.Graph().parse(file)
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    return len(graph)


def with_sparq(file: Path) -> int:
    import sparq

    graph = sparq.Graph.load(file)
    graph.reason("owl")
    return len(graph)


def compare(folder: Path, size: int, name: str, peer: Callable[[Path], int], runs: int) -> None:
    write_plant(file := folder / "plant.ttl", size)
    with file.open("ab") as stream:  # sparq-rdf reads one file.
        stream.writelines(ontology.read_bytes() for ontology in _CORE.ontology)
    measures = [
        measure("plantledger", ours, file, runs=5),
        measure(name, peer, file, runs=runs, cap=1800),
    ]
    report(f"OWL 2 RL closure of {size:,} triples", measures)


def changes(folder: Path, size: int) -> None:
    """The reasoner's share of a commit, with all the shipped rules, against closing afresh."""
    from plantledger import readers
    from plantledger.ledger import QUADS, Ledger
    from plantledger.reasoner import Reasoner
    from plantledger.settings import Settings
    from plantledger.terms import PREFIXES

    settings, measures = Settings.read(), list[Measure]()
    reasoner = Reasoner(_CORE.rules, settings)
    names = {**PREFIXES, "plant": PLANT, "lib": LIBRARY}
    header = "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in names.items())

    def commit(title: str, files: Sequence[Path], *, remove: bool = False) -> None:
        number = len(measures)
        with ledger.transaction() as db:
            readers.stage(db, [*map(readers.Source, files)], readers.ReadOptions(), settings)
            (QUADS.remove if remove else QUADS.add)(db, "staged", number)
            start, cpu = time.perf_counter(), time.process_time()
            (reasoner.update if number else reasoner.rebuild)(db, number)
            spent = time.perf_counter() - start, time.process_time() - cpu
            peak = psutil.Process().memory_info().rss
            measures.append(Measure(title, *spent, peak, db.count("SELECT count(*) FROM facts")))

    write_plant(file := folder / "plant.ttl", size)
    with Ledger(folder / "ledger.duckdb") as ledger:
        commit("close afresh", [file, *_CORE.ontology])
        for title, turtle in _CHANGES.items():
            file.write_text(f"{header}{turtle} .", "utf-8")
            commit(f"add {title}", [file])
            commit(f"delete {title}", [file], remove=True)
    report(f"Keeping the closure of {size:,} triples", measures)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="owlrl|sparq|changes")
    parser.add_argument("--size", type=int, help="Triples; 100,000 for owlrl, else 1,000,000.")
    arguments = parser.parse_args()
    parts: dict[str, Callable[[Path], None]] = {
        "owlrl": lambda folder: compare(folder, arguments.size or 10**5, "owlrl", with_owlrl, 1),
        "sparq": lambda folder: compare(
            folder, arguments.size or 10**6, "sparq-rdf", with_sparq, 5
        ),
        "changes": lambda folder: changes(folder, arguments.size or 10**6),
    }
    if unknown := set(arguments.parts) - parts.keys():
        parser.error(f"there is no part {min(unknown)}")
    for name in arguments.parts or parts:
        with tempfile.TemporaryDirectory(prefix="plantledger-") as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
