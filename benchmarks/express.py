"""Compiles the long forms of real standards: `python -m benchmarks.express FOLDER`.

The yardstick is rdflib reading the Turtle that comes out.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import measure, report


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the EXPRESS files")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    for source in sorted(arguments.folder.glob("*.exp")):
        with TemporaryDirectory() as folder:
            out, runs = Path(folder), arguments.runs
            ours = measure("plantledger compiles it", compile_file, source, out, runs=runs)
            report(
                source.name, [ours, measure("rdflib reads the output", read_output, out, runs=runs)]
            )


if __name__ == "__main__":
    main()
