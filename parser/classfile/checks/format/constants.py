"""The constant pool (JVMS 4.4)."""

from typing import Final

from classfile.checks.format import rules
from classfile.checks.format.names import (
    CLASS_NAME,
    FIELD_DESCRIPTOR,
    MAX_PARAMETER_SLOTS,
    METHOD_DESCRIPTOR,
    METHOD_NAME,
    PLAIN_NAME,
    check_text,
)
from classfile.checks.format.report import Report, a_constant, quote, shorten
from classfile.format.constants import (
    CLASS,
    CONSTANT_KINDS,
    DAMAGED,
    DYNAMIC,
    FIELDREF,
    INTERFACE_METHODREF,
    INVOKE_DYNAMIC,
    METHOD_HANDLE,
    METHOD_TYPE,
    METHODREF,
    MODULE,
    NAME_AND_TYPE,
    REF_INVOKE_INTERFACE,
    REF_INVOKE_VIRTUAL,
    REF_NEW_INVOKE_SPECIAL,
    REFERENCE_KINDS,
    STRING,
    UTF8,
)
from classfile.format.model import POOL_COUNT_OFFSET
from classfile.format.mutf8 import first_fault

_SHORTEST_FORM_SINCE: Final = 48
_INTERFACE_HANDLES_SINCE: Final = 52


def check_encodings(report: Report) -> None:
    """Each Utf8 alone. This much can be done of a pool that was read only in part."""
    pool = report.pool
    data = pool.data
    tags = pool.tags
    offsets = pool.offsets
    for index in range(1, pool.size):
        tag = tags[index]
        if tag == UTF8:
            at = offsets[index]
            text = pool.utf8(index) or ""
            if len(text) != data[at + 1] << 8 | data[at + 2] or "\0" in text or not text.isascii():
                _check_encoding(report, index)
        elif tag == DAMAGED:
            report.broken_constants.add(index)


def _check_encoding(report: Report, index: int) -> None:
    raw = report.pool.raw_utf8(index)
    position = first_fault(raw)
    if position < 0 or index in report.broken_constants:
        return
    refused = first_fault(raw, True) if report.major < _SHORTEST_FORM_SINCE else position
    if refused >= 0:
        position = refused
        report.broken_constants.add(index)
    at = report.pool.offsets[index] + 3 + position
    message = f"Utf8 #{index} is not modified UTF-8 at byte {at}: {encoding_fault(raw, position)}"
    report.add(rules.UTF8 if refused >= 0 else rules.UNCHECKED_UTF8, at, message)


def encoding_fault(raw: bytes, position: int) -> str:
    lead = raw[position]
    if lead == 0:
        return "NUL is written as C0 80, never as 00"
    if 0xF0 <= lead <= 0xF4:
        return f"{lead:02X} starts a four-byte form; expected two surrogates of three bytes each"
    if lead < 0xC0 or lead > 0xF4:
        return f"no character starts with {lead:02X}"
    if first_fault(raw[position : position + 3], True) != 0:
        return f"the character that starts with {lead:02X} takes more bytes than it needs"
    return f"the character that starts with {lead:02X} is incomplete"


def check_pool(report: Report) -> None:
    """Entries are checked after those that they name, so that a fault is reported only once."""
    pool = report.pool
    if pool.size > pool.count:
        why = "the last constant takes two slots" if pool.count else "index 0 is counted too"
        message = f"constant_pool_count is {pool.count}; expected {pool.size}, since {why}"
        report.add(rules.POOL_COUNT, POOL_COUNT_OFFSET, message)
    check_encodings(report)
    broken = report.broken_constants
    tags = pool.tags
    references: list[int] = []
    handles: list[int] = []
    for index in range(1, pool.size):
        tag = tags[index]
        if tag < CLASS or (broken and index in broken):
            continue
        if tag >= METHOD_HANDLE and not _is_allowed(report, index, tag):
            broken.add(index)
        elif FIELDREF <= tag <= INTERFACE_METHODREF or DYNAMIC <= tag <= INVOKE_DYNAMIC:
            references.append(index)
        elif tag == METHOD_HANDLE:
            handles.append(index)
        elif not _check_texts(report, index, tag):
            broken.add(index)
    for index in references:
        if not _check_reference(report, index, tags[index]):
            broken.add(index)
    for index in handles:
        if not _check_handle(report, index):
            broken.add(index)


def _is_allowed(report: Report, index: int, tag: int) -> bool:
    since = CONSTANT_KINDS[tag].since
    if tag >= MODULE and not report.lenient:
        rule, why = rules.MODULE_CONSTANT, "only a module-info may hold"
    elif report.major < since:
        rule, why = rules.CONSTANT_TOO_NEW, f"needs version {since}; the class has {report.major}"
    else:
        return True
    message = f"#{index} is {a_constant(tag)}, which {why}"
    report.add_once((rule.id, 0), rule, report.pool.offsets[index], message)
    return False


