"""What leads to what, and the shortest way to each place."""

from collections import deque
from typing import NamedTuple

from classfile.classpath.location import Location


class Node:
    """A method, or an event between methods, such as the making of an instance."""

    __slots__ = ("location", "offset", "offsets", "successors")

    def __init__(self, location: Location | None = None, offset: int = 0) -> None:
        self.location = location
        """The class of a node that a way names: a method, or a target as a whole."""
        self.offset = offset
        self.successors: list[Node] = []
        self.offsets: list[int] = []
        """For each successor, the byte of the class that leads to it."""

    def lead_to(self, successor: "Node | None", offset: int = -1) -> None:
        if successor is not None:
            self.successors.append(successor)
            self.offsets.append(self.offset if offset < 0 else offset)


class Spot(NamedTuple):
    location: Location
    offset: int


class Ways:
    """The ways from `starts` that pass the fewest methods.

    They are sought once the graph is whole: an override becomes reachable when its class is first
    made, which may be found long after the nearest call.
    """

    def __init__(self, starts: list[Node]) -> None:
        self._before: dict[Node, tuple[Node, int] | None] = dict.fromkeys(starts)
        pending = deque(starts)
        while pending:
            node = pending.popleft()
            for successor, offset in zip(node.successors, node.offsets, strict=True):
                if successor not in self._before:
                    self._before[successor] = (node, offset)
                    if successor.location is None:
                        pending.appendleft(successor)
                    else:
                        pending.append(successor)

    def nearest(self, nodes: list[Node]) -> Node | None:
        return min(nodes, key=lambda node: len(self.to(node)), default=None)

    def to(self, node: Node) -> list[Spot]:
        """Each place that leads on towards `node`, from a start on."""
        spots: list[Spot] = []
        link = self._before.get(node)
        while link is not None:
            location = link[0].location
            if location is not None:
                spots.append(Spot(location, link[1]))
            link = self._before[link[0]]
        return spots[::-1]
