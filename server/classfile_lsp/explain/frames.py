"""The operand stack and the locals around an instruction, as the verifier sees them."""

from classfile.format.instructions import Instruction
from classfile.format.model import Member
from classfile_lsp.explain.subject import Subject


def around(subject: Subject, method: Member, instruction: Instruction) -> str | None:
    return None


def stack_after(subject: Subject, method: Member, pc: int) -> str | None:
    return None
