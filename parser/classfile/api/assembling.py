"""Assembly text, both ways."""

import warnings
from collections.abc import Iterable

from classfile.api.functions import read
from classfile.api.resolved import Class
from classfile.api.targets import Bytes, Path, Paths, Target, TargetError, classpath_of
from classfile.format.reader import read_class


class AssemblyError(ValueError):
    """`errors` has the line, the column and the message of each. Both numbers count from 1."""

    __module__ = "classfile"

    def __init__(self, errors: list[tuple[int, int, str]]) -> None:
        super().__init__(errors)
        self.errors = errors

    def __str__(self) -> str:
        return "\n".join(f"{line}:{column}: {message}" for line, column, message in self.errors)


def assemble(
    text: str, *, into: Target | None = None, classpath: Paths = None, jdk: Path | None = None
) -> bytes:
    """The class that `text` describes. With `into`, all that it leaves unchanged keeps its bytes.

    Nothing is written, and the code is not judged: `classfile.check` does that.
    """
    from classfile.assembly import assembler
    from classfile.classpath.hierarchy import Hierarchy

    original = None if into is None else read(into, classpath=classpath, jdk=jdk)
    beside = [] if original is None or isinstance(into, Bytes) else [original.file]
    hierarchy = Hierarchy(classpath_of(beside, classpath, jdk))
    cf = None if original is None else read_class(original.data)
    result = assembler.assemble(text, hierarchy, cf)
    if result.data is None:
        errors = [problem for problem in result.problems if problem.severity == "error"]
        raise AssemblyError([(error.line + 1, error.start + 1, error.message) for error in errors])
    for problem in result.problems:
        if problem.severity == "warning":
            warnings.warn(f"line {problem.line + 1}: {problem.message}", stacklevel=2)
    return result.data


def assembly_text(found: Iterable[Class], classpath: Paths, jdk: Path | None) -> str:
    from classfile.assembly.disassembler import disassemble
    from classfile.assembly.problems import DamagedClassError
    from classfile.classpath.hierarchy import Hierarchy

    hierarchy = Hierarchy(classpath_of([], classpath, jdk))
    texts = []
    for each in found:
        try:
            texts.append(disassemble(read_class(each.data), hierarchy).text)
        except DamagedClassError as error:
            raise TargetError(f"{each.file}: too damaged for assembly text: {error}") from None
    return "".join(texts)
