"""The classes that fields and methods only name, which reflection loads and no instruction does."""

from typing import Final

from classfile.checks.linkage import rules
from classfile.checks.linkage.classes import ClassResolver
from classfile.format.attribute import find_body
from classfile.format.descriptors import class_names, java_member
from classfile.format.flags import ACC_PUBLIC, ACC_STATIC
from classfile.format.model import ClassFile, Member
from classfile.format.structures import Exceptions

_MAIN: Final = ("main", "([Ljava/lang/String;)V")
_DESCRIPTOR: Final = 4  # From the start of a member.


def check_declarations(cf: ClassFile, classes: ClassResolver) -> None:
    """Without a classpath so much is absent that only what stops `java` is worth a word."""
    own = classes.own
    if own.methods.get(_MAIN, 0) & ACC_STATIC:
        # The launcher finds `main` by reflection on all the public methods.
        public = [method for method in cf.methods if method.access_flags & ACC_PUBLIC]
        _check(cf, classes, [method for method in public if method.name != "<init>"], True)
    if classes.hierarchy.classpath.given:
        _check(cf, classes, cf.fields + cf.methods, False)


def _check(cf: ClassFile, classes: ClassResolver, members: list[Member], at_start: bool) -> None:
    hierarchy = classes.hierarchy
    skipped = ("java/",) if hierarchy.runtime().symbols is None else ()
    seen: set[str] = set()
    for member in members:
        for name in _classes_named(cf, member):
            if name in seen or name.startswith(skipped):
                continue
            seen.add(name)
            info = hierarchy.lookup(name)
            missing = name if info is None else hierarchy.lineage(info).missing
            classes.offset = member.offset + _DESCRIPTOR
            if missing is not None:
                _report(classes, member, missing, at_start)
            elif at_start and info is not None:
                classes.report_if_too_new(info)


def _classes_named(cf: ClassFile, member: Member) -> list[str]:
    descriptor = member.descriptor or ""
    names = [name for _, name in class_names(descriptor)] if "L" in descriptor else []
    thrown = find_body(member.attributes, "Exceptions")
    if isinstance(thrown, Exceptions):
        names += [cf.pool.class_name(cell.value) or "[" for cell in thrown.exception_index_table]
    return [name for name in names if not name.startswith("[")]


def _report(classes: ClassResolver, member: Member, name: str, at_start: bool) -> None:
    title = java_member("", member.name or "", member.descriptor or "")
    if at_start:
        classes.report_missing(name, f"which java loads for {title} when it looks for main")
    else:
        role = f"without which reflection on the class fails at {title}"
        classes.report_missing(name, role, rules.MISSING_IN_DESCRIPTOR)
