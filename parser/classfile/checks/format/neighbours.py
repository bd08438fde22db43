"""What a class records of its outer, nested, nest and permitted classes, against their own word.

No JVM compares these when it loads a class. Reflection and private access fail later.
"""

from typing import Final

from classfile.checks.format import rules
from classfile.checks.format.inner_classes import Row
from classfile.checks.format.report import Report, shorten
from classfile.checks.rules import Rule, missing_class_finding
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.summary import ClassInfo
from classfile.format.attribute import find_body
from classfile.format.constants import CLASS
from classfile.format.descriptors import package_of
from classfile.format.flags import ACC_INTERFACE, ACC_SYNTHETIC, INNER_CLASS_FLAGS, flags_in
from classfile.format.structures import ClassList, EnclosingMethod, NestHost

_ENCLOSING_METHOD_SINCE: Final = 49


def check_neighbours(report: Report, hierarchy: Hierarchy, rows: list[Row] | None) -> None:
    name = report.cf.name or ""
    attributes = report.cf.attributes
    enclosing = find_body(attributes, "EnclosingMethod")
    if isinstance(enclosing, EnclosingMethod):
        _check_enclosing_method(report, hierarchy, enclosing)
    if rows is not None:
        own: Row | None = None
        for row in rows:
            if row.inner == name:
                own = row
                _check_own_row(report, hierarchy, row)
            else:
                _check_other_row(report, hierarchy, row)
        _check_locality(report, own, enclosing)
        _check_unlisted(report, hierarchy, name, rows)
    host = find_body(attributes, "NestHost")
    members = find_body(attributes, "NestMembers")
    if isinstance(host, NestHost) and members is None:
        _check_host(report, hierarchy, name, host)
    elif isinstance(members, ClassList) and host is None:
        _check_members(report, hierarchy, name, members)
    permitted = find_body(attributes, "PermittedSubclasses")
    if isinstance(permitted, ClassList):
        _check_permitted(report, hierarchy, name, permitted)


def _find(report: Report, hierarchy: Hierarchy, index: int) -> ClassInfo | None:
    name = report.pool.class_name(index)
    if name is None or name.startswith("[") or index in report.broken_constants:
        return None
    return hierarchy.lookup(name)


def _find_outer(
    report: Report, hierarchy: Hierarchy, offset: int, index: int, role: str
) -> ClassInfo | None:
    """Its absence is worth a word only where the user meant the classpath to be complete."""
    info = _find(report, hierarchy, index)
    name = report.pool.class_name(index) or "["
    if info is None and hierarchy.classpath.given and not name.startswith("["):
        message = f"{shorten(name)}, the {role} of {report.subject()}, is not on the classpath"
        report.findings.append(
            missing_class_finding(rules.MISSING_OUTER_CLASS, offset, message, name)
        )
    return info


def _check_enclosing_method(report: Report, hierarchy: Hierarchy, body: EnclosingMethod) -> None:
    owner = _find_outer(report, hierarchy, body.offset, body.class_index, "enclosing class")
    method = report.pool.name_and_type(body.method_index)
    if owner is None or method is None or body.method_index in report.broken_constants:
        return
    if method[1].startswith("(") and method not in owner.methods:
        message = (
            f"EnclosingMethod names {shorten(method[0] + method[1])}, "
            f"but {shorten(owner.name)} declares no such method"
        )
        report.add(rules.ENCLOSING_METHOD, body.offset + 2, message)


def _check_locality(report: Report, own: Row | None, enclosing: object) -> None:
    if isinstance(enclosing, EnclosingMethod):
        if own is None or (own.outer is not None and own.name is not None):
            says = "has no row for it" if own is None else f"says that it is {_standing_of(own)}"
            message = f"{report.subject()} has EnclosingMethod, but InnerClasses {says}"
            report.add(rules.ENCLOSING_METHOD, enclosing.offset, message)
    elif own is not None and own.outer is None and report.major >= _ENCLOSING_METHOD_SINCE:
        # A top-level class may have a row too, under its own simple name.
        is_top_level = own.name == own.inner.rpartition("/")[2]
        if not is_top_level and report.cf.attribute("EnclosingMethod") is None:
            message = f"{report.subject()} is {_standing_of(own)}, but has no EnclosingMethod"
            report.add(rules.ENCLOSING_METHOD, own.offset, message)


def _check_own_row(report: Report, hierarchy: Hierarchy, row: Row) -> None:
    _check_kind(report, row, report.cf.access_flags)
    if row.outer is None:
        return
    index = row.raw.outer_class_info_index
    outer = _find_outer(report, hierarchy, row.offset + 2, index, "outer class")
    if outer is not None:
        theirs = outer.inner_classes.get(row.inner)
        if theirs is None:
            _report_mismatch(report, row, outer, f"{shorten(outer.name)} has no row for it")
        elif theirs.outer != row.outer or theirs.simple_name != row.name:
            standing = _standing(theirs.outer, theirs.simple_name)
            _report_mismatch(
                report, row, outer, f"{shorten(outer.name)} says that it is {standing}"
            )


