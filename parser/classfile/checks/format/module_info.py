"""module-info (JVMS 4.1).

HotSpot never loads one. The module system reads it, and what that refuses is an error here. It
looks only at the constants that it needs, and steps over the attributes of an ordinary class.
"""

from typing import Final

from classfile.checks.format import rules
from classfile.checks.format.access import MODULES_SINCE
from classfile.checks.format.attributes import MODULE_ATTRIBUTES, has_unnamed
from classfile.checks.format.class_attributes import check_class_attributes
from classfile.checks.format.constants import check_pool, encoding_fault
from classfile.checks.format.module_declaration import Declaration
from classfile.checks.format.report import Report, first_at, quote
from classfile.format.attribute import HEADER_SIZE, Attribute
from classfile.format.constants import CLASS, DAMAGED, DYNAMIC, UTF8
from classfile.format.flags import (
    ACC_MODULE,
)
from classfile.format.model import MAJOR_VERSION_OFFSET, ClassFile
from classfile.format.mutf8 import first_fault
from classfile.format.problems import MISFRAMED

_MODULE_INFO: Final = "module-info"

_SINGLE: Final = MODULE_ATTRIBUTES | {"SourceFile", "SourceDebugExtension"}
_ALLOWED: Final = _SINGLE | {
    "InnerClasses",
    "RuntimeVisibleAnnotations",
    "RuntimeInvisibleAnnotations",
}
_OVERLOOKED: Final = ("NestHost", "NestMembers", "Record", "PermittedSubclasses")
"""Not allowed either, but younger than the module system's list."""


def is_module_info(cf: ClassFile) -> bool:
    """Two of the three marks are enough: the third is then a fault of a module-info."""
    if cf.name is None and not cf.complete:
        return any(cf.pool.class_name(index) == _MODULE_INFO for index in range(cf.pool.size))
    flagged = cf.access_flags & ACC_MODULE != 0
    named = cf.name == _MODULE_INFO
    if flagged == named:
        return flagged
    return any(attribute.name == "Module" for attribute in cf.attributes)


def check_module_info(report: Report) -> None:
    cf = report.cf
    if report.major < MODULES_SINCE:
        message = f"a module-info needs version {MODULES_SINCE}; this one has {report.major}"
        report.add(rules.MODULE_SHAPE, MAJOR_VERSION_OFFSET, message)
        return
    _check_pool_reads(report)
    declaration = Declaration(report)
    _check_shape(report, declaration)
    read: dict[str, Attribute] = {}
    unread = [a for a in cf.attributes if not _take_attribute(report, a, read)]
    if "Module" not in read and cf.complete and not has_unnamed(report, cf.attributes):
        report.add(rules.MODULE_SHAPE, cf.attributes_offset, "the Module attribute is missing")
    for attribute in read.values():
        if attribute.problem is None and not attribute.cut:
            declaration.check(attribute.body)
    declaration.check_packages()
    report.lenient = True
    check_pool(report)
    check_class_attributes(report, unread)
    report.lenient = False


def _check_pool_reads(report: Report) -> None:
    pool = report.pool
    for index in range(1, pool.size):
        tag = pool.tags[index]
        if tag == UTF8:
            # DataInput.readUTF takes a plain NUL, and overlong forms.
            raw = pool.raw_utf8(index).replace(b"\0", b" ")
            position = first_fault(raw, True)
            if position < 0:
                continue
            message = f"Utf8 #{index} is not modified UTF-8: {encoding_fault(raw, position)}"
            report.add(rules.UTF8, pool.offsets[index] + 3 + position, message)
        elif tag == DYNAMIC:
            message = f"#{index} is a Dynamic, which a module-info cannot hold"
            report.add(rules.MODULE_SHAPE, pool.offsets[index], message)
        elif tag != DAMAGED:
            continue
        report.broken_constants.add(index)


def _check_shape(report: Report, declaration: Declaration) -> None:
    cf = report.cf
    at = cf.access_flags_offset
    if cf.access_flags != ACC_MODULE:
        message = f"a module-info has the flags 0x{cf.access_flags:04X}; expected ACC_MODULE alone"
        report.add(rules.MODULE_SHAPE, at, message)
    name = declaration.name(at + 2, cf.this_class, CLASS, "this_class")
    if name is not None and name != _MODULE_INFO:
        report.add(rules.MODULE_SHAPE, at + 2, f"this_class is {quote(name)}; expected module-info")
    for count, offset, noun in (
        (cf.super_class, at + 4, "a superclass"),
        (len(cf.interfaces), cf.interfaces_offset, "interfaces"),
        (len(cf.fields), cf.fields_offset, "fields"),
        (len(cf.methods), cf.methods_offset, "methods"),
    ):
        if count:
            report.add(rules.MODULE_SHAPE, offset, f"a module-info cannot have {noun}")


def _take_attribute(report: Report, attribute: Attribute, read: dict[str, Attribute]) -> bool:
    """Gives whether the module system has the last word on it."""
    kind = attribute.kind
    if kind is None:
        report.index(attribute.offset, attribute.name_index, UTF8, "attribute_name_index")
        return True
    name = kind.name
    problem = attribute.problem
    # The module system takes what a short last attribute leaves over for trailing bytes.
    is_short = attribute.offset + HEADER_SIZE + attribute.length < attribute.end
    derails = problem is not None and problem.kind == MISFRAMED
    derails = derails and not (is_short and attribute is report.cf.attributes[-1])
    if name not in _ALLOWED and kind.jvms:
        rule = rules.UNCHECKED_MODULE_INFO if name in _OVERLOOKED else rules.MODULE_SHAPE
        report.add(rule, attribute.offset, f"a module-info cannot have {name}")
    elif name in _SINGLE and read.setdefault(name, attribute) is not attribute:
        message = f"the module has a second {name}; expected at most one"
        report.add(
            rules.DUPLICATE_ATTRIBUTE, attribute.offset, message, first_at(read[name].offset)
        )
    elif name not in MODULE_ATTRIBUTES and not derails:
        return False
    if problem is not None and (derails or name in MODULE_ATTRIBUTES):
        report.add(rules.ATTRIBUTE_LENGTH, problem.offset, problem.message)
    return True
