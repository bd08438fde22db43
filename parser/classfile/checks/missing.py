"""Of all that the checks say for want of one class, the one finding that is kept."""

from typing import Final

from classfile.checks.linkage.rules import MISSING_CLASS, MISSING_IN_DESCRIPTOR, NOT_IN_RELEASE
from classfile.checks.rules import Finding, Related, missing_class_finding
from classfile.checks.verifier.rules import UNDECIDED
from classfile.checks.verifier.verify import FAILS_WHOLE_CLASS
from classfile.classpath.hierarchy import Hierarchy

_JDK_PACKAGES: Final = ("java/", "javax/", "jdk/", "sun/")
_NO_JDK: Final = (
    "no JDK was found, so nothing that needs its classes was checked; "
    "set JAVA_HOME, or name one with --jdk or the jdk setting"
)


def one_for_each_missing_class(
    findings: list[Finding], hierarchy: Hierarchy, code_starts: int
) -> list[Finding]:
    """A class that is missed before the offset `code_starts` is a supertype."""
    kept: list[Finding] = []
    groups: dict[str, list[Finding]] = {}
    for found in findings:
        name = found.missing
        if name and hierarchy.classpath.jdk is None and name.startswith(_JDK_PACKAGES):
            name = _JDK_PACKAGES[0]
            found = missing_class_finding(MISSING_CLASS, found.offset, _NO_JDK, name)
        if name:
            groups.setdefault(name, []).append(found)
        else:
            kept.append(found)
    given = hierarchy.classpath.given
    return kept + [_speaker(group, given, code_starts) for group in groups.values()]


def _speaker(group: list[Finding], given: bool, code_starts: int) -> Finding:
    """The first that nothing excuses. What another check left open becomes its note."""
    grave = [one for one in group if not one.caught and one.rule != MISSING_IN_DESCRIPTOR.id]
    if not grave:
        return group[0] if group[0].caught else group[0]._replace(cause=MISSING_CLASS.id)
    first = grave[0]
    other = next((one for one in grave if one.rule != first.rule), None)
    if other is not None and first.offset >= code_starts:
        note = other.message.partition(f"{FAILS_WHOLE_CLASS}, since ")[2] or other.message
        first = first._replace(related=(Related(other.offset, note),))
        if other.rule == UNDECIDED.id:
            first = first._replace(message=f"{first.message}; {FAILS_WHOLE_CLASS}")
    is_certain = given or NOT_IN_RELEASE.id in (first.rule, first.cause)
    if not first.rule.startswith(("link/", "verify/")):
        first = first._replace(cause=MISSING_CLASS.id)
    return first._replace(severity="warning" if is_certain else "info")
