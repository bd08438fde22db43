"""What assembling gives: bytes, problems, and the way from a byte of the class back to the text."""

import bisect

from classfile.assembly.locating import ConstantPlaces, Span, item_span, line_span
from classfile.assembly.parsing.parts import Part
from classfile.assembly.problems import LATER_FORMAT, TextProblem
from classfile.checks.rules import Finding, Severity
from classfile.format.model import ClassFile, Member
from classfile.format.structures import IN_FIELD, IN_METHOD


class Unit:
    """A part and all that was made of it, wherever in the text it stands."""

    __slots__ = ("data", "fault", "is_kept", "is_verified", "needs_frames", "part", "problems")

    def __init__(self, part: Part) -> None:
        self.part = part
        self.problems: list[TextProblem] = list(part.problems)
        self.data = b""
        """A member's bytes; none if not even its name could be read."""
        self.is_kept = False
        """Whether they are the original's."""
        self.needs_frames = False
        self.is_verified = False
        self.fault: TextProblem | None = None
        """The fault in the code that computing its frames met."""

    def add(self, line: int, message: str, severity: Severity, rule: str) -> None:
        _, start, end = line_span(self.part, line)
        self.problems.append(TextProblem(line, start, end, message, severity, rule))

    def has_errors(self) -> bool:
        return any(problem.severity == "error" for problem in self.problems)

    def line_of(self, pc: int) -> int:
        code = self.part.code
        if code is None or not code.pcs or not 0 <= pc < code.pcs[-1]:
            return 0
        return code.lines[bisect.bisect_right(code.pcs, pc) - 1]

    def at_pc(self, found: Finding, code_offset: int) -> TextProblem:
        notes = [(found.offset, found.message), *[(n.offset, n.message) for n in found.related]]
        spans = [line_span(self.part, self.line_of(offset - code_offset)) for offset, _ in notes]
        return _problem(found, spans)


class Assembly:
    def __init__(self, header: Unit, members: list[tuple[int, Unit]]) -> None:
        self.header = header
        self.members = members
        """Each after its first line."""
        self.name: str = header.part.name
        self.cf: ClassFile | None = None
        """As much of the class as could be made: code with errors is replaced by a throw."""
        self.data: bytes | None = None
        """None if the text has errors. Code that does not verify is no error of the text."""
        self.problems: list[TextProblem] = []
        self.respelled = 0
        """How many parts keep the original's bytes for being the same in meaning only."""
        self._constants: ConstantPlaces | None = None
        self._placed = {
            place: [
                (line, unit) for line, unit in members if unit.data and unit.part.place == place
            ]
            for place in (IN_FIELD, IN_METHOD)
        }

    def placed(self, place: str) -> list[tuple[int, Unit]]:
        """The members that stand for those of `cf.fields` or `cf.methods`."""
        return self._placed[place]

    def complain(self, message: str, rule: str) -> None:
        """Of the class as a whole."""
        line, start, end = line_span(self.header.part, self.header.part.head_lines.get(0, 0))
        self.problems.append(TextProblem(line, start, end, message, "error", rule))

    def finish(self) -> None:
        for line, unit in [(0, self.header), *self.members]:
            if unit.problems:
                self.problems += [_moved(problem, line) for problem in unit.problems]
        # In a later format, all else that we cannot read may well be right.
        self.problems = [p for p in self.problems if p.rule == LATER_FORMAT] or sorted(
            self.problems
        )
        if self.cf is not None and all(problem.severity != "error" for problem in self.problems):
            self.data = self.cf.data

    def too_long(self) -> list[str]:
        """The lines of the methods whose code is past the limit."""
        lines: list[str] = []
        for _, unit in self.members:
            code = unit.part.code
            if code is not None and code.pcs and not code.code:
                lines += unit.part.lines
        return lines

    def span_at(self, offset: int) -> Span:
        """The line and columns of the text that a byte of `cf` was made from."""
        return self._span(offset) or line_span(
            self.header.part, self.header.part.head_lines.get(0, 0)
        )

    def instruction_at(self, line: int) -> tuple[Member, int] | None:
        """The method of `cf`, and the pc, of the instruction on a line."""
        for number, (first, unit) in enumerate(self.placed(IN_METHOD)):
            code = unit.part.code
            if self.cf and code and not unit.part.problems and line - first in code.lines:
                return self.cf.methods[number], code.pcs[code.lines.index(line - first)]
        return None

    def located(self, found: Finding) -> TextProblem:
        offsets = [found.offset, *[note.offset for note in found.related]]
        return _problem(found, [self.span_at(offset) for offset in offsets])

    def explained(self, findings: list[Finding]) -> list[TextProblem]:
        """The findings on `cf`, less those that only follow from a problem of the text.

        A fault that kept frames from being computed replaces what the verifier made of that.
        """
        problems: list[TextProblem] = []
        for found in findings:
            _, unit, _ = self._holder(found.offset)
            is_echo = unit.fault is not None and found.rule.startswith("verify/")
            if not is_echo and (unit is self.header or not unit.has_errors()):
                problems.append(self.located(found))
        for line, unit in self.members:
            if unit.fault is not None:
                problems.append(_moved(unit.fault, line))
        return sorted(problems)

    def is_in_text(self, offset: int) -> bool:
        """False for a constant that nothing in the text names."""
        return self._span(offset) is not None

    def _holder(self, offset: int) -> tuple[int, Unit, Member | None]:
        cf = self.cf
        if cf is not None and cf.fields_offset < offset < cf.attributes_offset:
            place = IN_METHOD if offset >= cf.methods_offset else IN_FIELD
            members = cf.methods if place == IN_METHOD else cf.fields
            number = bisect.bisect_right(members, offset, key=_start) - 1
            if number >= 0:
                line, unit = self.placed(place)[number]
                return line, unit, members[number]
        return 0, self.header, None

    def _span(self, offset: int) -> Span | None:
        cf = self.cf
        if cf is None:
            return None
        first, unit, member = self._holder(offset)
        span = item_span(cf, unit.part, member, offset)
        if span is not None:
            return first + span[0], span[1], span[2]
        if self._constants is None:
            methods = [(line, unit.part) for line, unit in self.placed(IN_METHOD)]
            parts = [(line, unit.part) for line, unit in [(0, self.header), *self.members]]
            self._constants = ConstantPlaces(cf, methods, parts)
        return self._constants.span(offset)


def _start(member: Member) -> int:
    return member.offset


def _problem(found: Finding, spans: list[Span]) -> TextProblem:
    """`spans` are that of the finding, and then those of its notes."""
    related = [
        TextProblem(span[0], span[1], span[2], note.message, "info", found.rule)
        for span, note in zip(spans[1:], found.related, strict=True)
    ]
    line, start, end = spans[0]
    return TextProblem(line, start, end, found.message, found.severity, found.rule, tuple(related))


def _moved(problem: TextProblem, lines: int) -> TextProblem:
    related = tuple([_moved(note, lines) for note in problem.related])
    return problem._replace(line=problem.line + lines, related=related)
