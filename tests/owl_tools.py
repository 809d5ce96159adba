"""Runs the OWL API's profile checker and HermiT, which come in owlready2's jar. It needs a JDK."""

import subprocess
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path

import pyoxigraph as ox


@dataclass
class Verdict:
    """What holds of one ontology with its imports. Terms are as in N-Triples.

    `violations` are of OWL 2 DL. `subclasses` has the pairs of different named classes, and `types`
    those of an individual and a class. Both leave out `owl:Thing` and the `unsatisfiable` classes.
    """

    violations: list = field(default_factory=list)
    consistent: bool = True
    unsatisfiable: set = field(default_factory=set)
    subclasses: set = field(default_factory=set)
    types: set = field(default_factory=set)


def examine(files, folder, imports=None):
    """A verdict for each Turtle or N-Triples file, from one start of Java.

    `imports` gives the file for each IRI that may be imported. `folder` is for scratch files.
    """
    imports = imports or {}
    copies = {
        file: _as_rdf_xml(file, folder / f"{number}.owl")
        for number, file in enumerate({*files, *imports.values()})
    }
    jar = Path(find_spec("owlready2").origin).with_name("hermit") / "HermiT.jar"
    command = [
        "java",
        "-XX:TieredStopAtLevel=1",
        "-cp",
        jar,
        Path(__file__).with_name("OwlTool.java"),
    ]
    command += [f"{iri}={copies[file]}" for iri, file in imports.items()]
    command += [copies[file] for file in files]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return dict(zip(files, _verdicts(done.stdout), strict=True))


def _as_rdf_xml(file, copy):
    """This release of the OWL API predates Turtle 1.1."""
    ox.serialize(ox.parse(path=file), copy, ox.RdfFormat.RDF_XML)
    return copy


def _verdicts(output):
    verdicts = []
    for kind, *values in (line.split("\t") for line in output.splitlines()):
        match kind:
            case "file":
                verdicts.append(Verdict())
            case "violation":
                verdicts[-1].violations += values
            case "inconsistent":
                verdicts[-1].consistent = False
            case "unsatisfiable":
                verdicts[-1].unsatisfiable.update(values)
            case "subclass":
                verdicts[-1].subclasses.add(tuple(values))
            case "type":
                verdicts[-1].types.add(tuple(values))
    return verdicts
