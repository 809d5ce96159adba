"""How complete a handover is: the properties that each tag's class asks for, and pick lists."""

from plantledger.plant.handover.assessment import assess
from plantledger.plant.handover.completeness import Completeness, Group, Member, Named, OffList
from plantledger.plant.handover.formats import as_csv, as_data, as_text, percent

__all__ = [
    "Completeness",
    "Group",
    "Member",
    "Named",
    "OffList",
    "as_csv",
    "as_data",
    "as_text",
    "assess",
    "percent",
]
