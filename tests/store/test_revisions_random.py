"""After any history, the data is what a fresh load of each last revision and the decisions give."""

import random

import pytest

from plantledger.errors import InputError
from tests.store.plant_lists import WHY, correct, deliver, revert
from tests.store.stores import PREFIX, ask, everything, exported, held

pytestmark = pytest.mark.slow

TAGS = [f"P-{n}" for n in range(6)]
CLASSES = ["pump", "valve", "motor"]
PLANT = "urn:plantledger:plant:"
# It names all that a decision may, so that each can be made again in the fresh store.
EVERYTHING = "Tag,Class,Pressure [barg],Colour\n" + "\n".join(
    f"{tag},{CLASSES[n % 3]},1,red" for n, tag in enumerate(TAGS)
)


def some(dice):
    return dice.sample(TAGS, dice.randint(1, 4))


def register(dice):
    rows = (
        f"{tag},{dice.choice(CLASSES)},{dice.choice(['', *TAGS])},{dice.choice(['', 8, 16])}"
        for tag in some(dice)
    )
    return "\n".join(["Tag,Class,Parent,Pressure [barg]", *rows])


def equipment(dice):
    rows = (
        f"{tag},X{dice.randint(1, 3)},{dice.choice('AB')},2020-01-0{dice.randint(1, 2)},"
        f"{dice.choice(['red', 'blue'])},{dice.choice([8, 10])}"
        for tag in some(dice)
    )
    return "\n".join(["Tag,Serial,Manufacturer,Installed,Colour,Pressure [barg]", *rows])


def notes(dice):
    return PREFIX + "".join(f"<{PLANT}{t}> :note [ :n {dice.randint(1, 2)} ] ." for t in some(dice))


SOURCES = {"register.csv": register, "equipment.csv": equipment, "notes.ttl": notes}


def listed(store, tag):
    """A merge keeps the labels that it finds, so both stores must have them."""
    if not ask(store, f"{store.resolve(tag)} rdfs:label ?label"):
        raise InputError("no list has the tag")
    return tag


def decision(dice):
    tag, other = (f"{PLANT}{each}" for each in dice.sample(TAGS, 2))
    if dice.random() < 0.3:
        return lambda store: store.merge(listed(store, tag), listed(store, other), WHY)
    values = {"class": dice.choice(CLASSES), "parent": other, "pressure": "16 barg", "colour": ""}
    property, value = dice.choice([*values.items()])
    return lambda store: correct(store, tag, property, value)


def live(store, dice, steps):
    """Returns each source's last file, and the decisions that stand."""
    history, undone = [], {}
    for _ in range(steps):
        roll = dice.random()
        if roll < 0.2 and history:
            chosen = dice.choice(history)
            # Only the last decision is undone, since later ones are made in a merge's names.
            if chosen[0].commit in undone:
                revert(store, undone.pop(chosen[0].commit))
            elif chosen[1] or chosen is [e for e in history if not e[1]][-1]:
                undone[chosen[0].commit] = revert(store, chosen[0])
            history = [e for e in history if e[1] or e[0].commit not in undone]
            continue
        try:
            if roll < 0.65:
                name = dice.choice([*SOURCES])
                event = deliver(store, text := SOURCES[name](dice), name, name), name, text
            else:
                event = (decide := decision(dice))(store), None, decide
        except InputError:
            continue  # It names what no source has now.
        history += [event] * event[0].changed
    standing = [event for event in history if event[0].commit not in undone]
    files = {name: text for _, name, text in standing if name}
    return files, [decide for _, name, decide in standing if not name]


def check(tmp_path, seed, steps, **settings):
    with held(tmp_path / "old", **settings) as old, held(tmp_path / "new", **settings) as new:
        files, decisions = live(old, random.Random(seed), steps)
        scaffold = deliver(new, EVERYTHING, "scaffold")
        for decide in decisions:
            decide(new)
        revert(new, scaffold)
        for name, text in files.items():
            deliver(new, text, name, name)
        assert exported(old) == exported(new)
        if not settings:
            assert everything(old) == everything(new)
            assert exported(old, inferred=True) == exported(new, inferred=True)


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 4))]
)
def test_the_asserted_data(tmp_path, seed):
    check(tmp_path, seed, 16, plain=True)


def test_the_inferences(tmp_path):
    check(tmp_path, 15926, 12)
