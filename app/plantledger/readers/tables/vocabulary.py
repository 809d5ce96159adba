"""What the words of a property's name say about its values, where no library does."""

import re

from plantledger.readers.plant.names import words

# The names of dimensions are those of `units.dimensions`.
_MEASURES = {
    word: dimension
    for dimension, listed in {
        "temperature": "temperature temp temperatur",
        "pressure": "pressure press druck mawp stress",
        "length": "length width height depth diameter dia thickness radius",
        "mass": "weight mass",
    }.items()
    for word in listed.split()
}
_DIFFERENCES = {"rise", "drop", "difference", "differential", "delta", "approach", "margin"}
# These tell apart the columns that give one quantity, as in "Range min" and "Range max".
_QUALIFIERS = frozenset(
    re.split(
        " ",
        "min minimum max maximum low lo lower high hi upper l ll h hh norm normal nominal rated "
        "design operating op actual from to start end in out inlet outlet suction discharge value "
        "range span zero lrv urv limit set point setpoint sp alarm trip cal calibrated calibration",
    )
)
_CODES = re.compile(
    r"code|id|identifier|unit|(sub)?system|loop|plant|site|facility|zone|train|building|room|"
    r"module|rev|revision|wbs|cent(re|er)|order|po|sheet|drawing|line"
)
_CODES_IF_WHOLE = {"number", "no", "nr", "area", "section", "location"}
_UNITLESS = {"qty", "quantity", "count", "number", "no", "year", "class", "rating", "type", "item"}


def words_of(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", words(name.replace("#", " number")))


def stem(name: str) -> frozenset[str]:
    """The words that say which quantity it is: `flow` for "Max. flow", and none for "Max."."""
    return frozenset(words_of(name)) - _QUALIFIERS


def measure(name: str) -> str:
    """The dimension that a name spells out, such as `pressure` for "Max. pressure at inlet"."""
    named = words_of(re.split(r"(?i)\b(?:at|per|for)\b|@", name)[0])
    telling = [each for each in named if each not in _QUALIFIERS | _DIFFERENCES]
    found = _MEASURES.get(telling[-1], "") if telling else ""
    is_difference = found == "temperature" and not _DIFFERENCES.isdisjoint(named)
    return "temperature interval" if is_difference else found


def names_a_code(name: str, *, is_whole: bool) -> bool:
    """Whether numbers under this name identify something. An area of 12.5 does not; 20 may."""
    *_, last = "", *words_of(name)
    if last in _CODES_IF_WHOLE:
        return is_whole and not {"surface", "transfer", "flow"} & stem(name)
    return _CODES.fullmatch(last) is not None and "per" not in words_of(name)


def takes_no_unit(name: str) -> bool:
    """Whether it names a code, a count or the like."""
    named = words_of(name)
    if named[:2] in (["number", "of"], ["no", "of"]) or _UNITLESS.intersection(named[-1:]):
        return True
    return names_a_code(name, is_whole=False)
