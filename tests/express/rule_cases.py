"""What no generator can work out: how to keep, and how to break, each WHERE rule that we ship."""

DATE = "representation_of_gregorian_date_and_utc_time"


def _date(attribute, good, bad):
    return lambda data, broken: data.instance(DATE, **{attribute: bad if broken else good})


# By entity and label: a function of a population, and of whether to break the rule.
RULES = {
    (DATE, "valid_month"): _date("month", "12", "13"),
    (DATE, "valid_day"): _date("day", "1", "0"),
    (DATE, "valid_hour"): _date("hour", "23", "24"),
    (DATE, "valid_minute"): _date("minute", "0", "60"),
    (DATE, "valid_second"): _date("second", "60.9", "61"),
}

# By entity: the attributes that an instance needs to keep its WHERE rules, given some others.
NEEDS = {}

# By shape: others that cannot be kept while it is broken.
_UTC = "RepresentationOfGregorianDateAndUtcTime"
ALSO = {
    "ClassOfExpressInformationRepresentation-oneof1": ["ExpressString.content-type"],
    "ClassOfIsomorphicFunctionalMapping-oneof1": ["Scale.codomain-type", "Scale.domain-type"],
    f"{_UTC}.second-type": [f"{_UTC}-valid_second"],
}
