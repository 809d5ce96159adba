"""Updates at `/sparql`, and the history that they make."""

from tests.web.server import PREFIX, problem

INT = "^^<http://www.w3.org/2001/XMLSchema#int>"
DECIMAL = "^^<http://www.w3.org/2001/XMLSchema#decimal>"


def stored(served):
    """The asserted quads, without the namespace."""
    text = served.client.get("/data").text
    return sorted(line[:-2] for line in text.replace("http://e/", "").splitlines())


def test_a_request_is_one_commit_and_later_operations_see_earlier_inferences(served):
    head = served.store.head()
    summary = served.update(
        """
        INSERT DATA { :Pump rdfs:subClassOf :Equipment . :P1 a :Pump } ;
        PREFIX x: <http://e/>
        INSERT { ?x x:counted :yes } WHERE { ?x a :Equipment } ;
        DELETE WHERE { ?x a :Pump } ; DELETE WHERE { :Pump rdfs:subClassOf ?super }
        """
    ).json()
    assert (summary["commit"], summary["added"], summary["removed"]) == (head + 1, 1, 0)
    assert stored(served) == ["<P1> <counted> <yes>"]


def test_an_operation_that_fails_takes_the_others_with_it(served):
    response = served.update("INSERT DATA { :a :b :c } ; MOVE :absent TO :g")
    assert "no graph <http://e/absent>" in problem(response, 400, "not-found")["message"]
    assert stored(served) == []


def test_a_write_with_no_graph_goes_to_the_default_and_a_delete_to_all(served):
    served.update("INSERT DATA { :a :b :c GRAPH :g1 { :a :b :c } GRAPH :g2 { :a :b :c } }")
    served.update("DELETE DATA { GRAPH :g1 { :a :b :c } }")
    assert stored(served) == ["<a> <b> <c>", "<a> <b> <c> <g2>"]
    served.update("DELETE DATA { :a :b :c }")
    assert stored(served) == []


def test_using_parameters_name_the_graphs_of_where(served):
    served.update("INSERT DATA { GRAPH :g1 { :a :b :c } GRAPH :g2 { :a :b :d } }")
    using = {"using-graph-uri": "http://e/g2"}
    served.update("INSERT { :found :is ?o } WHERE { :a :b ?o }", **using)
    assert served.values("SELECT ?o { :found :is ?o }") == ["http://e/d"]
    problem(served.update("WITH :g1 DELETE { ?s ?p ?o } WHERE { ?s ?p ?o }", **using), 400)


def test_inferences_and_the_model_cannot_be_deleted(served):
    served.update("INSERT DATA { :Pump rdfs:subClassOf :Equipment . :P1 a :Pump }")
    for triple in (":P1 a :Equipment", "dm:Thing a owl:Class"):
        summary = served.update(f"DELETE DATA {{ {triple} }}").json()
        assert not summary["changed"]
        assert "cannot be deleted directly" in summary["notes"][0]
        assert served.ask(triple)
    served.update("DELETE WHERE { ?s ?p ?o }")
    assert not served.ask(":P1 a :Equipment")
    assert served.ask("dm:Thing a owl:Class")


def test_literals_keep_their_spelling_and_a_delete_matches_their_value(served):
    served.update('INSERT DATA { :a :p "007"^^xsd:int ; :q 1.50 ; :r "x"@en-GB }')
    assert stored(served) == [
        f'<a> <p> "007"{INT}',
        f'<a> <q> "1.50"{DECIMAL}',
        '<a> <r> "x"@en-GB',
    ]
    assert served.values("SELECT ?p ?q { :a :p ?p ; :q ?q }") == ["7", "1.5"]
    served.update("DELETE { :a :p ?o } INSERT { :a :moved ?o } WHERE { :a :p ?o }")
    served.update('DELETE DATA { :a :q 1.5 ; :r "x"@en-gb }')
    served.update("DELETE { :a ?p ?o } INSERT { :renamed ?p ?o } WHERE { :a ?p ?o }", infer=False)
    assert stored(served) == [f'<renamed> <moved> "007"{INT}']


def test_a_computed_value_that_is_not_rdf_is_not_stored(served):
    update = "INSERT {{ :a :b ?x }} WHERE {{ BIND ({} AS ?x) }}".format
    assert not served.update(update("STRDT('a', rdf:langString)")).json()["changed"]
    assert "triple terms" in problem(served.update(update("<<( :a :b 1 )>>")), 400)["message"]


def test_strict_refuses_an_update_whole(served):
    update = "INSERT DATA { :a :b :c } ; INSERT DATA { :c a dm:Classification }"
    assert problem(served.update(update, strict=True), 422, "commit-refused")["violations"] == 2
    assert stored(served) == []


def test_a_syntax_error_has_its_place_in_the_whole_request(service):
    response = service.update("DROP ALL ;\nPREFIX x: <urn:x>\nINSERT DATA { x:a y:b 1 }")
    refusal = problem(response, 400, "syntax-error")
    assert (refusal["line"], refusal["column"]) == (4, 19)


def test_the_past_can_be_queried_and_listed(served):
    first = served.update("INSERT DATA { :Pump rdfs:subClassOf :Equipment . :P1 a :Pump }").json()
    served.client.post(
        "/sparql",
        params={"message": "Scrap P1"},
        content=PREFIX + "DELETE DATA { :P1 a :Pump }",
        headers={"content-type": "application/sparql-update"},
    )
    then = first["commit"]
    assert not served.ask(":P1 a :Equipment")
    assert served.ask(":P1 a :Equipment", at=then)
    assert not served.ask(":P1 a :Equipment", at=then, infer=False)
    assert not served.ask(":P1 a :Equipment", at=0)

    last, earlier = served.client.get("/commits", params={"limit": 2}).json()
    assert (last["number"], last["message"], last["removed"]) == (then + 1, "Scrap P1", 1)
    assert (earlier["number"], earlier["source"], earlier["added"]) == (then, "SPARQL update", 2)
    patch = served.client.get(f"/commits/{then + 1}", headers={"accept": "application/rdf-patch"})
    assert [line[:15] for line in patch.text.splitlines()] == ["TX .", "D <http://e/P1>", "TC ."]


def test_the_future_cannot_be_queried_nor_the_past_written(service):
    refusal = problem(service.query("ASK {}", at=10**30), 400, "not-found")
    assert refusal["hint"].endswith(f"to {service.store.head()}")
    problem(service.update("DROP ALL", at=0), 400)
    problem(service.client.get("/commits/999999"), 404)
