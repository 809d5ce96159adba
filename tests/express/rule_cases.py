"""What no generator can work out: how to keep, and how to break, each WHERE rule that we ship."""

DATE = "representation_of_gregorian_date_and_utc_time"


def _date(attribute, good, bad):
    return lambda data, broken: data.instance(DATE, **{attribute: bad if broken else good})


def _distinct_ends(entity, end, kind):
    def build(data, broken):
        first = data.instance(kind)
        second = first if broken else data.instance(kind)
        data.instance(entity, **{f"relating_{end}": first, f"related_{end}": second})

    return build


def _same_parent(entity, link, end):
    def build(data, broken):
        other = {end: data.instance(link.removesuffix("_relationship"))} if broken else {}
        data.instance(entity, related_relationship=data.instance(link, **other))

    return build


def _usage(data, broken):
    data.instance(_CONSTRAINED, **({"documents": data.instance("document")} if broken else {}))


def _choose(good, bad):
    """Of the one method that `_options` gives."""
    return lambda data, broken: data.instance(_SELECT, number_of_elements=bad if broken else good)


def _replacements(data, broken):
    actions = [data.instance("action") for _ in range(2)]
    data.instance("replacement_relationship", relating_action=actions[0], related_action=actions[1])
    last = actions[0] if broken else None
    data.instance("replacement_relationship", relating_action=actions[1], related_action=last)


def _shape_of_shape(data, broken):
    definition = data.instance("product_definition_shape" if broken else "product_definition")
    data.instance("product_definition_shape", definition=definition)


def _stray_item(data, broken):
    data.instance("representation_item", stray=broken)


def _association(definitional):
    def build(data, broken):
        item = data.instance("unit" if broken else "product")
        data.instance("classification_association", items=item, definitional=definitional)

    return build


def _contexts(data, broken):
    context = data.instance("view_definition_context")
    other = context if broken else data.instance("view_definition_context")
    data.instance("product_view_definition", initial_context=context, additional_contexts=other)


def _relaxed(spared, *excluded):
    return lambda data, broken: data.instance(*(excluded if broken else [spared]))


_CONSTRAINED = "action_method_with_associated_documents_constrained"
_SELECT = "action_method_to_select_from"
_ENDS = {
    "action_property_relationship": ("action_property", "action_property"),
    "resource_property_relationship": ("resource_property", "resource_property"),
    "action_resource_requirement_relationship": ("action_resource_requirement",) * 2,
    "resource_requirement_type_relationship": ("requirement_type", "resource_requirement_type"),
}
_PAIRS = {
    "context_dependent_action_relationship": ("action_relationship", "relating_action"),
    "context_dependent_action_method_relationship": (
        "action_method_relationship",
        "relating_method",
    ),
}

# By entity and label: a function of a population, and of whether to break the rule.
RULES = {
    (DATE, "valid_month"): _date("month", "12", "13"),
    (DATE, "valid_day"): _date("day", "1", "0"),
    (DATE, "valid_hour"): _date("hour", "23", "24"),
    (DATE, "valid_minute"): _date("minute", "0", "60"),
    (DATE, "valid_second"): _date("second", "60.9", "61"),
    **{(entity, "wr1"): _distinct_ends(entity, *ends) for entity, ends in _ENDS.items()},
    **{(entity, "wr1"): _same_parent(entity, *link) for entity, link in _PAIRS.items()},
    (_CONSTRAINED, "wr1"): _usage,
    (_SELECT, "wr1"): _choose("1", "0"),
    (_SELECT, "wr2"): _choose("1", "2"),
    ("replacement_relationship", "wr1"): _replacements,
    ("product_definition_shape", "wr1"): _shape_of_shape,
    ("representation_item", "wr1"): _stray_item,
    ("classification_association", "wr1"): _association("true"),
    ("classification_association", "wr2"): _association("false"),
    ("product_view_definition", "wr1"): _contexts,
    ("abstract_object", "class_or_class_with_structure_or_tuple"): _relaxed(
        "multidimensional_number", "class", "other_binary_tuple"
    ),
    ("class_or_class_with_structure", "class_or_class_with_structure"): _relaxed(
        "real_number", "class", "class_with_structure"
    ),
}


def _shared(attribute, entity):
    return lambda data, node, given: {attribute: data.shared(entity)}


def _options(data, node, given):
    data.instance("action_method_relationship", relating_method=node)
    return {"number_of_elements": "1"}


def _in_a_representation(data, node, given):
    if data.names.prefix == "proc" and not given.get("stray"):
        data.instance("representation", items=node)
    return {}


# By entity: the attributes that an instance needs to keep its WHERE rules, given some others.
NEEDS = {
    _CONSTRAINED: _shared("documents", "document"),
    "document_usage_constraint": _shared("source", "document"),
    _SELECT: _options,
    "action_relationship": _shared("relating_action", "action"),
    "action_method_relationship": _shared("relating_method", "action_method"),
    "representation_item": _in_a_representation,
}

# By model and shape: others that cannot be kept while it is broken.
_UTC = "RepresentationOfGregorianDateAndUtcTime"
ALSO = {
    "dm": {
        "Specialization-oneof1": [
            "BoundaryOfNumberSpace.subclass-type",
            "BoundaryOfNumberSpace.superclass-type",
        ],
        "ClassOfExpressInformationRepresentation-oneof1": ["ExpressString.content-type"],
        "ClassOfIsomorphicFunctionalMapping-oneof1": ["Scale.codomain-type", "Scale.domain-type"],
        f"{_UTC}.second-type": [f"{_UTC}-valid_second"],
    },
    "proc": {"ActionMethodToSelectFrom.number_of_elements-type": ["ActionMethodToSelectFrom-wr1"]},
    "cls": {
        "ClassificationAssociation-wr1": [
            "ClassificationAssignment.items-type",
            "ClassificationAssociation-wr2",
        ],
        "ClassificationAssociation-wr2": ["ClassificationAssignment.items-type"],
    },
    "mm": {
        "ClassificationByClassOrClassWithStructure.classifier-type": [
            "ClassificationByClassWithStructure.classifier-type"
        ],
        "ClassOfNumber-oneof1": ["urn:plantledger:shapes:dm#ClassOfNumber-oneof1"],
        "Mapping-oneof1": ["BinaryMapping.graph_of_mapping-type", "Tuple-oneof1"],
        "ExpressInformationContent-oneof1": ["ExpressString.content-type"],
        f"{_UTC}.second-type": [f"{_UTC}-valid_second"],
    },
}
