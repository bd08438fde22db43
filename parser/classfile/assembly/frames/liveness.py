"""Which locals are still to be read. Only missing classes and dead code raise that question."""

from typing import Final

from classfile.checks.verifier.constraints import LOCAL_WIDTHS
from classfile.checks.verifier.context import MethodContext
from classfile.checks.verifier.handlers import HandlerGroups
from classfile.checks.verifier.types import DOUBLE, FLOAT, INT, LONG, NULL, TOP

_READ_AS: Final = {"i": INT, "l": LONG, "f": FLOAT, "d": DOUBLE, "a": NULL}


class Liveness:
    __slots__ = ("_before", "_by_slot", "_groups_before", "_throwers", "reads", "writes")

    def __init__(self, method: MethodContext) -> None:
        self.reads: dict[int, dict[int, int]] = {}
        """By slot and pc, the type that is read. NULL, which fits all, stands for a reference."""
        self.writes: dict[int, set[int]] = {}
        self._before: dict[int, list[int]] = {}
        self._groups_before: dict[int, list[int]] = {}
        self._throwers: dict[int, list[int]] = {}
        self._by_slot: dict[int, dict[int, int]] = {}
        groups = HandlerGroups(method.handlers)
        for group, handlers in groups.members.items():
            for handler in handlers:
                self._groups_before.setdefault(handler.handler_pc, []).append(group)
        for instruction in method.instructions:
            pc, op, slot = instruction.pc, instruction.op, instruction.local()
            if slot >= 0 and "store" in op.name:
                for written in range(slot, slot + LOCAL_WIDTHS[op.code]):
                    self.writes.setdefault(written, set()).add(pc)
            elif slot >= 0:
                self.reads.setdefault(slot, {})[pc] = _READ_AS.get(op.name[0], TOP)
            for target in instruction.targets():
                self._before.setdefault(target, []).append(pc)
            if op.falls_through:
                self._before.setdefault(pc + instruction.length, []).append(pc)
            for group in groups.covering(pc):
                self._throwers.setdefault(group, []).append(pc)

    def next_read(self, pc: int, slot: int) -> int:
        """As in `reads`; TOP if no path from `pc` reads the value that the slot has there."""
        live = self._by_slot.get(slot)
        if live is None:
            live = self._by_slot[slot] = self._spread(slot)
        return live.get(pc, TOP)

    def _spread(self, slot: int) -> dict[int, int]:
        live = dict(self.reads.get(slot, {}))
        writes = self.writes.get(slot, set())
        pending = list(live)
        passed: set[int] = set()
        while pending:
            pc = pending.pop()
            sources = [source for source in self._before.get(pc, []) if source not in writes]
            for group in self._groups_before.get(pc, []):
                if group not in passed:
                    passed.add(group)
                    sources += self._throwers.get(group, [])
            for source in sources:
                if source not in live:
                    live[source] = live[pc]
                    pending.append(source)
        return live
