"""What the words of a property's name say about its values, where no library does."""

import re

from plantledger.readers.plant.names import words
from plantledger.units.pressures import Reference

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
_DIFFERENCES = {
    "rise", "drop", "loss", "difference", "differential", "diff", "delta", "approach", "margin",
}  # fmt: skip
# Differences that have a name of their own, written without spaces.
_NAMED_DIFFERENCES = {
    "temperature interval": re.compile(
        r"(d|delta|δ)t|lmtd|superheat|subcooling|approach|temperaturdifferenz"
    ),
    "pressure": re.compile(r"(d|delta|δ)p|druck(verlust|differenz)|differenzdruck"),
}
_GAUGE = re.compile(r"(?i)\bgau?ge press|press(?:ure|\.)?[ ,_(]+(?:g|gau?ge)\b|überdruck")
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
    named = _subject(name)
    if found := _named_difference(named):
        return found
    telling = [each for each in named if each not in _QUALIFIERS | _DIFFERENCES]
    found = _MEASURES.get(telling[-1], "") if telling else ""
    is_difference = found == "temperature" and _is_difference(named)
    return "temperature interval" if is_difference else found


def reference(name: str) -> Reference | None:
    """What a name says that its pressure is measured from, as "Gauge pressure" and "dP" do."""
    named = _subject(name)
    if _named_difference(named) or _is_difference(named):
        return "differential"
    return "gauge" if _GAUGE.search(name) and not {"abs", "absolute"} & set(named) else None


def _subject(name: str) -> list[str]:
    """The words before any condition."""
    return words_of(re.split(r"(?i)\b(?:at|per|for|across|between)\b|@", name)[0])


def _is_difference(named: list[str]) -> bool:
    """A pressure drop is one, and a drop point temperature is not."""
    last = {*[each for each in named if each not in _QUALIFIERS - {"point"}][-2:]}
    return bool(last & _DIFFERENCES and last & _MEASURES.keys())


def _named_difference(named: list[str]) -> str:
    joined = "".join(each for each in named if each not in _QUALIFIERS)
    return next((found for found, form in _NAMED_DIFFERENCES.items() if form.fullmatch(joined)), "")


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
