"""What `import classfile` offers. Programs import it from there, never from here."""

from classfile.api.assembling import AssemblyError, assemble
from classfile.api.findings import Finding
from classfile.api.functions import check, classes, diff, read, show
from classfile.api.operands import Dynamic, Handle, Reference, Type
from classfile.api.resolved import Class, Field, Instruction, Method
from classfile.api.targets import TargetError

__all__ = [
    "AssemblyError", "Class", "Dynamic", "Field", "Finding", "Handle", "Instruction", "Method",
    "Reference", "TargetError", "Type", "assemble", "check", "classes", "diff", "read", "show",
]  # fmt: skip
