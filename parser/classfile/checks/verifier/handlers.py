"""Finds the handlers that cover an instruction, without visiting thousands of them at each."""

import bisect
from typing import Final

from classfile.checks.verifier.stackmaps import DeclaredFrame
from classfile.format.structures import Handler

_FIRST_LEAF: Final = 1 << 16


class HandlerGroups:
    """A segment tree over the code: at most 17 groups cover a pc, and 32 hold a handler.

    All handlers of a group receive the same types, so inference merges them once for the group.
    """

    __slots__ = ("members",)

    def __init__(self, handlers: list[Handler]) -> None:
        self.members: dict[int, list[Handler]] = {}
        for handler in handlers:
            low, high = _FIRST_LEAF + handler.start_pc, _FIRST_LEAF + handler.end_pc
            while low < high:
                if low & 1:
                    self.members.setdefault(low, []).append(handler)
                if high & 1:
                    self.members.setdefault(high - 1, []).append(handler)
                low, high = (low + 1) >> 1, high >> 1

    def covering(self, pc: int) -> list[int]:
        if not self.members:
            return []
        leaf = _FIRST_LEAF + pc
        return [leaf >> level for level in range(17) if leaf >> level in self.members]


class OpenHandlers:
    """The handlers whose range has begun, in one pass through the code.

    Of those whose frames ask the same of the locals, the one that lasts longest stands for all.
    """

    __slots__ = ("_demands", "_longest")

    def __init__(self) -> None:
        self._longest: dict[tuple[int, str, bool], Handler] = {}
        self._demands: list[tuple[int, str, bool]] = []
        """Sorted: the length of a frame's locals, the locals, and its uninitialised-this flag."""

    def add(self, handler: Handler, frame: DeclaredFrame) -> None:
        demand = (len(frame.locals), frame.locals, frame.this_uninitialized)
        other = self._longest.get(demand)
        if other is None:
            bisect.insort(self._demands, demand)
        if other is None or other.end_pc < handler.end_pc:
            self._longest[demand] = handler

    def reaching(self, slot: int, pc: int) -> list[Handler]:
        """Those that still cover `pc` and whose frames have a local at `slot`; for -1, all."""
        start = bisect.bisect_left(self._demands, (slot + 1, "", False))
        demands = self._demands[start:]
        del self._demands[start:]
        found: list[Handler] = []
        for demand in demands:
            handler = self._longest[demand]
            if handler.end_pc > pc:
                self._demands.append(demand)
                found.append(handler)
            else:
                del self._longest[demand]
        return found
