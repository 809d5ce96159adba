"""What members are, and the marks of level mistakes, stay exact under any commits."""

import random

import pytest

from tests.reasoner.bench import triple

THINGS = [f":t{n}" for n in range(5)]
ENTITIES = [
    *("dm:ClassOfActivity", "dm:ClassOfClassOfIndividual", "dm:ClassOfPropertySpace"),
    *("dm:PhysicalObject", "dm:ClassOfRelativeLocation", "dm:ClassOfClass"),
]


def test_a_member_loses_its_type_with_its_class_and_regains_it(plant):
    plant.commit(":Types a dm:ClassOfClassOfIndividual . :Pump a :Types . :p a :Pump")
    assert plant.explain(":p a dm:PossibleIndividual").rule == "members"
    plant.commit(":p a dm:ClassOfFeature")
    assert plant.lacks(":p a dm:PossibleIndividual")
    assert plant.holds(":p pl:misclassifiedBy :Pump")
    assert not plant.contradictions()
    plant.commit(remove=":p a dm:ClassOfFeature")
    assert plant.holds(":p a dm:PossibleIndividual")
    plant.commit(remove=":Pump a :Types")
    assert plant.lacks(":p a dm:PossibleIndividual")


def test_a_class_of_individuals_that_is_its_own_member_is_marked(plant):
    plant.commit(":Types a dm:ClassOfClassOfIndividual . :Pump a :Types, :Pump")
    assert plant.holds(":Pump a dm:ClassOfIndividual ; pl:misclassifiedBy :Pump")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_random_commits_leave_what_a_fresh_start_gives(plant, seed):
    dice, stated = random.Random(seed), set()

    def statement():
        if dice.random() < 0.4:
            return f"{dice.choice(THINGS)} a {dice.choice(ENTITIES)}"
        link = dice.choice(["a", "a", "ompek:classification", "rdfs:subClassOf"])
        return f"{dice.choice(THINGS)} {link} {dice.choice(THINGS)}"

    for _ in range(3):
        gone = set(dice.sample(sorted(stated), len(stated) // 3))
        new = {triple(statement()) for _ in range(6)} - stated
        plant.commit(new, gone)
        stated = stated - gone | new
    facts = plant.facts()
    plant.commit(afresh=True)
    assert facts == plant.facts()