def _check_other_row(report: Report, hierarchy: Hierarchy, row: Row) -> None:
    inner = hierarchy.lookup(row.inner)
    if inner is None:
        return
    theirs = inner.inner_classes.get(row.inner)
    if theirs is None:
        if row.outer is not None:
            _report_mismatch(report, row, inner, "by its own InnerClasses it is not nested")
    elif theirs.outer != row.outer or theirs.simple_name != row.name:
        # A name that is left out misleads no one: reflection asks only the class and its outer.
        if row.name is None and row.outer == theirs.outer != report.cf.name:
            return
        standing = _standing(theirs.outer, theirs.simple_name)
        _report_mismatch(report, row, inner, f"by its own InnerClasses it is {standing}")
    elif _check_kind(report, row, inner.access_flags):
        differing = flags_in(INNER_CLASS_FLAGS, (row.flags ^ theirs.access_flags) & ~ACC_SYNTHETIC)
        if differing:
            names = " and ".join([flag.name for flag in differing])
            message = f"this row and that of {shorten(row.inner)} itself differ in {names}"
            report.add(rules.INNER_CLASS_FLAGS_MISMATCH, row.offset + 6, message)


def _check_kind(report: Report, row: Row, class_flags: int) -> bool:
    if (row.flags ^ class_flags) & ACC_INTERFACE:
        kinds = ["a class", "an interface"]
        if row.flags & ACC_INTERFACE:
            kinds.reverse()
        message = f"InnerClasses says that {shorten(row.inner)} is {kinds[0]}, but it is {kinds[1]}"
        report.add(rules.INNER_CLASS_MISMATCH, row.offset + 6, message)
        return False
    return True


def _report_mismatch(report: Report, row: Row, witness: ClassInfo, but: str) -> None:
    message = f"InnerClasses says that {shorten(row.inner)} is {_standing_of(row)}, but {but}"
    report.add(_rule_for(report, witness, rules.INNER_CLASS_MISMATCH), row.offset, message)


def _rule_for(report: Report, witness: ClassInfo, usual: Rule) -> Rule:
    """Within a package of the JDK, a disagreement is jlink's doing and none of the user's."""
    is_of_the_jdk = witness.in_jdk and package_of(witness.name) == package_of(report.cf.name or "")
    return rules.REGENERATED_CLASS if is_of_the_jdk else usual


def _standing_of(row: Row) -> str:
    return _standing(row.outer, row.name)


def _standing(outer: str | None, name: str | None) -> str:
    if outer is None:
        return "anonymous" if name is None else f"the local class {shorten(name)}"
    return f"the member {shorten(name or 'with no name')} of {shorten(outer)}"


def _check_unlisted(report: Report, hierarchy: Hierarchy, own: str, rows: list[Row]) -> None:
    """A nested class's name has a $ in it (JLS 13.1), so no other class is looked up."""
    pool = report.pool
    tags = pool.tags
    listed = {row.inner for row in rows}
    index = tags.find(CLASS)
    while index >= 0:
        name = pool.class_name(index) or ""
        if "$" in name and name not in listed and _find(report, hierarchy, index) is not None:
            listed.add(name)
            # A class with no row for itself can be known as nested only from its outer class.
            witness = hierarchy.lookup(name.rpartition("$")[0] if name == own else name)
            row = None if witness is None else witness.inner_classes.get(name)
            if witness is not None and row is not None and (name != own or row.outer is not None):
                is_kin = own in (name, row.outer)
                message = (
                    f"{shorten(name)} is {_standing(row.outer, row.simple_name)}, "
                    f"but {report.subject()} has no row of InnerClasses for it"
                )
                if is_kin:
                    rule = _rule_for(report, witness, rules.INNER_CLASS_MISMATCH)
                    report.add(rule, pool.offsets[index], message)
                else:
                    # A compiler that leaves out one such row leaves out all.
                    rule = rules.UNLISTED_INNER_CLASS
                    report.add_once((rule.id, 0), rule, pool.offsets[index], message)
        index = tags.find(CLASS, index + 1)


def _check_host(report: Report, hierarchy: Hierarchy, name: str, body: NestHost) -> None:
    host = _find_outer(report, hierarchy, body.offset, body.host_class_index, "nest host")
    if host is None or host.name == name:
        return
    if package_of(host.name) != package_of(name):
        fault = "is in another package"
    elif name not in host.nest_members:
        fault = "does not list it in NestMembers"
    else:
        return
    message = f"{shorten(host.name)}, the nest host of {report.subject()}, {fault}"
    report.add(rules.NEST_MISMATCH, body.offset, message)


def _check_members(report: Report, hierarchy: Hierarchy, name: str, body: ClassList) -> None:
    for cell in body.classes:
        member = _find(report, hierarchy, cell.value)
        if member is None or member.name == name:
            continue
        if package_of(member.name) != package_of(name):
            fault = "is in another package"
        elif member.nest_host is None:
            fault = "has no NestHost"
        elif member.nest_host != name:
            fault = f"has the nest host {shorten(member.nest_host)}"
        else:
            continue
        message = f"{shorten(member.name)}, a member of the nest of {report.subject()}, {fault}"
        report.add(_rule_for(report, member, rules.NEST_MISMATCH), cell.offset, message)


def _check_permitted(report: Report, hierarchy: Hierarchy, name: str, body: ClassList) -> None:
    for cell in body.classes:
        child = _find(report, hierarchy, cell.value)
        if child is not None and child.super_name != name and name not in child.interfaces:
            message = (
                f"{report.subject()} permits {shorten(child.name)}, which is no direct subtype"
            )
            report.add(rules.PERMITTED_MISMATCH, cell.offset, message)
