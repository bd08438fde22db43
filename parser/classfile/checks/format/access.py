"""Combinations of access flags (JVMS 4.1, 4.5, 4.6). Old versions are let off some of them."""

from typing import Final

from classfile.checks.format import rules
from classfile.checks.format.report import Report
from classfile.checks.rules import Rule
from classfile.format.flags import (
    ACC_ABSTRACT,
    ACC_ANNOTATION,
    ACC_BRIDGE,
    ACC_ENUM,
    ACC_FINAL,
    ACC_INTERFACE,
    ACC_MODULE,
    ACC_NATIVE,
    ACC_PRIVATE,
    ACC_PROTECTED,
    ACC_PUBLIC,
    ACC_STATIC,
    ACC_STRICT,
    ACC_SUPER,
    ACC_SYNCHRONIZED,
    ACC_TRANSIENT,
    ACC_VOLATILE,
    CLASS_FLAGS,
    FIELD_FLAGS,
    INNER_CLASS_FLAGS,
    METHOD_FLAGS,
    FlagSet,
    flags_in,
    unassigned_bits,
)
from classfile.format.model import Member

MODULES_SINCE: Final = 53
STATIC_CLINIT_SINCE: Final = 51
ABSTRACT_INTERFACES_SINCE: Final = 50
_STRICTER_SINCE: Final = 49
_DEFAULT_METHODS_SINCE: Final = 52

_ACCESS: Final = ACC_PUBLIC | ACC_PRIVATE | ACC_PROTECTED
_CONSTANT: Final = ACC_PUBLIC | ACC_STATIC | ACC_FINAL
_NOT_FOR_CONSTANTS: Final = ACC_PRIVATE | ACC_PROTECTED | ACC_VOLATILE | ACC_TRANSIENT | ACC_ENUM
_NEEDS_A_BODY: Final = ACC_FINAL | ACC_SYNCHRONIZED | ACC_NATIVE
_NOT_FOR_CONSTRUCTORS: Final = _NEEDS_A_BODY | ACC_STATIC | ACC_ABSTRACT | ACC_BRIDGE
_RESERVED_IN_CLASS: Final = unassigned_bits(CLASS_FLAGS, 0xFFFF)
_RESERVED_IN_INNER_CLASS: Final = unassigned_bits(INNER_CLASS_FLAGS, 0xFFFF)
_RESERVED_IN_FIELD: Final = unassigned_bits(FIELD_FLAGS, 0xFFFF)
_RESERVED_IN_METHOD: Final = unassigned_bits(METHOD_FLAGS, 0xFFFF)


def check_class_flags(report: Report, offset: int, flags: int, row: str | None = None) -> bool:
    """Whether HotSpot takes the class's flags, or those of the InnerClasses `row` of that name."""
    faults = _class_faults(flags, report.major)
    if not faults and not flags & (_RESERVED_IN_CLASS if row is None else _RESERVED_IN_INNER_CLASS):
        return True
    subject = report.subject() if row is None else f"{row}, by its row of InnerClasses,"
    for rule, refused, fault in faults:
        if refused:
            report.add(rule, offset, f"{subject} {fault}")
            return False
    # The specification leaves a row's flags free: they count only where HotSpot refuses them.
    if faults and row is None:
        message = f"{subject} {faults[0][2]}"
        if len(faults) == 1 and _is_customary(report, faults[0][0], flags):
            report.add(rules.CUSTOMARY_FLAGS, offset, f"{message}; old versions of javac did that")
        else:
            _add(report, faults[0][0], False, offset, message)
    check_reserved(
        report, offset, flags, CLASS_FLAGS if row is None else INNER_CLASS_FLAGS, subject
    )
    return True


def _is_customary(report: Report, broken: Rule, flags: int) -> bool:
    if broken is rules.INTERFACE_NOT_ABSTRACT:
        return (report.cf.name or "").endswith("package-info")
    return broken is rules.INTERFACE_FLAGS and not flags & ACC_ENUM


def _class_faults(flags: int, major: int) -> list[tuple[Rule, bool, str]]:
    """Each rule that is broken, whether HotSpot minds in this version, and how it is broken."""
    faults: list[tuple[Rule, bool, str]] = []
    if flags & ACC_MODULE:
        fault = "has ACC_MODULE, but is not a module-info"
        faults.append((rules.MODULE_FLAG, major >= MODULES_SINCE, fault))
    if flags & ACC_INTERFACE:
        if not flags & ACC_ABSTRACT:
            fault = "is an interface, but lacks ACC_ABSTRACT"
            faults.append((rules.INTERFACE_NOT_ABSTRACT, major >= ABSTRACT_INTERFACES_SINCE, fault))
        wrong = flags & (ACC_FINAL | ACC_SUPER | ACC_ENUM)
        if wrong:
            fault = f"is an interface, which cannot have {_names(CLASS_FLAGS, wrong)}"
            refused = major >= _STRICTER_SINCE or flags & ACC_FINAL != 0
            faults.append((rules.INTERFACE_FLAGS, refused, fault))
    elif flags & ACC_FINAL and flags & ACC_ABSTRACT:
        faults.append((rules.FINAL_ABSTRACT, True, "is both final and abstract"))
    elif flags & ACC_ANNOTATION:
        fault = "has ACC_ANNOTATION, but lacks ACC_INTERFACE"
        faults.append((rules.ANNOTATION_NOT_INTERFACE, major >= _STRICTER_SINCE, fault))
    return faults


