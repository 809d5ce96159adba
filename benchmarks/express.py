"""Compiles the long forms of real standards."""

from functools import partial
from pathlib import Path

from benchmarks.harness import in_turns, measure, table


def compile_file(source: Path, out: Path) -> str:
    from plantledger.express.compiler import compile_schema
    from plantledger.express.resolve import resolve
    from plantledger.express.shipped import name_schema

    compiled = compile_schema(name_schema(resolve([source])), source.name)
    (out / "ontology.ttl").write_text(compiled.ontology, "utf-8")
    (out / "shapes.ttl").write_text(compiled.shapes, "utf-8")
    rules = [rule for rule in compiled.rules if rule.kind == "WHERE"]
    return f"{sum(not rule.untranslated for rule in rules)} of {len(rules)} WHERE rules"


def read_output(out: Path) -> str:
    from rdflib import Graph

    return f"{len(Graph().parse(out / 'ontology.ttl').parse(out / 'shapes.ttl')):,} triples"


def compare(folder: Path, testdata: Path) -> None:
    rows = []
    for source in sorted(testdata.glob("express/long-forms/*.exp")):
        compiling = partial(measure, "plantledger", compile_file, source, folder)
        ours, theirs = in_turns(
            [compiling, partial(measure, "rdflib", read_output, folder)], runs=3
        )
        times = f"{ours.seconds:.1f} s", f"{ours.seconds / theirs.seconds:.2f}"
        rows.append([source.stem, ours.answer, theirs.answer, *times])
    header = ["Schema", "Translated", "Output", "Time", "Ratio to rdflib reading the output"]
    table("Compiling EXPRESS", header, rows)
