"""The populations of ISO 10303-49, Annex E, by the numbers of its examples."""


def _iri(example, name):
    return f":e{example}-{name.replace(' ', '-')}"


def _named(example, name, entity, more):
    words = f'proc:hasName "{name}" ; proc:hasDescription ""'
    return f"{_iri(example, name)} a proc:{entity} ; {words} ; {more} .\n"


def methods(example, names, entity="ActionMethod", more=""):
    more = f'proc:hasPurpose "" ; proc:hasConsequence "" ; {more}'
    return "".join(_named(example, name, entity, more) for name in names.split(", "))


def actions(example, names):
    """The annex leaves out the method that each action must have."""
    chosen = f"proc:hasChosenMethod {_iri(example, 'somehow')}"
    return methods(example, "somehow") + "".join(
        _named(example, name, "Action", chosen) for name in names.split(", ")
    )


def links(example, entity, parent, children, end="Method"):
    text = ""
    for position, child in enumerate(children.split(", "), 1):
        more = f"proc:hasRelating{end} {_iri(example, parent)} ; "
        more += f"proc:hasRelated{end} {_iri(example, child)}"
        more += f" ; proc:hasSequencePosition {position}" * (entity == "SequentialMethod")
        text += _named(example, f"{parent} to {child}", entity, more)
    return text


def _condition(example, words, link):
    more = f'proc:hasConditionDescription "{words}" ; '
    more += f"proc:hasApplicableRelationships {_iri(example, link)}"
    return _named(example, words, "RelationshipCondition", more)


GEARS = "park, reverse, neutral, drive"
LIGHTS = {"green": "maintain speed", "yellow": "slow and stop", "red": "stop"}
SERIAL = "SerialActionMethod"

POPULATIONS = {
    23: methods(23, f"gear operation, {GEARS}") + links(23, SERIAL, "gear operation", GEARS),
    24: methods(24, GEARS)
    + links(24, SERIAL, "park", "reverse")
    + links(24, SERIAL, "reverse", "neutral")
    + links(24, SERIAL, "neutral", "drive"),
    25: methods(25, "drill A, drill B, drill C, drill hole")
    + links(25, SERIAL, "drill hole", "drill A, drill B, drill C"),
    26: methods(26, "awake, asleep, work, write document, eat, life restrictions")
    + links(26, SERIAL, "life restrictions", "asleep, awake")
    + links(26, "ConcurrentActionMethod", "awake", "work, write document, eat"),
    27: actions(27, "drive down street, maintain speed, slow and stop, stop")
    + links(27, "ActionRelationship", "drive down street", ", ".join(LIGHTS.values()), "Action")
    + "".join(
        _condition(27, f"If {c} light", f"drive down street to {a}") for c, a in LIGHTS.items()
    ),
    28: actions(28, "figure profit, build widget, paint widget")
    + links(28, "ActionRelationship", "figure profit", "build widget, paint widget", "Action")
    + links(28, "ActionRelationship", "build widget", "paint widget", "Action")
    + links(28, "ActionRelationship", "paint widget", "build widget", "Action")
    + _named(
        28,
        "CDAR1",
        "ContextDependentActionRelationship",
        "proc:hasRelatingRelationship :e28-figure-profit-to-paint-widget ; "
        "proc:hasRelatedRelationship :e28-figure-profit-to-build-widget",
    )
    + _condition(28, "In factory 1", "CDAR1"),
    29: methods(29, "figure profit, paint widget, assemble widget, make widget")
    + links(29, "SequentialMethod", "make widget", "figure profit, paint widget, assemble widget"),
    30: methods(30, "mix 1, mix 2, mix 3")
    + methods(30, "daily_mix_combo", "ActionMethodToSelectFrom", "proc:hasNumberOfElements 2")
    + links(30, "ActionMethodRelationship", "daily_mix_combo", "mix 1, mix 2, mix 3"),
}
