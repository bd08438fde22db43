"""An attribute, and the reader that decodes its content by the declared layout."""

from typing import Final

from classfile.format.annotations import ElementValue
from classfile.format.attributes import ATTRIBUTE_KINDS, AttributeKind
from classfile.format.limits import MAX_NESTING, make_room_for_nesting
from classfile.format.plans import (
    ABSENT,
    READ_BLOB,
    READ_NESTED,
    READ_NUMBER,
    READ_TABLE,
    Plan,
    Step,
    plan_for,
)
from classfile.format.pool import ConstantPool
from classfile.format.problems import (
    CONTENT_LEFT_OVER,
    CONTENT_OVERRUNS,
    CONTENT_TAG,
    MISFRAMED,
    TOO_DEEP,
    Problem,
    count_of,
)
from classfile.format.structures import Code, Record

HEADER_SIZE: Final = 6
_MAX_LEVEL: Final = 4
"""Attributes in attributes stand one level down. Only misplaced ones can go on nesting."""
_new_row: Final = tuple.__new__


class Attribute:
    """One attribute_info. Its content is decoded on first use."""

    __slots__ = (
        "_body", "_decoded", "_level", "_major", "_pool", "_problem", "cut", "end", "in_force",
        "kind", "length", "name", "name_index", "offset", "place",
    )  # fmt: skip

    def __init__(self, pool: ConstantPool, major: int, place: str, offset: int, level: int) -> None:
        data = pool.data
        self.offset = offset
        self.place = place
        self.name_index: int = data[offset] << 8 | data[offset + 1]
        self.length: int = (
            data[offset + 2] << 24
            | data[offset + 3] << 16
            | data[offset + 4] << 8
            | data[offset + 5]
        )
        """attribute_length, as the file gives it."""
        self.end: int = offset + HEADER_SIZE + self.length
        """Where it ends in fact, which for a cut or misframed one is not what `length` says."""
        self.cut = False
        """Whether what holds it ends first. That is a problem of the holder, not of this one."""
        name = pool.utf8(self.name_index)
        kind = None if name is None else ATTRIBUTE_KINDS.get(name)
        self.name: str | None = name
        self.kind: AttributeKind | None = kind
        self.in_force: bool = kind is not None and major >= kind.since and place in kind.places
        """Known, in its place and old enough for the class. A JVM ignores any other."""
        self._pool = pool
        self._major = major
        self._level = level
        self._decoded = False
        self._body: object = None
        self._problem: Problem | None = None

    @property
    def info(self) -> bytes:
        return self._pool.data[self.offset + HEADER_SIZE : self.end]

    @property
    def body(self) -> object:
        """An instance of `kind.structure`, or None where the content is unknown or unreadable.

        In a damaged one, the tables hold the rows that precede the damage.
        """
        if not self._decoded:
            self._decode()
        return self._body

    @property
    def problem(self) -> Problem | None:
        """What is wrong with its length or shape, whether or not it is in force."""
        if not self._decoded:
            self._decode()
        return self._problem

    def rows_of_u2(self) -> int:
        """If the content is one whole table whose rows hold only u2 numbers, its rows; else -1.

        Those can be had with `u2`, which spares making an object of each.
        """
        kind = self.kind
        if kind is None or self.length < 2 or self.end != self.offset + HEADER_SIZE + self.length:
            return -1
        steps = plan_for(kind.structure).steps
        row = steps[0].plan if len(steps) == 1 and steps[0].size == 2 else None
        if row is None or not row.row_size or self.length != 2 + self.u2(0) * row.row_size:
            return -1
        return self.u2(0)

    def u2(self, place: int) -> int:
        """The content's number at that place, counted in u2."""
        data = self._pool.data
        at = self.offset + HEADER_SIZE + 2 * place
        return data[at] << 8 | data[at + 1]

    def children(self) -> list["Attribute"]:
        """The attributes inside a Code or a Record."""
        if self.name == "Code" or self.name == "Record":
            body = self.body
            if isinstance(body, Code):
                return body.attributes
            if isinstance(body, Record):
                return [child for component in body.components for child in component.attributes]
        return []

    def fit_to_content(self, limit: int) -> None:
        """Take the end from the content, where that is whole before `limit`, not from `length`."""
        reader, body = self._read(limit, False)
        if body is None or reader.stopped or reader.position == self.end:
            return
        self.end = reader.position
        self._body = body
        self._decoded = True
        self._problem = self._length_problem(MISFRAMED, reader.position)

    def _decode(self) -> None:
        reader, body = self._read(self.end, False)
        problem = None if self.cut else self._problem_after(reader)
        if problem is not None and self._has_short_code_header():
            message = (
                f"this Code has the short header that versions before 45.3 had (at byte "
                f"{self.offset + HEADER_SIZE}); no current JVM reads it"
            )
            body, problem = None, Problem(CONTENT_OVERRUNS, self.offset + HEADER_SIZE, message)
        elif problem is not None and reader.met_attributes:
            again, mended = self._read(self.end, True)
            if self._problem_after(again) is None:
                body, problem = mended, None
        self._body = body
        self._problem = problem
        self._decoded = True

    def _has_short_code_header(self) -> bool:
        """One byte each for max_stack and max_locals, and two for code_length."""
        if self.name != "Code" or self._major != 45 or self._pool.data[4:6] >= b"\0\3":
            return False
        info = self.info
        short, usual = int.from_bytes(info[2:4], "big"), int.from_bytes(info[4:8], "big")
        return 0 < short <= len(info) - 8 and not 0 < usual <= len(info) - 12

    def _read(self, limit: int, trust_content: bool) -> tuple["ContentReader", object]:
        start = self.offset + HEADER_SIZE
        reader = ContentReader(self._pool, self._major, start, limit, self._level + 1)
        reader.trust_content = trust_content
        if self.kind is None or self._level > _MAX_LEVEL:
            reader.position = limit
            return reader, None
        return reader, reader.structure(plan_for(self.kind.structure), 0)

    def _problem_after(self, reader: "ContentReader") -> Problem | None:
        if reader.problem is not None:
            return reader.problem
        if reader.stopped:
            message = (
                f"{self.name} has attribute_length {self.length}, but its content needs more: "
                f"it runs out in {reader.wanted}, at byte {self.end}"
            )
            return Problem(CONTENT_OVERRUNS, self.offset + 2, message)
        if reader.position != self.end:
            return self._length_problem(CONTENT_LEFT_OVER, reader.position)
        return None

    def _length_problem(self, kind: str, content_end: int) -> Problem:
        size = count_of(content_end - self.offset - HEADER_SIZE, "byte")
        message = (
            f"{self.name} has attribute_length {self.length} (at byte {self.offset + 2}), "
            f"but its content takes {size}"
        )
        return Problem(kind, self.offset + 2, message)


