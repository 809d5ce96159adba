import pytest

from tests.web.server import serving

SPELLINGS = [
    "http://standards.iso.org/iso/ts/15926/-8/ed-1/tech/reference-data/data-model#",
    "http://standards.tc184-sc4.org/iso/15926/-8/data-model#",
    "http://dm.rdlfacade.org/data#",
    "http://data.15926.org/dm/",
    "http://standards.iso.org/iso/15926/dm#",
]
LIS = "PREFIX lis: <http://rds.posccaesar.org/ontology/lis14/rdl/>\n"


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    records = (
        f"[] a <{m}AssemblyOfIndividual> ; <{m}hasWhole> :skid ; <{m}hasPart> :part{n} ."
        f":part{n} a <{m}PhysicalObject> ."
        for n, m in enumerate(SPELLINGS)
    )
    others = """
        :plain a <http://rds.posccaesar.org/2008/02/OWL/ISO-15926-2_2003#Activity> .
        :motor a lis:PhysicalArtefact ; lis:directlyConnectedTo :pump .
        PREFIX old: <http://standards.iso.org/iso/15926/part14/>
        :fan a old:PhysicalArtefact ; old:assembledPartOf :cooler .
    """
    with serving(tmp_path_factory.mktemp("spellings") / "store") as served:
        served.load(LIS + "\n".join(records) + others).raise_for_status()
        yield served


def test_the_older_namespace_of_part_14_means_the_same(served):
    assert served.ask(":fan a dm:PhysicalObject . :cooler ompek:assembly_of_individual :fan")


@pytest.mark.parametrize("number", range(len(SPELLINGS)))
def test_a_spelling_means_part_2_both_ways(served, number):
    part = f":part{number}"
    assert served.ask(f":skid ompek:assembly_of_individual {part} . {part} a dm:PhysicalObject")
    assert served.ask(f":plain a <{SPELLINGS[number]}Activity>")


def test_ido_leads_to_part_2_and_not_back(served):
    assert served.ask(":motor a dm:PhysicalObject . :pump ompek:direct_connection :motor")
    assert not served.ask(":plain a <http://rds.posccaesar.org/ontology/lis14/rdl/Activity>")
