"""Keeps the parser, and the recursive passes that follow it, within Python's stack."""

import sys

from plantledger.sparql.algebra import Node
from plantledger.sparql.traversal import children

DEFAULT_MAX_DEPTH = 200
# A tree up to this high fits in the stack that Python gives by default.
SHALLOW = 32
# A chain such as `1 + 2 + 3`, or of OPTIONALs, makes a tree higher with no brackets.
LEVELS_PER_BRACKET = 5

_FRAMES_PER_LEVEL = 10
# The C stack of a thread holds this many, whatever the setting allows.
_MOST_FRAMES = 12_000


def reserve_stack(levels: int) -> None:
    """Raise the recursion limit to suit a tree this high. Other threads may need it to stay."""
    frames = min(1000 + levels * _FRAMES_PER_LEVEL, _MOST_FRAMES)
    if frames > sys.getrecursionlimit():
        sys.setrecursionlimit(frames)


def height(tree: Node) -> int:
    levels, nodes = 0, [tree]
    while nodes:
        levels += 1
        nodes = [child for node in nodes for child in children(node) if isinstance(child, Node)]
    return levels
