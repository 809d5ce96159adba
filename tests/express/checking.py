"""Compiles a schema from text, and runs its shapes on our engine and on pySHACL."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pyoxigraph as ox
import pyshacl
from rdflib import RDF, SH, Graph

from plantledger.express.compiler import compile_schema
from plantledger.express.resolve import resolve
from plantledger.express.shipped import name_schema
from plantledger.rdf.terms import lexical
from plantledger.readers import ReadOptions, Source
from plantledger.settings import Settings
from plantledger.store.standalone import validate_files
from tests.express.population import HEADER

NAMESPACE = "http://e/"
PROLOGUE = f"{HEADER}@prefix : <{NAMESPACE}> .\n"


def resolved(text):
    with TemporaryDirectory() as folder:
        path = Path(folder) / "test.exp"
        path.write_text(text if "END_SCHEMA" in text else f"SCHEMA s; {text} END_SCHEMA;", "utf-8")
        return resolve([path])


def compiled(text):
    return compile_schema(name_schema(resolved(text), NAMESPACE), "A test.")


def graph(*texts):
    result = Graph()
    for text in texts:
        result.parse(data=text, format="turtle")
    return result


def violations(compilation, data, engine):
    """Each violation's shape and focus node, by their local names."""
    found = (_by_pyshacl if engine == "pyshacl" else _by_sql)(compilation, PROLOGUE + data)
    return {
        (shape.removeprefix(f"{NAMESPACE}shape-"), focus.removeprefix(NAMESPACE))
        for shape, focus in found
    }


def _by_pyshacl(compilation, data):
    _, report, _ = pyshacl.validate(
        graph(data, compilation.ontology), shacl_graph=graph(compilation.shapes), inplace=True
    )
    for result in report.objects(report.value(None, RDF.type, SH.ValidationReport), SH.result):
        if report.value(result, SH.resultSeverity) == SH.Violation:
            yield str(report.value(result, SH.sourceShape)), str(report.value(result, SH.focusNode))


def _by_sql(compilation, data):
    quads = ox.parse(compilation.shapes, ox.RdfFormat.TURTLE)
    shapes = [tuple(map(str, quad.triple)) for quad in quads]
    with TemporaryDirectory() as folder:
        path = Path(folder) / "data.ttl"
        path.write_text(data + compilation.ontology, "utf-8")
        settings = Settings(workers=1, plain=True)
        report = validate_files([Source(path)], ReadOptions(), settings, shapes=shapes)
    return [
        (lexical(f.rule.shape), lexical(f.focus)) for f in report.findings if f.rule.is_violation
    ]
