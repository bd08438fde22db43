"""What is wrong with the entry that one class was read from."""

from classfile.checks.rules import Finding
from classfile.classpath.hierarchy import Hierarchy
from classfile.format.model import ClassFile


def check_entry(cf: ClassFile, hierarchy: Hierarchy) -> list[Finding]:
    """`hierarchy` is the view made for `cf`."""
    return []
