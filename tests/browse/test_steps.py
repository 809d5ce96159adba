import pytest

from plantledger.model import SHIPPED
from tests.browse.visiting import Visit, load

AWKWARD = """
PREFIX proc: <urn:plantledger:iso10303-49#>
:round a proc:ActionMethod . :trip a proc:ActionMethod .
[] a proc:SequentialMethod ; proc:hasRelatingMethod :round ; proc:hasRelatedMethod :trip ;
   proc:hasSequencePosition 10 .
[] a proc:SequentialMethod ; proc:hasRelatingMethod :round ; proc:hasRelatedMethod :start ;
   proc:hasSequencePosition 9.5 .
[] a proc:SequentialMethod ; proc:hasRelatingMethod :trip ; proc:hasRelatedMethod :round ;
   proc:hasSequencePosition "last" .

:plan a proc:Action .
:usual proc:hasRelatingAction :plan ; proc:hasRelatedAction :weld .
:other proc:hasRelatingAction :plan ; proc:hasRelatedAction :bolt .
:pair proc:hasRelatingRelationship :usual ; proc:hasRelatedRelationship :other .
[] proc:hasConditionDescription "If hot work is allowed" ; proc:hasApplicableRelationships :pair .
[] proc:hasId "train B" ; proc:hasEffectiveProcessOrProcessRelationship :usual .
"""


@pytest.fixture(scope="module")
def plans(odd):
    load(odd.store, SHIPPED / "data" / "models" / "process-plan.ttl")
    odd.load(AWKWARD).raise_for_status()
    return odd


def test_steps_are_ordered_concurrent_conditional_and_chosen_from(plans):
    page = Visit(plans, iri="plan:Overhaul")
    assert page.text("steps") == (
        "Steps In this order 1 Isolate and drain "
        "2 Strip and inspect At the same time Dye-test the casing Measure the run-out of the shaft "
        "3 Repair the impeller One or the other "
        "If the vanes are at least 3 mm thick Fit new wear rings "
        "If a vane is thinner than 3 mm Fit a new impeller "
        "4 Seal the shaft Choose 1 of these Fit a cartridge seal Repack the gland "
        "5 Test run One at a time, in any order Read the head at rated flow Read the vibration"
    )
    assert len(page.links("steps")) == 13


def test_positions_are_numbers_and_a_cycle_ends(plans):
    assert Visit(plans, iri=":round").text("steps") == (
        "Steps In this order 9.5 :start 10 :trip In this order last :round has steps of its own"
    )


def test_a_condition_on_a_pair_decides_between_two_actions(plans):
    assert Visit(plans, iri=":plan").text("steps") == (
        "Steps One or the other Effective for train B If hot work is allowed :weld "
        "Instead of :weld :bolt"
    )


def test_a_replacement_is_no_step(plans):
    assert not Visit(plans, iri="plan:WO-2041").text("steps")
