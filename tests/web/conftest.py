import shutil

import pytest

from tests.web.elsewhere import elsewhere
from tests.web.server import serving


@pytest.fixture(scope="session")
def service(empty_store, tmp_path_factory):
    """A service with the default settings, holding whatever the last test left."""
    folder = shutil.copytree(empty_store, tmp_path_factory.mktemp("service") / "store")
    with serving(folder) as served:
        yield served


@pytest.fixture
def served(service):
    """The same service, emptied."""
    service.update("DROP ALL").raise_for_status()
    return service


@pytest.fixture(scope="session")
def pumps(empty_store, tmp_path_factory):
    """A service for tests that change nothing. Each of its pumps is classified in another way."""
    folder = shutil.copytree(empty_store, tmp_path_factory.mktemp("pumps") / "store")
    with serving(folder) as served:
        served.load(
            """
            PREFIX dm: <http://rds.posccaesar.org/2008/02/OWL/ISO-15926-2_2003#>
            PREFIX ompek: <http://ompek.org#>
            PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
            :Pump rdfs:subClassOf :Equipment .
            :P1 a :Pump ; rdfs:label "Pumpe für Öl, \\"A\\""@de ; :flow 10 .
            :P2 ompek:classification :Pump .
            :c3 a dm:Classification ; dm:hasClassified :P3 ; dm:hasClassifier :Pump .
            :g1 { :s :p 10 . :s :q 1 } :g2 { :s :p 10 . :s :q 2 }
            """
        ).raise_for_status()
        yield served


@pytest.fixture
def mock():
    with elsewhere() as mock:
        yield mock