def find_attribute(attributes: list[Attribute], name: str) -> Attribute | None:
    """The first attribute of that name that is in force."""
    for attribute in attributes:
        if attribute.in_force and attribute.name == name:
            return attribute
    return None


def find_body(attributes: list[Attribute], name: str) -> object:
    attribute = find_attribute(attributes, name)
    return None if attribute is None else attribute.body


class ContentReader:
    """Reads between two offsets. Once it has stopped, every table that follows is empty."""

    __slots__ = (
        "data", "level", "limit", "major", "met_attributes", "pool", "position", "problem",
        "stopped", "trust_content", "wanted",
    )  # fmt: skip

    def __init__(self, pool: ConstantPool, major: int, start: int, limit: int, level: int) -> None:
        self.pool = pool
        self.data = pool.data
        self.major = major
        self.position = start
        self.limit = limit
        self.level = level
        self.trust_content = False
        """Whether an attribute ends with its content rather than where its length says."""
        self.met_attributes = False
        self.stopped = False
        self.wanted = ""
        """The item in which the bytes ran out."""
        self.problem: Problem | None = None
        """Why it stopped, if not for want of bytes."""

    def number(self, size: int, name: str) -> int:
        """-1 once it has stopped."""
        at = self.position
        if self.stopped or at + size > self.limit:
            self.run_out(name)
            return -1
        self.position = at + size
        data = self.data
        if size == 2:
            return data[at] << 8 | data[at + 1]
        if size == 1:
            return data[at]
        return data[at] << 24 | data[at + 1] << 16 | data[at + 2] << 8 | data[at + 3]

    def run_out(self, name: str) -> None:
        if not self.stopped:
            self.stopped = True
            self.wanted = name

    def attributes(self, place: str) -> list[Attribute]:
        self.met_attributes = True
        found: list[Attribute] = []
        for _ in range(self.number(2, "attributes_count")):
            if self.position + HEADER_SIZE > self.limit:
                self.run_out("the header of an attribute")
                break
            attribute = Attribute(self.pool, self.major, place, self.position, self.level)
            found.append(attribute)
            if self.trust_content:
                attribute.fit_to_content(self.limit)
            if attribute.end > self.limit:
                attribute.end = self.position = self.limit
                attribute.cut = True
                called = "an attribute" if attribute.kind is None else attribute.kind.name
                self.run_out(f"{called} of {count_of(attribute.length, 'byte')}")
                break
            self.position = attribute.end
        return found

    def structure(self, plan: Plan, depth: int) -> object:
        """None where a number or a nested structure in it is missing."""
        start = self.position
        steps = plan.steps
        by_tag = plan.by_tag
        if by_tag is not None:
            if plan.structure is ElementValue:
                depth += 1
            chosen = self._steps_for_tag(by_tag, depth)
            if chosen is None:
                return None
            steps = chosen
        values: list[object] = [start]
        for step in steps:
            action = step.action
            if action == READ_NUMBER:
                number = self.number(step.size, step.name)
                if number < 0:
                    return None
                values.append(number)
            elif action == ABSENT:
                values.append(step.absent)
            elif action == READ_TABLE:
                values.append(self._table(step, depth))
            elif action == READ_NESTED:
                assert step.plan is not None
                nested = self.structure(step.plan, depth)
                if nested is None:
                    return None
                values.append(nested)
            elif action == READ_BLOB:
                values.append(self._blob(step))
            else:
                values.append(self.attributes(step.place))
        return _new_row(plan.structure, values)

    def _steps_for_tag(self, by_tag: dict[int, list[Step]], depth: int) -> list[Step] | None:
        at = self.position
        if self.stopped or at >= self.limit:
            self.run_out(next(iter(by_tag.values()))[0].name)
            return None
        steps = by_tag.get(self.data[at])
        if steps is None:
            name = next(iter(by_tag.values()))[0].name
            message = f"{name} {self.data[at]} at byte {at} is not one that the format defines"
            self.problem = Problem(CONTENT_TAG, at, message)
        elif depth > MAX_NESTING:
            message = f"annotation values nest past the limit of {MAX_NESTING}, at byte {at}"
            self.problem = Problem(TOO_DEEP, at, message)
        else:
            if depth:
                make_room_for_nesting(depth)
            return steps
        self.stopped = True
        return None

    def _table(self, step: Step, depth: int) -> list[object]:
        plan = step.plan
        assert plan is not None
        count = self.number(step.size, step.name) if step.size else step.count
        if count > 0 and plan.row_size:
            return self._rows_of_u2(plan, count, step.name)
        rows: list[object] = []
        for _ in range(count):
            row = None if self.stopped else self.structure(plan, depth)
            if row is None:
                break
            rows.append(row)
        return rows

    def _rows_of_u2(self, plan: Plan, count: int, name: str) -> list[object]:
        data = self.data
        size = plan.row_size
        at = self.position
        if at + count * size > self.limit:
            count = (self.limit - at) // size
            self.run_out(name)
        structure = plan.structure
        rows: list[object] = []
        for _ in range(count):
            values = [at]
            end = at + size
            while at < end:
                values.append(data[at] << 8 | data[at + 1])
                at += 2
            rows.append(_new_row(structure, values))
        self.position = at
        return rows

    def _blob(self, step: Step) -> bytes:
        length = self.number(step.size, step.name) if step.size else self.limit - self.position
        start = self.position
        if start + length > self.limit:
            self.run_out(step.name)
        self.position = min(start + max(length, 0), self.limit)
        return self.data[start : self.position]
