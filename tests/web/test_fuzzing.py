"""Schemathesis against our OpenAPI description: no input yields a 500."""

import pytest
import schemathesis
from hypothesis import given, settings
from schemathesis.specs.openapi.checks import content_type_conformance, response_schema_conformance

from plantledger import model
from tests.web.server import serving

CHECKS = [
    schemathesis.checks.not_a_server_error,
    content_type_conformance,
    response_schema_conformance,
]

schemathesis.serializer.alias(
    ["application/sparql-query", "application/sparql-update"], "text/plain"
)
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def operations(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("fuzzed"), workers=1) as served:
        plant = (model.SHIPPED / "data" / "plant").glob("*.ttl")
        files = [("file", (file.name, file.read_bytes())) for file in plant]
        served.client.post("/data", files=files).raise_for_status()
        description = schemathesis.openapi.from_url(f"{served.url}/openapi.json")
        yield [result.ok() for result in description.get_all_operations()]


@pytest.mark.parametrize("method", ["get", "post", "put", "delete"])
def test_any_request_gets_a_described_answer(operations, method):
    chosen = [operation for operation in operations if operation.method == method]
    assert chosen
    for operation in chosen:
        fuzz(operation)


def fuzz(operation):
    valid, invalid = map(operation.as_strategy, schemathesis.GenerationMode)

    @settings(max_examples=30)
    @given(valid | invalid)
    def answers(case):
        case.call_and_validate(checks=CHECKS, allow_redirects=False)

    answers()
