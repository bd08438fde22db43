"""The few words that stand beside an instruction."""

from classfile.explain import frames
from classfile.explain.debug import Lines, Locals, instruction_at, line_origin
from classfile.explain.hint_kinds import InlayHints
from classfile.explain.subject import Subject
from classfile.format.escape import escape
from classfile.format.model import Member
from classfile.format.smap import source_map

_LONGEST_NAME = 80


class Hinter:
    def __init__(self, subject: Subject, wanted: InlayHints) -> None:
        self._subject = subject
        self._wanted = wanted
        self._source_map = source_map(subject.cf)
        self._tables: dict[int, tuple[Locals, Lines]] = {}

    def labels(self, method: Member, pc: int) -> list[str]:
        instruction = instruction_at(method, pc)
        if instruction is None:
            return []
        if method.offset not in self._tables:
            self._tables[method.offset] = Locals(self._subject.cf, method), Lines(method)
        locals_, lines = self._tables[method.offset]
        labels = []
        if self._wanted.local_names and (local := locals_.used_by(instruction)):
            labels.append(local.name[:_LONGEST_NAME])
        if self._wanted.stack and (stack := frames.stack_after(self._subject, method, pc)):
            labels.append(stack)
        if self._wanted.source_lines and pc in lines.starts:
            labels.append(self._line(lines.starts[pc]))
        return [escape(label) for label in labels if label.strip()]

    def _line(self, number: int) -> str:
        line, file = line_origin(self._subject.cf, self._source_map, number)
        return f"line {line} of {file}" if file else f"line {line}"
