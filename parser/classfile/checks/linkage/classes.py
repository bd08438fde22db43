"""Class resolution (JVMS 5.4.3.1) on behalf of one class. Each fault is told at its first use."""

import os
from typing import Final

from classfile.checks.linkage import rules
from classfile.checks.linkage.absence import class_absence
from classfile.checks.linkage.access import class_access_fault, export_fault
from classfile.checks.linkage.fault import Fault
from classfile.checks.linkage.loading import refusal
from classfile.checks.linkage.versions import dependency_fault
from classfile.checks.linkage.wording import class_and_origin
from classfile.checks.rules import Finding, Related, Rule, missing_class_finding
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.summary import ClassInfo
from classfile.format.descriptors import class_names, element_class, java_class
from classfile.format.pool import ConstantPool

OBJECT: Final = "java/lang/Object"


class ClassResolver:
    """Also gathers the findings, each at `offset`: the place that is being looked at."""

    __slots__ = (
        "_is_target", "_missing", "_resolved", "_too_new", "findings", "hierarchy", "offset", "own",
        "pool",
    )  # fmt: skip

    def __init__(
        self, hierarchy: Hierarchy, own: ClassInfo, pool: ConstantPool, is_target: bool = True
    ) -> None:
        self.hierarchy = hierarchy
        self.own = own
        self.pool = pool
        self.offset = 0
        self.findings: list[Finding] = []
        self._is_target = is_target
        self._resolved: dict[str, ClassInfo | None] = {own.name: own}
        self._missing: set[str] = set()
        self._too_new: set[object] = set()

    def fork(self) -> "ClassResolver":
        """One that will tell again the faults that this one comes to tell from now on."""
        other = ClassResolver(self.hierarchy, self.own, self.pool, self._is_target)
        other._resolved = dict(self._resolved)
        other._missing = set(self._missing)
        other._too_new = set(self._too_new)
        return other

    def forget_caught(self) -> None:
        """A fault that was only told as caught is to be told again where no handler can help."""
        self._missing -= {found.missing for found in self.findings if found.caught}
        too_new = [found for found in self.findings if found.rule == rules.TOO_NEW_DEPENDENCY.id]
        if too_new and all(found.caught for found in too_new):
            self._too_new.clear()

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
        self.findings.append(fault.at(self.offset, related))

    def report_missing(self, name: str, role: str = "", rule: Rule = rules.MISSING_CLASS) -> None:
        """`role` says what the class is to another, such as "a supertype of a.B"."""
        if name in self._missing:
            return
        self._missing.add(name)
        absence = class_absence(self.hierarchy, name)
        if absence is not None:
            subject = f"class {java_class(name)}, {role}," if role else f"class {java_class(name)}"
            if absence.by_release and rule is rules.MISSING_CLASS:
                rule = rules.NOT_IN_RELEASE
            rule, message = rule._replace(jvm_error=absence.error), f"{subject} {absence.state}"
            self.findings.append(missing_class_finding(rule, self.offset, message, name))

    def report_unlisted(self, name: str, unexported: Rule) -> None:
        """A class that the symbol file lacks may exist, but not be used if it is not exported."""
        hierarchy = self.hierarchy
        if hierarchy.runtime().symbols is None or class_absence(hierarchy, name) is not None:
            return
        module = hierarchy.runtime().modules.of_jdk(hierarchy.classpath.jdk_module_for(name) or "")
        if module is not None:
            fault = export_fault(hierarchy, self.own, name, module, unexported)
            if fault is not None:
                self.report(fault)

    def report_if_too_new(self, info: ClassInfo) -> None:
        """Once for an archive: its classes are all alike."""
        fault = None if info.in_jdk else dependency_fault(self.hierarchy, info)
        if fault is not None:
            newest = self.hierarchy.as_seen(self.hierarchy.lineage(info).newest)
            location = newest.location
            place = location.container if location is not None and location.entries else newest
            if place not in self._too_new and not self.is_among_targets(newest):
                self._too_new.add(place)
                self.report(fault)

    def report_missing_supertype(self, name: str, child: ClassInfo) -> None:
        self.report_missing(name, f"a supertype of {java_class(child.name)}")

    def is_among_targets(self, info: ClassInfo) -> bool:
        """If so, its own faults are told when its turn comes, not by each class that uses it."""
        location = info.location
        home = self.own.location
        if location is None or info is self.own:
            return True
        if self._is_target and home is not None and location.path == home.path:
            return True
        setting = self.hierarchy.classpath.setting
        for root in setting.roots + setting.homes if self._is_target else setting.roots:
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
            self.report_unlisted(name, rules.UNEXPORTED_CLASS)
            return None
        self.report_if_too_new(info)
        fault: Fault | None = None
        if not info.in_jdk and not self.is_among_targets(info):
            missing = hierarchy.lineage(info).missing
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
