"""How complete a handover is: the properties that each tag's class asks for, and pick lists."""

from plantledger.plant.handover.assessment import assess
from plantledger.plant.handover.completeness import ClassGroup, Completeness, Member, Named, OffList
from plantledger.plant.handover.formats import as_csv, as_data, percent

__all__ = [
    "ClassGroup",
    "Completeness",
    "Member",
    "Named",
    "OffList",
    "as_csv",
    "as_data",
    "assess",
    "percent",
]