def _check_texts(report: Report, index: int, tag: int) -> bool:
    """An entry that names only Utf8s."""
    pool = report.pool
    at = pool.offsets[index] + 1
    first = pool.first(index)
    if tag == CLASS:
        return check_text(report, at, first, CLASS_NAME, "the name of a Class") is not None
    if tag == STRING:
        return report.index(at, first, UTF8, "the text of a String")
    if tag == METHOD_TYPE:
        return _check_method_type(report, at, first, "the descriptor of a MethodType")
    if tag != NAME_AND_TYPE:
        return report.index(at, first, UTF8, "the name of a Module or Package")
    second = pool.second(index)
    item = "the descriptor of a NameAndType"
    descriptor = pool.utf8(second) or ""
    is_method = descriptor.startswith("(")
    if is_method or ")" in descriptor.partition("L")[0]:
        sound = _check_method_type(report, at + 2, second, item)
    else:
        sound = check_text(report, at + 2, second, FIELD_DESCRIPTOR, item) is not None
    kind = METHOD_NAME if is_method else PLAIN_NAME
    if not sound and pool.utf8(first) == "<init>":
        kind = METHOD_NAME
    return check_text(report, at, first, kind, "the name of a NameAndType") is not None and sound


def _check_method_type(report: Report, offset: int, index: int, item: str) -> bool:
    descriptor = check_text(report, offset, index, METHOD_DESCRIPTOR, item)
    if descriptor is not None and 2 * len(descriptor) > MAX_PARAMETER_SLOTS:
        slots = report.parameters(index)[1]
        if slots > MAX_PARAMETER_SLOTS:
            message = f"{item} has {slots} slots of parameters; expected at most 255"
            cause = (rules.TOO_MANY_PARAMETERS.id, index)
            report.add_once(cause, rules.UNCHECKED_REFERENCE, offset, message, "4.3.3")
    return descriptor is not None


def _check_reference(report: Report, index: int, tag: int) -> bool:
    """An entry that ends in a NameAndType."""
    pool = report.pool
    at = pool.offsets[index]
    named = pool.second(index)
    owner = pool.first(index)
    sound = tag >= DYNAMIC or report.index(at + 1, owner, CLASS, "the class of a reference")
    if not report.index(at + 3, named, NAME_AND_TYPE, "the name and type of a reference"):
        return False
    name = pool.utf8(pool.first(named)) or ""
    descriptor = pool.utf8(pool.second(named)) or ""
    wants_field = tag == FIELDREF or tag == DYNAMIC
    if descriptor.startswith("(") == wants_field:
        message = (
            f"{CONSTANT_KINDS[tag].name} #{index} gives {shorten(name)} the descriptor "
            f"{quote(descriptor)}; expected that of a {'field' if wants_field else 'method'}"
        )
        cause = (rules.DESCRIPTOR_KIND.id, pool.second(named))
        report.add_once(cause, rules.DESCRIPTOR_KIND, at + 3, message, CONSTANT_KINDS[tag].jvms)
        return False
    if wants_field or not name.startswith("<"):
        return sound
    if name == "<clinit>":
        rule = rules.INITIALIZER_REFERENCE if tag == METHODREF else rules.UNCHECKED_REFERENCE
        message = f"{CONSTANT_KINDS[tag].name} #{index} names <clinit>, which only the JVM calls"
        report.add(rule, at + 3, message)
        return sound and tag != METHODREF
    if tag == METHODREF and not descriptor.endswith("V"):
        message = f"Methodref #{index} names <init>{shorten(descriptor)}; expected it to return V"
        cause = (rules.INITIALIZER_DESCRIPTOR.id, pool.second(named))
        report.add_once(cause, rules.INITIALIZER_DESCRIPTOR, at + 3, message, "4.4.2")
        return False
    return sound


def _check_handle(report: Report, index: int) -> bool:
    pool = report.pool
    at = pool.offsets[index]
    number = pool.first(index)
    target = pool.second(index)
    kind = REFERENCE_KINDS.get(number)
    if kind is None:
        message = f"MethodHandle #{index} has reference_kind {number}; expected 1 to 9"
        report.add(rules.REFERENCE_KIND, at + 1, message)
        return False
    tags = kind.tags if report.major >= _INTERFACE_HANDLES_SINCE else kind.tags[:1]
    if pool.tag(target) not in tags:
        expected = " or ".join([a_constant(tag) for tag in tags])
        if tags != kind.tags:
            expected += " before version 52"
        report.wrong_index(at + 2, target, expected, f"the target of a {kind.name}")
        return False
    member = pool.member(target)
    if member is None or target in report.broken_constants:
        return False
    creates = number == REF_NEW_INVOKE_SPECIAL
    if number < REF_INVOKE_VIRTUAL or creates == (member.name == "<init>"):
        return True
    tolerated = number == REF_INVOKE_INTERFACE
    expected = "<init>" if creates else "REF_newInvokeSpecial for a constructor"
    message = (
        f"MethodHandle #{index} is a {kind.name} of {shorten(member.name)}; expected {expected}"
    )
    rule = rules.UNCHECKED_REFERENCE if tolerated else rules.INITIALIZER_REFERENCE
    report.add(rule, at + 1, message, (), "4.4.8")
    return tolerated
