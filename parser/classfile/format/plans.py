"""Layouts, flattened into the steps that the attribute reader follows."""

from typing import Any, Final

from classfile.format.layout import (
    TAG,
    Blob,
    ByTag,
    Cell,
    Element,
    Nested,
    Number,
    Table,
    declared,
)

ABSENT: Final = 0
READ_NUMBER: Final = 1
READ_TABLE: Final = 2
READ_NESTED: Final = 3
READ_BLOB: Final = 4
READ_ATTRIBUTES: Final = 5


class Step:
    __slots__ = ("absent", "action", "count", "name", "place", "plan", "size")

    def __init__(self, name: str, action: int, size: int = 0, plan: "Plan | None" = None) -> None:
        self.name = name
        self.action = action
        self.size = size
        """Of the number, the count or the length."""
        self.plan = plan
        self.count = 0
        self.place = ""
        self.absent: object = None


class Plan:
    """How to read one structure."""

    __slots__ = ("by_tag", "row_size", "steps", "structure")

    def __init__(self, structure: type[Any]) -> None:
        self.structure = structure
        self.steps: list[Step] = []
        self.by_tag: dict[int, list[Step]] | None = None
        """For a union, the steps for each tag."""
        self.row_size = 0
        """The size of a structure that holds only u2 numbers, which can be read in bulk."""


_PLANS: Final[dict[type[Any], Plan]] = {}


def plan_for(structure: type[Any]) -> Plan:
    plan = _PLANS.get(structure)
    if plan is None:
        # Plans refer to each other, and another thread must never see one half made.
        made: dict[type[Any], Plan] = {}
        plan = _make_plan(structure, made)
        _PLANS.update(made)
    return plan


def _make_plan(structure: type[Any], made: dict[type[Any], Plan]) -> Plan:
    if structure in made:
        return made[structure]
    plan = made[structure] = Plan(structure)
    fields = [("value", Number(2))] if structure is Cell else declared(structure)
    first = fields[0][1] if fields else None
    if isinstance(first, Number) and first.role == TAG and first.names:
        plan.by_tag = {
            tag: [_step_for_tag(name, element, tag, made) for name, element in fields]
            for tag in first.names
        }
    else:
        plan.steps = [_step_for_tag(name, element, 0, made) for name, element in fields]
        if all(step.action == READ_NUMBER and step.size == 2 for step in plan.steps):
            plan.row_size = 2 * len(fields)
    return plan


def _step_for_tag(
    name: str, element: Element | ByTag, tag: int, made: dict[type[Any], Plan]
) -> Step:
    if not isinstance(element, ByTag):
        return _step(name, element, made)
    if tag in element.cases:
        return _step(name, element.cases[tag], made)
    step = Step(name, ABSENT)
    example = next(iter(element.cases.values()))
    if isinstance(example, Number):
        step.absent = 0
    elif isinstance(example, Table):
        step.absent = []
    return step


def _step(name: str, element: Element, made: dict[type[Any], Plan]) -> Step:
    if isinstance(element, Number):
        return Step(name, READ_NUMBER, element.size)
    if isinstance(element, Nested):
        return Step(name, READ_NESTED, 0, _make_plan(element.structure(), made))
    if isinstance(element, Blob):
        return Step(name, READ_BLOB, element.length_size)
    if isinstance(element, Table):
        row = Cell if isinstance(element.row, Number) else element.row()
        step = Step(name, READ_TABLE, element.count_size, _make_plan(row, made))
        step.count = element.fixed_count
        return step
    step = Step(name, READ_ATTRIBUTES, 2)
    step.place = element.place
    return step
