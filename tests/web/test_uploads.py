"""Files at `/data` and `/validate`."""

import gzip

import pytest

from tests.web.server import PREFIX, problem, serving

LINE = '<http://e/a> <http://e/p> "007"^^<http://www.w3.org/2001/XMLSchema#int> .\n'
DOCUMENTS = {
    "text/turtle": '@prefix : <http://e/> . :a :p "007"^^<http://www.w3.org/2001/XMLSchema#int> .',
    "application/trig": f"{{ {LINE} }}",
    "application/n-triples": LINE,
    "application/n-quads": LINE,
    "application/rdf+xml": """
        <r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://e/">
          <r:Description r:about="http://e/a">
            <p r:datatype="http://www.w3.org/2001/XMLSchema#int">007</p>
          </r:Description>
        </r:RDF>""",
    "application/ld+json": """
        {"@id": "http://e/a",
         "http://e/p": {"@value": "007", "@type": "http://www.w3.org/2001/XMLSchema#int"}}""",
}
FAULTY = ":c a <http://rds.posccaesar.org/2008/02/OWL/ISO-15926-2_2003#Classification> ."


@pytest.mark.parametrize("media_type", DOCUMENTS)
def test_each_syntax_loads_and_comes_back_as_written(served, media_type):
    headers = {"content-type": media_type}
    response = served.client.post("/data", content=DOCUMENTS[media_type], headers=headers)
    assert response.json()["added"] == 1
    assert served.client.get("/data").text == LINE


def test_an_upload_and_what_follows_from_it_survive_a_restart(folder):
    with serving(folder) as served:
        served.load(":P1 <http://ompek.org#classification> :Pump .").raise_for_status()
    with serving(folder) as served:
        assert served.ask(":P1 a :Pump")


def test_a_syntax_error_names_its_place_and_changes_nothing(served):
    head = served.store.head()
    files = [("file", ("good.nt", LINE)), ("file", ("bad.ttl", f"{PREFIX}:a :b :c ;; :d .\n"))]
    refusal = problem(served.client.post("/data", files=files), 400, "syntax-error")
    assert (refusal["source"], refusal["line"], refusal["column"]) == ("bad.ttl", 2, 16)
    assert refusal["excerpt"] == ":a :b :c ;; :d ."
    assert served.store.head() == head
    assert served.client.get("/data").text == ""


def test_the_files_and_fields_of_a_form_make_one_commit(served):
    files = [("file", ("ä.nt", LINE)), ("other", ("b.ttl.gz", gzip.compress(b"<urn:b> a 1 .")))]
    fields = {"graph": "http://e/g", "message": "Größe", "base": ""}
    assert served.client.post("/data", files=files, data=fields).status_code == 201
    [commit] = served.store.log(1)
    assert (commit.added, commit.source, commit.message) == (2, "ä.nt, b.ttl.gz", "Größe")
    assert served.ask("GRAPH :g { :a :p 7 }")


def test_a_browser_gets_the_summary_as_a_page(served):
    response = served.load(":a :b :c .", {"accept": "text/html,*/*;q=0.8"})
    assert response.headers["content-type"].startswith("text/html")
    assert f"/commits/{served.store.head()}" in response.text


def test_a_compressed_body_loads_unless_it_breaks_off(served):
    body, headers = gzip.compress(LINE.encode()), {"content-encoding": "gzip"}
    cut = served.client.post("/data", content=body[:-6], headers=headers)
    assert "breaks off" in problem(cut, 400)["message"]
    assert served.client.post("/data", content=body, headers=headers).json()["added"] == 1


def test_a_form_that_breaks_off_loads_nothing(served):
    body = f'--x\r\nContent-Disposition: form-data; name="file"; filename="a.nt"\r\n\r\n{LINE}'
    headers = {"content-type": "multipart/form-data; boundary=x"}
    response = served.client.post("/data", content=body, headers=headers)
    assert "breaks off" in problem(response, 400)["message"]
    assert served.client.get("/data").text == ""


def test_a_misspelt_parameter_is_refused(service):
    assert "'grpah'" in problem(service.load(":a :b :c .", grpah="urn:g"), 400)["message"]


def test_a_hint_names_a_parameter_and_not_a_flag(service):
    refusal = problem(service.load(":a :b :c .", encoding="nope"), 400)
    assert "the parameter encoding" in refusal["hint"]


def test_strict_refuses_a_violation_with_its_report(served):
    refusal = problem(served.load(FAULTY, strict=True), 422, "commit-refused")
    assert refusal["violations"] == 2
    assert "hasClassifier" in str(refusal["report"])
    assert served.client.get("/data").text == ""
    assert served.load(FAULTY).json()["violations"] == 2


def test_files_are_validated_and_not_stored(service):
    head = service.store.head()
    shapes = f"""{PREFIX} PREFIX sh: <http://www.w3.org/ns/shacl#>
        :S sh:targetNode :c ;
            sh:property [ sh:path :tag ; sh:minCount 1 ; sh:message "No tag" ] ."""
    files = {"file": ("data.ttl", PREFIX + FAULTY), "shapes": ("shapes.ttl", shapes)}
    report = service.client.post("/validate", files=files)
    assert report.json()["conforms"] is False
    assert "hasClassifier" in report.text
    assert "No tag" in report.text
    assert service.store.head() == head
