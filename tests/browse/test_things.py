import pytest

from tests.browse.visiting import Visit


def test_a_tag_says_what_it_is_first(plant):
    text = Visit(plant, iri="http://example.org/plant/P-101").text()
    assert text.startswith(
        "Methanol recovery plant › U-100 › PS-101 › P-101 http://example.org/plant/P-101 Copy "  # noqa: RUF001
        "Duty feed pump Also known as 10-GA-001A Centrifugal pump High-pressure pump actual"
    )


def test_records_read_as_sentences(plant):
    glance = Visit(plant, iri="plant:P-101").text("relations")
    assert "is classified as Centrifugal pump, Approved by Plant engineering record" in glance
    assert "is a component of PS-101" in glance
    assert "U-100" not in glance, "a whole of a whole is left to the trail"
    record = Visit(plant, iri="plant:P-101-class").text()
    assert "A record that P-101 is classified as Centrifugal pump, Approved by Plant" in record


@pytest.mark.parametrize("tag", ["P-101", "P-102", "P-201"])
def test_all_three_spellings_read_alike(plant, tag):
    glance = Visit(plant, iri=f"plant:{tag}").text("relations")
    assert glance.startswith("At a glance is classified as Centrifugal pump")
    assert glance.count("is connected to") == 1
    assert "Dynamic pump" not in glance


def test_refused_and_withdrawn_records_say_so(odd):
    glance = Visit(odd, iri="http://e/hose").text("relations")
    assert ":tap, :Refused by :inspection" in glance
    assert ":drain, marked as deleted" in glance


def test_a_record_on_classes_reads_as_a_sentence(odd):
    sentence = "is the class of whole in :skid-has-leg with class of part :Leg"
    assert sentence in Visit(odd, iri="http://e/Skid").text("relations")


def test_properties_have_values_and_units(plant):
    assert Visit(plant, iri="plant:P-201").text("properties") == (
        "Properties Design pressure 150.0 psig record Design temperature 250.0 °F record"
    )


def test_templates_give_a_name_and_values(odd):
    page = Visit(odd, iri="http://e/by-template")
    assert page.text().startswith("TT-4711")
    assert "Normal capacity 1.1 m3/h" in page.text("properties")


def test_a_template_that_no_rule_knows_still_shows_its_value(odd):
    assert "R2 EA-88 in :tag-of-cooler" in Visit(odd, iri=":cooler").text("templates")
    assert Visit(odd, "/search", q="ea88").text("results").startswith(":tag-of-cooler")


def test_a_thing_with_two_names_is_told_once(odd):
    assert Visit(odd, iri=":cooler").text("relations").count("Chiller") == 1
    assert len(odd.client.get("/search?q=chiller").json()["results"]) == 1
    assert odd.client.get("/tree/library?under=:Cooling").json()["total"] == 1


def test_a_thing_without_a_label_goes_by_the_end_of_its_iri(odd):
    assert Visit(odd, iri="http://e/x#UNIT::7::2").text().startswith("UNIT::7::2 ")
    assert Visit(odd, "/search", q="unit72").text("results").startswith("UNIT::7::2 ")


def test_inferred_facts_are_marked_exactly_and_can_be_hidden(plant):
    def facts(**parameters):
        asked = {"iri": "plant:P-101", "format": "json", **parameters}
        return {
            (group["incoming"], group["property"], fact["value"]): fact["inferred"]
            for group in plant.client.get("/resource", params=asked).json()["properties"]
            for fact in group["facts"]
        }

    around = "SELECT (COUNT(*) AS ?n) { { plant:P-101 ?p ?o } UNION { ?s ?p plant:P-101 } }"
    shown, asserted = facts(), facts(infer="false")
    assert [str(len(shown))] == plant.values(around)
    assert [str(len(asserted))] == plant.values(around, infer="false")
    assert {fact for fact, inferred in shown.items() if not inferred} == set(asserted)

    page = Visit(plant, iri="plant:P-101")
    whys = page.links("outgoing", "why") + page.links("incoming", "why")
    assert len(whys) == len(shown) - len(asserted)
    assert not Visit(plant, iri="plant:P-101", infer="false").links(kind="why")


