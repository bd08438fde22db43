"""The references to a class or member, as Find References gives them."""

import functools
import re
from bisect import bisect_right
from typing import Final

from classfile.classpath.classpath import ClassPath
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.location import Location
from classfile.explain import java
from classfile.explain.debug import instruction_at
from classfile.explain.referents import Target, declaration_of
from classfile.explain.spots import instruction_text, spot_name
from classfile.format.descriptors import java_class, java_type, split_method
from classfile.format.escape import escape
from classfile.format.model import ClassFile
from classfile.format.structures import CODE_START
from classfile.index import sites
from classfile.search.query import HEADING, Match, Query, QueryError
from classfile.search.sieve import Sieve

_REFERENCE: Final = re.compile(
    r"(?P<owner>[^\s#:()]+?)(?:\.class)?"
    r"(?:(?P<separator>#|::|\.)(?P<name>[^\s#:()./]+)\s*:?\s*(?P<type>(?<=:)[^\s:]+|\(.*\)\S*)?)?"
)


class UseSearch:
    """`a.B.c` may be a class or a member, so it finds both. A class may lack its package."""

    def __init__(self, query: Query, classpath: ClassPath) -> None:
        text = query.text.strip().replace('"', "")
        parts = _REFERENCE.fullmatch(text)
        if parts is None:
            raise QueryError(f"'{text}' is not a class or member, such as a.B, a.B#m or a.B#m(int)")
        self._fold = str.lower if query.ignore_case else str
        self._hierarchy = Hierarchy(classpath)
        self._owner = self._dotted(parts["owner"])
        self._name = self._fold(parts["name"] or "")
        self._type = (parts["type"] or "").replace(" ", "")
        is_member = parts["separator"] in ("#", "::") or self._type
        self._class = "" if is_member else self._dotted(text.removesuffix(".class"))
        simple = self._owner.rpartition(".")[2]
        self._constructs = self._name in ("new", "<init>", simple)
        needs = [[self._name]] if self._name else []
        needs += [self._class.split(".")] if self._class else []
        needs += [["<init>", *self._owner.split(".")]] if self._constructs else []
        self._sieve = Sieve(needs, query.ignore_case)
        # `Stack` must not pass every class that has a StackMapTable.
        ends = [re.escape(texts[-1].encode("utf-8", "surrogatepass")) for texts in needs]
        case = b"i" * query.ignore_case
        self._whole = [re.compile(b"(?%b:%b)(?![A-Z]?[a-z])" % (case, end)) for end in ends]
        self._is_plain = text.isascii() and text.isprintable()

    def may_match(self, data: bytes) -> bool:
        if not self._sieve.passes(data):
            return False
        return not self._is_plain or any(name.search(data) for name in self._whole)

    def matches(self, cf: ClassFile, location: Location) -> list[Match]:
        hierarchy = self._hierarchy.around(location, cf.name or "")
        is_meant = functools.cache(functools.partial(self._is_meant, hierarchy))
        found: dict[int, Match] = {}
        for target, role, _, offset in sites.sites_of(cf):
            if role != sites.DECLARES and offset not in found and is_meant(target):
                found[offset] = _match(cf, HEADING if offset == sites.HEADING else offset, target)
        return sorted(found.values())

    def _is_meant(self, hierarchy: Hierarchy, target: Target) -> bool:
        if not target.name:
            return self._names(self._class, target.owner)
        if not self._is_called(target.name) or not self._has_type(target.descriptor):
            return False
        if self._names(self._owner, target.owner):
            return True
        named = hierarchy.lookup(target.owner) if target.name != "<init>" else None
        if named is None:
            return False
        # Through a subclass that inherits it.
        ancestry = hierarchy.ancestry(named)
        declared = declaration_of(hierarchy, target)
        if declared is None:
            return self._names(self._owner, ancestry.missing or "")
        return any(
            self._names(self._owner, info.name)
            and declaration_of(hierarchy, target._replace(owner=info.name)) == declared
            for info in ancestry.classes + ancestry.interfaces
        )

    def _is_called(self, name: str) -> bool:
        return bool(name) and (
            self._constructs if name == "<init>" else self._fold(name) == self._name
        )

    def _has_type(self, descriptor: str) -> bool:
        """The type may be a descriptor, or parameters as Java writes them."""
        if not self._type or self._type in (descriptor, descriptor.partition(")")[0] + ")"):
            return True
        parts = split_method(descriptor)
        if parts is None or not self._type.endswith(")"):
            return False
        listed = self._type[1:-1].replace("...", "[]")
        while (erased := re.sub(r"<[^<>]*>", "", listed)) != listed:
            listed = erased
        wanted = listed.split(",") if listed else []
        return len(wanted) == len(parts[0]) and all(
            self._names(self._dotted(each), java_type(parameter))
            for each, parameter in zip(wanted, parts[0], strict=True)
        )

    def _names(self, wanted: str, name: str) -> bool:
        return bool(wanted) and f".{self._dotted(name)}".endswith(f".{wanted}")

    def _dotted(self, name: str) -> str:
        return self._fold(name.replace("/", ".").replace("$", "."))


def _match(cf: ClassFile, offset: int, target: Target) -> Match:
    members = cf.fields + cf.methods
    position = bisect_right(members, offset, key=lambda member: member.offset) - 1
    member = members[position] if position >= 0 and offset < members[position].end else None
    used = java.member(*target) if target.name else java_class(target.owner)
    pc, text = None, f"names {used}"
    code = member and member.code
    instruction = member and code and instruction_at(member, offset - code.offset - CODE_START)
    if instruction:
        pc, text = instruction.pc, instruction_text(cf, instruction)
        if cf.pool.dynamic(instruction.operand) is not None:
            text = f"{instruction.op.name} {used}"
    return Match(offset, escape(spot_name(cf, member, pc)), escape(text))