def check_field_flags(report: Report, field: Member, in_interface: bool) -> None:
    flags = field.access_flags
    if in_interface and (flags & _CONSTANT != _CONSTANT or flags & _NOT_FOR_CONSTANTS):
        wrong = _CONSTANT & ~flags | flags & _NOT_FOR_CONSTANTS
        refused = report.major >= _STRICTER_SINCE or wrong != ACC_ENUM
        fault = f"of an interface {_lacks_or_has(FIELD_FLAGS, flags, wrong)}"
        _add_for(report, field, rules.INTERFACE_FIELD_FLAGS, refused, fault)
    elif _has_conflicting_access(flags):
        _add_conflict(report, field, FIELD_FLAGS)
    elif flags & ACC_FINAL and flags & ACC_VOLATILE:
        _add_for(report, field, rules.FINAL_VOLATILE, True, "is both final and volatile")
    elif flags & _RESERVED_IN_FIELD:
        check_reserved(report, field.offset, flags, FIELD_FLAGS, report.subject())


def check_method_flags(report: Report, method: Member, in_interface: bool) -> None:
    flags = method.access_flags
    if method.name == "<clinit>":
        # Its other flags are ignored.
        if not flags & ACC_STATIC and report.major >= STATIC_CLINIT_SINCE:
            _add_for(report, method, rules.CLINIT_NOT_STATIC, True, "lacks ACC_STATIC")
    elif in_interface:
        _check_interface_method(report, method)
    elif _has_conflicting_access(flags):
        _add_conflict(report, method, METHOD_FLAGS)
    elif method.name == "<init>" and flags & _NOT_FOR_CONSTRUCTORS:
        wrong = flags & _NOT_FOR_CONSTRUCTORS
        refused = report.major >= _STRICTER_SINCE or wrong != ACC_BRIDGE
        fault = f"is a constructor, which cannot have {_names(METHOD_FLAGS, wrong)}"
        _add_for(report, method, rules.CONSTRUCTOR_FLAGS, refused, fault)
    elif flags & ACC_ABSTRACT:
        _check_abstract_method(report, method, ACC_SYNCHRONIZED | ACC_STRICT)
    if flags & _RESERVED_IN_METHOD:
        check_reserved(report, method.offset, flags, METHOD_FLAGS, report.subject())


def _check_interface_method(report: Report, method: Member) -> None:
    flags = method.access_flags
    wrong = flags & (ACC_PROTECTED | _NEEDS_A_BODY)
    since = ""
    if report.major < _DEFAULT_METHODS_SINCE:
        newer = ~flags & (ACC_PUBLIC | ACC_ABSTRACT) | flags & (ACC_PRIVATE | ACC_STATIC)
        since = "" if wrong else " before version 52"
        wrong |= newer
    elif flags & ACC_PUBLIC and flags & ACC_PRIVATE:
        _add_conflict(report, method, METHOD_FLAGS)
        return
    elif not flags & ACC_PRIVATE:
        wrong |= ~flags & ACC_PUBLIC
    if wrong:
        let_off = ACC_PRIVATE | ACC_PROTECTED | ACC_SYNCHRONIZED
        refused = report.major >= _STRICTER_SINCE or wrong & ~let_off != 0
        fault = f"of an interface{since} {_lacks_or_has(METHOD_FLAGS, flags, wrong)}"
        _add_for(report, method, rules.INTERFACE_METHOD_FLAGS, refused, fault)
    elif flags & ACC_ABSTRACT:
        _check_abstract_method(report, method, ACC_STRICT)


def _check_abstract_method(report: Report, method: Member, let_off: int) -> None:
    wrong = method.access_flags & (ACC_PRIVATE | ACC_STATIC | _NEEDS_A_BODY)
    if 46 <= report.major <= 60:
        wrong |= method.access_flags & ACC_STRICT
    if wrong:
        refused = report.major >= _STRICTER_SINCE or wrong & ~let_off != 0
        fault = f"is abstract, so it cannot have {_names(METHOD_FLAGS, wrong)}"
        _add_for(report, method, rules.ABSTRACT_METHOD_FLAGS, refused, fault)


def check_reserved(report: Report, offset: int, flags: int, known: FlagSet, subject: str) -> None:
    bits = unassigned_bits(known, flags)
    if bits:
        message = f"{subject} has the flag bits 0x{bits:04X}, which mean nothing there"
        report.add_once((known.owner, bits), rules.RESERVED_FLAGS, offset, message, known.jvms)


def _has_conflicting_access(flags: int) -> bool:
    access = flags & _ACCESS
    return access & (access - 1) != 0


def _add_conflict(report: Report, member: Member, known: FlagSet) -> None:
    found = _names(known, member.access_flags & _ACCESS)
    message = f"{report.subject()} has {found}; expected at most one of them"
    report.add(rules.CONFLICTING_ACCESS, member.offset, message, (), known.jvms)


def _add_for(report: Report, member: Member, rule: Rule, refused: bool, fault: str) -> None:
    _add(report, rule, refused, member.offset, f"{report.subject()} {fault}")


def _add(report: Report, rule: Rule, refused: bool, offset: int, message: str) -> None:
    if refused:
        report.add(rule, offset, message)
    else:
        message += f"; HotSpot lets that pass in version {report.major}"
        report.add(rules.TOLERATED_FLAGS, offset, message, (), rule.jvms)


def _lacks_or_has(known: FlagSet, flags: int, wrong: int) -> str:
    faults = []
    if wrong & ~flags:
        faults.append(f"needs {_names(known, wrong & ~flags)}")
    if wrong & flags:
        faults.append(f"cannot have {_names(known, wrong & flags)}")
    return ", and ".join(faults)


def _names(known: FlagSet, flags: int) -> str:
    return " and ".join([flag.name for flag in flags_in(known, flags)])
