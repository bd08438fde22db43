"""One class's way to text and back: from the text alone, and into the class itself."""

from typing import NamedTuple

from classfile.assembly.assembler import assemble
from classfile.assembly.disassembler import disassemble, without_targets
from classfile.assembly.problems import DEAD_CODE, FRAMES, UNKNOWN_ATTRIBUTE
from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.targets import TargetClass
from classfile.format.reader import read_class
from classfile.listing.normalized import normalized_text


class Trip(NamedTuple):
    name: str
    rebuilt: bytes
    faults: list[str]
    counts: dict[str, int]


class Traveller:
    """It knows the JDK alone, so the text must carry all else that the frames need."""

    def __init__(self, classpath: ClassPath) -> None:
        self.hierarchy = without_targets(classpath)

    def __call__(self, target: TargetClass) -> Trip:
        cf = read_class(storage.read(target.location))
        text = disassemble(cf, self.hierarchy).text
        alone, patched = assemble(text, self.hierarchy), assemble(text, self.hierarchy, cf)
        faults = [
            f"line {problem.line + 1}: {problem.message}"
            for problem in alone.problems
            if problem.severity == "error" or problem.rule == UNKNOWN_ATTRIBUTE
        ]
        if alone.data and normalized_text(read_class(alone.data), True) != normalized_text(
            cf, True
        ):
            faults.append("diff --debug finds a difference")
        if patched.data != cf.data:
            faults.append("the text, assembled into its class, gives other bytes")
        counts = {
            "methods with code": sum(method.code is not None for method in cf.methods),
            "methods written as bare bytes": text.count('\n    .attribute "Code" '),
            "members or headers that match the original only in meaning": patched.respelled,
            ".frame lines": text.count("\n    .frame"),
            ".limit lines": text.count("\n    .limit"),
            "stretches of dead code": sum(p.rule == DEAD_CODE for p in alone.problems),
            "version 50 methods left without frames": sum(p.rule == FRAMES for p in alone.problems),
        }
        return Trip(cf.name or "", alone.data or cf.data, faults, counts)
