"""What can be wrong with an assembly text, or keep a class from having one."""

from typing import Final, NamedTuple

from classfile.checks.rules import Severity

SYNTAX: Final = "assembly/syntax"
LATER_FORMAT: Final = "assembly/later-format"
LABEL: Final = "assembly/label"
LIMIT: Final = "assembly/limit"
FRAMES: Final = "assembly/frames"
UNKNOWN_ATTRIBUTE: Final = "assembly/unknown-attribute"
DEAD_CODE: Final = "assembly/dead-code"


class TextProblem(NamedTuple):
    """Lines and columns count from 0, and columns in code points."""

    line: int
    start: int
    end: int
    message: str
    severity: Severity = "error"
    rule: str = SYNTAX
    related: tuple["TextProblem", ...] = ()


class TextError(Exception):
    """Ends the parsing of one statement, or of one row of a table."""

    def __init__(self, problem: TextProblem) -> None:
        super().__init__(problem.message)
        self.problem = problem


class DamagedClassError(Exception):
    """A class, or the part of it at hand, cannot be written as text."""


class LimitError(Exception):
    """Something has outgrown the class file format."""
