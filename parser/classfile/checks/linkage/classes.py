"""Class resolution (JVMS 5.4.3.1) on behalf of one class. Each fault is told at its first use."""

import os
from typing import Final

from classfile.checks.linkage import rules
from classfile.checks.linkage.access import class_access_fault
from classfile.checks.linkage.fault import Fault
from classfile.checks.linkage.loading import refusal
from classfile.checks.linkage.wording import class_and_origin
from classfile.checks.rules import Finding, Related, finding, missing_class_finding
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.summary import ClassInfo
from classfile.format.descriptors import class_names, element_class, java_class
from classfile.format.pool import ConstantPool

OBJECT: Final = "java/lang/Object"


class ClassResolver:
    """Also gathers the findings, each at `offset`: the place that is being looked at."""

    __slots__ = ("_missing", "_resolved", "findings", "hierarchy", "offset", "own", "pool")

    def __init__(self, hierarchy: Hierarchy, own: ClassInfo, pool: ConstantPool) -> None:
        self.hierarchy = hierarchy
        self.own = own
        self.pool = pool
        self.offset = 0
        self.findings: list[Finding] = []
        self._resolved: dict[str, ClassInfo | None] = {own.name: own}
        self._missing: set[str] = set()

    def resolve(self, name: str) -> ClassInfo | None:
        """The class to look for members in, which for an array is Object. None after a fault."""
        resolved = self._resolved
        if name not in resolved:
            if name.startswith("["):
                element = element_class(name)
                usable = element is None or self.resolve(element) is not None
                resolved[name] = self.resolve(OBJECT) if usable else None
            else:
                resolved[name] = self._resolve(name)
        return resolved[name]

    def resolve_descriptor(self, descriptor: str) -> bool:
        """Resolve each class that a descriptor names, and say whether all are usable."""
        usable = True
        for _, name in class_names(descriptor):
            if self.resolve(name) is None:
                usable = False
        return usable

    def give_up(self, name: str) -> None:
        """Say nothing of the uses of a class whose fault has been told."""
        self._resolved[name] = None

    def report(self, fault: Fault) -> None:
        related: tuple[Related, ...] = ()
        if fault.constant:
            related = (Related(self.pool.offsets[fault.constant], "the constant at fault"),)
        self.findings.append(finding(fault.rule, self.offset, fault.message, related))

    def report_missing(self, name: str, role: str = "") -> None:
        """`role` says what the class is to another, such as "a supertype of a.B"."""
        if name in self._missing:
            return
        self._missing.add(name)
        subject = f"class {java_class(name)}, {role}," if role else f"class {java_class(name)}"
        classpath = self.hierarchy.classpath
        location = classpath.find(name)
        if location is not None:
            state = f"cannot be loaded: {location} is damaged, or holds another class"
        elif classpath.given:
            state = "is not on the classpath"
        else:
            state = "was not found, and no classpath was given"
        message = f"{subject} {state}"
        self.findings.append(missing_class_finding(rules.MISSING_CLASS, self.offset, message, name))

    def report_missing_supertype(self, name: str, child: ClassInfo) -> None:
        self.report_missing(name, f"a supertype of {java_class(child.name)}")

    def is_among_targets(self, info: ClassInfo) -> bool:
        """If so, its own faults are told when its turn comes, not by each class that uses it."""
        location = info.location
        home = self.own.location
        if (
            location is None
            or info is self.own
            or (home is not None and location.path == home.path)
        ):
            return True
        for root in self.hierarchy.classpath.setting.roots:
            if location.path == root.path:
                return True
            if not location.entries and location.path.startswith(root.path + os.sep):
                return True
        return False

    def _resolve(self, name: str) -> ClassInfo | None:
        hierarchy = self.hierarchy
        info = hierarchy.lookup(name)
        if info is None:
            self.report_missing(name)
            return None
        fault: Fault | None = None
        if not info.in_jdk and not self.is_among_targets(info):
            missing = hierarchy.ancestry(info).missing
            if missing is not None:
                self.report_missing_supertype(missing, info)
                return None
            fault = refusal(hierarchy, info)
            if fault is not None:
                preamble = f"{class_and_origin(info)} cannot be loaded"
                fault = fault.passed_on(rules.REFUSED_CLASS, preamble)
        if fault is None:
            fault = class_access_fault(
                hierarchy, self.own, info, rules.INACCESSIBLE_CLASS, rules.UNEXPORTED_CLASS
            )
        if fault is None:
            return info
        self.report(fault)
        return None
