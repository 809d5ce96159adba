from tests.browse.visiting import Visit
from tests.web.server import serving


def test_home_tells_what_is_in_the_store(plant):
    [asserted] = plant.values("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", infer="false")
    text = Visit(plant, "/").text()
    assert f"{int(asserted):,} asserted facts" in text
    assert "U-100 22 Feed unit" in text
    assert "Which tags are pumps?" in text
    counts = plant.client.get("/", headers={"Accept": "application/json"}).json()
    assert (counts["asserted"], counts["violations"]) == (int(asserted), 0)


def test_a_store_from_empty_through_commits_to_a_restore(tmp_path):
    def found(q):
        return [hit["label"] for hit in served.client.get(f"/search?q={q}").json()["results"]]

    with serving(tmp_path / "store", workers=1) as served:
        assert Visit(served, "/").text().startswith("This store is empty")
        assert "Which tags are pumps?" not in Visit(served, "/query").text()
        assert "no commits yet" in Visit(served, "/commits").text()
        assert "There is nothing here" in Visit(served, "/tree/plant").text()
        assert "There is nothing here" in Visit(served, "/tree/library").text()
        served.store.backup(tmp_path / "empty")

        served.load(":a :size 1 ; <http://www.w3.org/2000/01/rdf-schema#label> 'Quokka' .")
        served.update("DELETE DATA { :a :size 1 } ; INSERT DATA { :a :size 2 }", message="<b>Grow")
        assert found("quokka") == ["Quokka"]
        assert "2. <b>Grow" in Visit(served, "/commits").text()
        assert [each["number"] for each in served.client.get("/commits?before=2").json()] == [1]
        diff = "Quokka \N{MINUS SIGN} :size 1 xsd:integer + :size 2 xsd:integer"
        assert Visit(served, "/commits/2").text().endswith(diff)
        assert "D <http://e/a> <http://e/size>" in served.client.get("/commits/2?format=patch").text

        # The same commit numbers and ids now stand for other things.
        served.store.restore(tmp_path / "empty")
        served.load(":b <http://www.w3.org/2000/01/rdf-schema#label> 'Wombat' .")
        served.update("INSERT DATA { :b :size 3 }")
        assert (found("quokka"), found("wombat")) == ([], ["Wombat"])
        Visit(served, iri="http://e/a", status=404)


def test_quality_lists_findings_by_rule(odd, plant):
    text = Visit(odd, "/validate").text()
    assert "A pump needs a tag number. 1 violation Add the missing value." in text
    assert "bad:unlabelled" in text
    assert "XP-1 is a member of both" in text
    assert "Pile of spares is an abstract object why?" in text
    assert text.rindex("violation") < text.rindex("warning")
    assert "The data keeps every rule" in Visit(plant, "/validate").text()
    assert odd.client.get("/validate").json()["conforms"] is False
    assert "ValidationReport" in odd.client.get("/validate?format=turtle").text


def test_an_upload_answers_a_browser_with_a_page(odd):
    def upload(text, **fields):
        files = {"file": ("site.ttl", text)}
        return odd.client.post("/data", files=files, data=fields, headers={"Accept": "text/html"})

    assert "Saved as" in upload("<urn:up> <urn:loaded> 1 .").text
    assert "In site.ttl, line 2" in upload("\n<urn:up> <urn:loaded> .").text
    refused = upload("<urn:up> a <http://example.org/faulty/Pump> .", strict="true")
    assert refused.status_code == 422
    assert "A pump needs a tag number." in refused.text
