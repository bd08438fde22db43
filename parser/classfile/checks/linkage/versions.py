"""A class's version against the Java that is to load it (JVMS 4.1, 5.3.5)."""

from classfile.checks.linkage import rules
from classfile.checks.linkage.fault import Fault
from classfile.checks.linkage.wording import class_and_origin
from classfile.checks.rules import Rule
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.releases import RELEASE_TO_MAJOR
from classfile.classpath.summary import ClassInfo
from classfile.format.descriptors import java_class
from classfile.format.versions import is_preview, java_release


def version_fault(hierarchy: Hierarchy, major: int, minor: int) -> Fault | None:
    """Of the class that is checked."""
    if is_too_new(hierarchy, major):
        return _too_new(hierarchy, rules.TOO_NEW_CLASS, "the class", major)
    release = hierarchy.classpath.setting.target_release
    if is_preview(major, minor) and major - RELEASE_TO_MAJOR < release:
        message = f"the preview features of Java {java_release(major)} do not run on Java {release}"
        return Fault(rules.TOO_NEW_CLASS, message)
    return None


def dependency_fault(hierarchy: Hierarchy, used: ClassInfo) -> Fault | None:
    """Of a class that is used, or a supertype that is loaded with it."""
    newest = hierarchy.lineage(used).newest
    if not is_too_new(hierarchy, newest.major_version):
        return None
    subject = class_and_origin(newest)
    if newest.name != used.name:
        subject += f", a supertype of {java_class(used.name)},"
    return _too_new(hierarchy, rules.TOO_NEW_DEPENDENCY, subject, newest.major_version)


def is_too_new(hierarchy: Hierarchy, major: int) -> bool:
    return major - RELEASE_TO_MAJOR > hierarchy.runtime().release


def _too_new(hierarchy: Hierarchy, rule: Rule, subject: str, major: int) -> Fault:
    setting, release = hierarchy.classpath.setting, hierarchy.runtime().release
    needs = f"{subject} has version {major}, which needs Java {java_release(major)}"
    if setting.target_release:
        return Fault(rule, f"{needs}; Java {release} loads only up to {release + RELEASE_TO_MAJOR}")
    if setting.jdk_named:
        return Fault(rule._replace(severity="warning"), f"{needs}, but the JDK is Java {release}")
    return Fault(
        rules.NEWER_THAN_JDK,
        f"{needs}, but the JDK that was found is Java {release}; what such classes miss in it is "
        "not reported. Say what they will run on with --jdk or --release",
    )