def test_a_proof_goes_down_to_what_was_asserted(plant):
    triple = {"s": "plant:P-101", "p": "a", "o": "lib:Pump"}
    proof = Visit(plant, "/explain", **triple).text("explanation")
    assert proof.startswith("Why this holds P-101 is a Pump")
    assert "plant:P-101-class has classifier Centrifugal pump asserted in the default" in proof
    assert plant.client.get("/explain", params=triple).json()["premises"]
    untrue = plant.client.get("/explain", params={**triple, "o": "lib:Valve"})
    assert (untrue.status_code, untrue.json()["code"]) == (404, "not-found")


def test_long_lists_of_facts_are_counted_and_paged(odd):
    page = Visit(odd, iri="http://e/Fastener")
    assert page.text("members").startswith("250 members")
    address, seen = page.links("members")[0], []
    for _ in range(3):
        page = Visit(odd, address)
        seen += [link for link in page.links() if link.startswith("/resource?iri=http://e/bolt")]
        address = page.links()[-1]
    assert seen == [f"/resource?iri=http://e/bolt-{n}" for n in range(250)]


@pytest.mark.parametrize(
    ("thing", "words"),
    [
        ("Skid", "Every member has at least 4 :Leg as :leg"),
        ("Skid", "Every member is connected to only ( :Hose or :Pipe)"),
        ("Skid", "Every member is not :Building"),
        ("listed", "( drain, ( open, close), :Bolt)"),
        ("endless", "continued at"),
        ("twice", "Facts about it 1"),
        ("markup", "007 xsd:int"),
    ],
)
def test_structures_read_as_words(odd, thing, words):
    assert words in Visit(odd, iri=f"http://e/{thing}", infer="false").text()


def test_sources_name_each_graph_and_commit(odd):
    page = Visit(odd, iri="http://e/twice")
    assert "+1 in :vendor" in page.text("sources")
    assert "+1 in :owner" in page.text("sources")
    assert "/commits/1" in page.links("sources")


def test_a_thing_shows_its_own_findings(odd):
    findings = Visit(odd, iri="bad:wrong-entity").text("findings")
    assert "violation In an approval, approved must be a relationship" in findings
    assert "contradiction" in Visit(odd, iri="bad:pump-and-valve").text("findings")
    assert not Visit(odd, iri="bad:motor").text("findings")


def test_the_neighbourhood_links_to_the_neighbours(plant):
    links = Visit(plant, iri="plant:M-101").links("neighbourhood")
    names = {link.rpartition("/")[2] for link in links}
    assert names == {"ElectricMotor", "PS-101", "P-101"}


@pytest.mark.parametrize("thing", ["markup", "Markup", "control"])
def test_stored_text_stays_text(odd, thing):
    for page in (Visit(odd, iri=f"http://e/{thing}"), Visit(odd, "/search", q=thing)):
        assert not [
            tag for tag, _, ids in page.elements if tag in ("script", "img") and "content" in ids
        ]
        assert all(link.startswith("/") for link in page.links())
        assert not [link for link in page.links() if "iri=javascript" in link.lower()]
        assert "script-src 'self';" in page.response.headers["content-security-policy"]
    assert "<img src=x onerror=alert(1)> markup" in Visit(odd, iri="http://e/markup").text()


@pytest.mark.parametrize("start", ["http://e/Egg", "http://e/ring-a", "http://e/endless"])
def test_cycles_and_blank_nodes_lead_to_sound_pages(odd, start):
    things = {link for link in Visit(odd, iri=start).links() if "format=" not in link}
    for link in sorted(link for link in things if "iri=_:" in link or "iri=http://e/" in link):
        assert Visit(odd, link).text()
