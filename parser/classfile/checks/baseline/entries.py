"""The line that names a finding from build to build: `PLACE SEVERITY RULE SUBJECT...`.

It is stored, so it holds nothing that a rebuild or a release of ours may change: no offset, line,
folder, jar version, number that a compiler counted out, or wording of a message.
"""

import re
from typing import Final

from classfile.checks.rules import Finding
from classfile.classpath.location import Location, is_archive_name
from classfile.format.constants import METHOD_HANDLE
from classfile.format.descriptors import java_class, java_type, split_method
from classfile.format.model import ClassFile, Member
from classfile.format.pool import ConstantPool
from classfile.format.structures import CODE_START

# A$1, lambda$run$0 and access$100; Groovy's _closure2, Clojure's fn__71, Kotlin's run$lambda-3.
_COUNTED: Final = re.compile(r"(?:(?<=\$)|(?<=_closure)|(?<=__)|(?<=\$lambda-))\d+")
_VERSION: Final = re.compile(r"(?<=.)[-_]v?\d+(?![^-_.+]).*")
_UNSAFE: Final = re.compile(r"[^!-\[\]-~]|^#")


def class_entry(cf: ClassFile, location: Location, found: Finding) -> str:
    name = cf.name
    place = location.name if name is None else java_class(name)
    member = member_at(cf, found.offset)
    # These are told once in a class, at whichever use comes first.
    is_of_class = bool(found.missing) or found.rule.endswith("-class")
    if member is not None and not is_of_class:
        place += _member(member.name or "", member.descriptor or "")
    if found.missing:
        subject = [java_class(found.missing)]
    elif found.subject:
        subject = [_unversioned(word) for word in found.subject.split(" ")]
    else:
        subject = _named_at(cf, member, found.offset, is_of_class)
    return _line([_COUNTED.sub("*", word) for word in [place, *subject]], found)


def archive_entry(location: Location | None, found: Finding) -> str:
    """For a finding about an archive or an entry of one; with None, about the program."""
    parts = ["."] if location is None else [Location(location.path).name, *location.entries]
    place = "!/".join([_unversioned(part) for part in parts])
    return _line([place, *[_unversioned(word) for word in found.subject.split(" ")]], found)


def member_at(cf: ClassFile, offset: int) -> Member | None:
    """The field or method whose bytes hold `offset`."""
    members = cf.methods if 0 <= cf.methods_offset <= offset else cf.fields
    low, high = 0, len(members)
    while low < high:
        middle = (low + high) // 2
        if offset < members[middle].offset:
            high = middle
        elif offset >= members[middle].end:
            low = middle + 1
        else:
            return members[middle]
    return None


def _line(words: list[str], found: Finding) -> str:
    safe = [_UNSAFE.sub(_as_escape, word) for word in words]
    return " ".join([safe[0] or "?", found.severity, found.rule, *filter(None, safe[1:])])


def _as_escape(match: "re.Match[str]") -> str:
    """Only printable ASCII is stored, which every code page and editor leaves alone."""
    units = match.group().encode("utf-16-be", "surrogatepass").hex()
    return "".join([f"\\u{units[at : at + 4]}" for at in range(0, len(units), 4)])


def _unversioned(word: str) -> str:
    if not is_archive_name(word):
        return word
    folder, slash, name = word.rpartition("/")
    stem, dot, suffix = name.rpartition(".")
    return f"{folder}{slash}{_VERSION.sub('', stem)}{dot}{suffix}"


def _member(name: str, descriptor: str) -> str:
    parts = split_method(descriptor)
    if parts is None:
        return f"#{name}"
    if name.startswith("lambda$"):  # Its parameters are whatever it happens to capture.
        return f"#{name}"
    return f"#{name}({','.join([java_type(parameter) for parameter in parts[0]])})"


def _named_at(cf: ClassFile, member: Member | None, offset: int, only_class: bool) -> list[str]:
    """What the instruction or the supertype at `offset` refers to."""
    index = 0
    if member is None:
        if offset == cf.access_flags_offset + 4:
            index = cf.super_class
        for cell in cf.interfaces:
            if cell.offset == offset:
                index = cell.value
    else:
        code = member.code
        pc = -1 if code is None else offset - code.offset - CODE_START
        for instruction in member.instructions:
            if instruction.pc == pc and instruction.op.uses_pool and instruction.fault is None:
                index = instruction.operand
    computed = cf.pool.dynamic(index)
    if computed is None:
        return _constant(cf.pool, index, only_class)
    words = [java_type(computed[2].rpartition(")")[2])]
    for row in cf.bootstrap_methods[computed[0] : computed[0] + 1]:
        for cell in row.bootstrap_arguments:
            if cf.pool.tag(cell.value) == METHOD_HANDLE:
                words += _constant(cf.pool, cell.value, only_class)
    return words


def _constant(pool: ConstantPool, index: int, only_class: bool) -> list[str]:
    handle = pool.method_handle(index)
    ref = pool.member(index) if handle is None else handle[1]
    if ref is not None:
        return [java_class(ref.owner) + ("" if only_class else _member(ref.name, ref.descriptor))]
    name = pool.class_name(index)
    return [] if name is None else [java_class(name)]
