"""Reads the W3C's test manifests. Their files get IRIs on a host that cannot exist."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import pyoxigraph as ox

BASE = "http://w3c.invalid/"


class Graph:
    """Looks triples up by the local name of their predicate, which is unambiguous here."""

    def __init__(self, quads):
        self.objects = defaultdict(list)
        for quad in quads:
            self.objects[quad.subject, local_name(quad.predicate.value)].append(quad.object)

    def having(self, name):
        return [Node(self, subject) for subject, known in self.objects if known == name]


@dataclass(frozen=True)
class Node:
    graph: Graph
    term: object

    @property
    def value(self):
        return self.term.value

    def all(self, name):
        return [Node(self.graph, term) for term in self.graph.objects.get((self.term, name), ())]

    def one(self, name):
        return next(iter(self.all(name)), None)

    def text(self, name):
        return node.value if (node := self.one(name)) else None

    def members(self, name):
        members, rest = [], self.one(name)
        while rest and rest.one("first"):
            members.append(rest.one("first"))
            rest = rest.one("rest")
        return members


@dataclass(frozen=True)
class Files:
    folder: Path

    def path(self, iri):
        return self.folder / iri.removeprefix(BASE)

    def text(self, iri):
        return self.path(iri).read_bytes().decode()

    def quads(self, iri):
        return list(ox.parse(path=self.path(iri), base_iri=iri, rename_blank_nodes=True))

    def cases(self, manifest):
        """Each entry of a manifest and of those it includes, by `folder/name`."""
        graph = Graph(self.quads(manifest))
        folder = manifest.removeprefix(BASE).rpartition("/")[0]
        for node in graph.having("include"):
            for included in node.members("include"):
                yield from self.cases(included.value)
        for node in graph.having("entries"):
            for entry in node.members("entries"):
                yield f"{folder}/{local_name(entry.value)}", entry


def local_name(iri):
    return iri.replace("#", "/").rpartition("/")[2]
