"""Runs shapes on pySHACL, the reference engine."""

import pyshacl
from rdflib import RDF, RDFS, SH, Graph


def graph(*texts):
    result = Graph()
    for text in texts:
        result.parse(data=text, format="turtle")
    return result


def results(data, shapes, ontology):
    """Each result as its shape, its focus node and whether it is only a warning."""
    for triple in ontology.triples((None, RDFS.subClassOf, None)):
        data.add(triple)
    _, report, _ = pyshacl.validate(data, shacl_graph=shapes, inplace=True)
    return {
        (
            str(report.value(result, SH.sourceShape)),
            str(report.value(result, SH.focusNode)),
            report.value(result, SH.resultSeverity) == SH.Warning,
        )
        for result in report.objects(report.value(None, RDF.type, SH.ValidationReport), SH.result)
    }
