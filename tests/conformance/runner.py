"""Runs any kind of W3C SPARQL test case against the service, over HTTP."""

import re
from http import HTTPStatus
from urllib.parse import quote, urljoin

import pyoxigraph as ox

from tests.conformance import results
from tests.conformance.manifests import local_name

_RESULT_TYPES = {
    "srx": "application/sparql-results+xml",
    "srj": "application/sparql-results+json",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
}
_CALL = re.compile(r"(?i)((?:SERVICE|LOAD|#sparqlEndpoint>)\s+(?:SILENT\s+)?)<(.*?)>")
_STATUSES = {status.phrase.replace(" ", ""): str(status.value) for status in HTTPStatus}


class Runner:
    def __init__(self, client, files, mock):
        self.client = client
        self.files = files
        self.mock = mock
        self._held = None

    def run(self, case):
        match local_name(case.text("type")).removesuffix("11"):
            case "QueryEvaluationTest" | "CSVResultFormatTest":
                self._query(case)
            case "UpdateEvaluationTest":
                self._update(case)
            case "ProtocolTest" | "GraphStoreProtocolTest":
                self._converse(case)
            case "PositiveSyntaxTest" | "PositiveUpdateSyntaxTest":
                # What is well-formed may still name a forbidden host or a missing graph.
                response = self._send(case.text("action"))
                assert response.status_code < 500
                assert not _is_syntax_error(response), response.text
            case "NegativeSyntaxTest" | "NegativeUpdateSyntaxTest":
                assert _is_syntax_error(self._send(case.text("action")))
            case kind:
                raise NotImplementedError(kind)

    def _query(self, case):
        action, expected = case.one("action"), case.text("result")
        query = action.text("query")
        text = self.files.text(query)
        named = [node.value for node in action.all("graphData")]
        named += [
            urljoin(query, iri) for iri in re.findall(r"(?i)FROM\s+(?:NAMED\s*)?<(.*?)>", text)
        ]
        self._hold([(node.value, None) for node in action.all("data")] + [(n, n) for n in named])
        self.mock.endpoints = {
            f"/{quote(node.text('endpoint'), '')}": self.files.text(node.text("data"))
            for node in action.all("serviceData")
        }
        media_type = _RESULT_TYPES.get(expected.rpartition(".")[2])
        response = self._send(query, accept=media_type or "*/*")
        assert response.status_code == 200, response.text
        if _media_type(response) == "text/turtle":
            assert _graph(response.text) == results.canonical(self.files.quads(expected))
            return
        if media_type:
            wanted = results.parse(self.files.text(expected), media_type)
        else:
            wanted = results.from_rdf(self.files.quads(expected))
        manner = {
            "ordered": bool(re.search(r"(?i)ORDER\s+BY[^}]*$", text)),
            "distinct": bool(case.one("resultCardinality")),
        }
        got = results.parse(response.text, _media_type(response))
        assert results.comparable(got, **manner) == results.comparable(wanted, **manner)

    def _update(self, case):
        self._hold(_graphs(case.one("action")))
        response = self._send(case.one("action").text("request"))
        assert response.status_code == 200, response.text
        stored = ox.parse(self.client.get("/data").text, ox.RdfFormat.N_QUADS)
        wanted = self._quads(_graphs(case.one("result")))
        assert results.canonical(stored) == results.canonical(wanted)

    def _converse(self, case):
        self._hold(_graphs(case))
        self._held = None
        host = case.one("action").text("connectionAuthority")
        for request in case.one("action").members("requests"):
            path = request.text("absolutePath").replace("/sparql/", "/sparql", 1)
            body = request.one("body")
            response = self.client.request(
                request.text("methodName"),
                re.sub("^/gsp", "/data", path),
                content=body and body.text("chars").encode(body.text("characterEncoding")),
                headers={"host": host, **_headers(request)},
            )
            _check_response(response, request.one("resp"))

    def _send(self, iri, accept="*/*"):
        text = self._redirected(self.files.text(iri))
        kind = "update" if iri.endswith(".ru") else "query"
        if kind == "update":
            self._held = None
        headers = {"accept": accept, "content-type": f"application/sparql-{kind}"}
        return self.client.post("/sparql", content=text, params={"base": iri}, headers=headers)

    def _redirected(self, text):
        """Every address that could be called becomes one of the mock's."""
        return _CALL.sub(lambda call: f"{call[1]}<{self.mock.url}/{quote(call[2], '')}>", text)

    def _hold(self, graphs):
        """Make the store hold just these (file, graph) pairs."""
        if graphs != self._held:
            data = self._redirected(" ".join(map(_as_data, self._quads(graphs))))
            update = f"DROP ALL ; INSERT DATA {{ {data} }}"
            self.client.post("/sparql", data={"update": update}).raise_for_status()
            self._held = graphs

    def _quads(self, graphs):
        return [
            ox.Quad(*quad.triple, ox.NamedNode(graph) if graph else None)
            for file, graph in dict.fromkeys(graphs)
            for quad in self.files.quads(file)
        ]


def _graphs(state):
    named = [(node.text("graph"), node.text("label")) for node in state.all("graphData")]
    return [(node.value, None) for node in state.all("data")] + named


def _check_response(response, expected):
    names = [local_name(node.value) for node in expected.all("expectedStatus")]
    patterns = [_STATUSES.get(name) or name[-3:].replace("x", ".") for name in names]
    assert re.fullmatch("|".join(patterns), str(response.status_code)), response.text
    assert _headers(expected).items() <= response.headers.items()
    if expected.one("expectedLocation"):
        assert "location" in response.headers
    if body := expected.one("body"):
        assert _graph(response.text) == _graph(body.text("chars"))
    if form := expected.text("expectedFormat"):
        got = (
            _graph(response.text)
            if form == "RDF"
            else results.parse(response.text, _media_type(response))
        )
        assert isinstance(got, {"RDF": list, "boolean": bool, "tabular": tuple}[form])
        if form == "boolean" and expected.one("expectedBoolean"):
            assert got == (expected.text("expectedBoolean") == "true")


def _headers(message):
    fields = message.members("headers")
    return {field.text("fieldName").lower(): field.text("fieldValue") for field in fields}


def _graph(turtle):
    return results.canonical(ox.parse(turtle, ox.RdfFormat.TURTLE))


def _media_type(response):
    return response.headers["content-type"].partition(";")[0]


def _as_data(quad):
    if isinstance(quad.graph_name, ox.DefaultGraph):
        return f"{quad.triple} ."
    return f"GRAPH {quad.graph_name} {{ {quad.triple} }}"


def _is_syntax_error(response):
    return response.status_code == 400 and response.json()["code"] == "syntax-error"
