"""Each place at which a class declares something, or names a class or member."""

import re
from typing import Final

from classfile.explain.referents import Target
from classfile.format import constants
from classfile.format.annotations import (
    Annotation,
    AnnotationDefault,
    Annotations,
    ElementValue,
    ParameterAnnotations,
    TypeAnnotations,
)
from classfile.format.attribute import Attribute
from classfile.format.descriptors import element_class
from classfile.format.flags import ACC_SYNTHETIC
from classfile.format.model import ClassFile, Member
from classfile.format.opcodes import POOL_FORMS
from classfile.format.structures import CODE_START, Exceptions, Signature

# Roles.
DECLARES: Final = 0
NAMES: Final = 1
CALLS: Final = 2
"""An invocation, or a method handle through which one will be made."""
CALLS_DIRECTLY: Final = 3
"""With invokespecial, which no override can take over."""

LAMBDA: Final = "<lambda>"
"""A lambda or method reference names `Target(interface, LAMBDA, name of the method)`."""

HEADING: Final = -1
"""In place of an offset: the line that declares the class."""
NO_METHOD: Final = -1

Site = tuple[Target, int, int, int]
"""The target, the role, the position of the method whose code it is in, and the byte offset."""

_Use = tuple[Target, int]

# A crafted class can share one long signature among all its members.
_MOST_SITES: Final = 400_000
_CLASS_IN_TYPE: Final = re.compile(r"(?:^|(?<=[(\[;<>)+\-:^*]))[BCDFIJSZ\[]*+L([^;<.:]++)")
_LAMBDA_FACTORY: Final = "java/lang/invoke/LambdaMetafactory"
_JDK_BOOTSTRAPS: Final = ("java/lang/invoke/", "java/lang/runtime/")
_REFERRING_TAGS: Final = (
    constants.CLASS,
    constants.FIELDREF,
    constants.METHODREF,
    constants.INTERFACE_METHODREF,
)


def sites_of(cf: ClassFile) -> list[Site]:
    """The class's declaration, those of its fields and methods in order, then all else."""
    return _Finder(cf).find()


class _Finder:
    def __init__(self, cf: ClassFile) -> None:
        self._cf = cf
        self._name = cf.name or ""
        self._bootstraps = cf.bootstrap_methods
        self._sites: list[Site] = []
        self._uses: dict[int, list[_Use]] = {}
        self._classes_in_text: dict[str, list[_Use]] = {}
        self._synthetic: dict[Target, int] = {}
        self._bodies: dict[int, int] = {}

    def find(self) -> list[Site]:
        cf = self._cf
        members = cf.fields + cf.methods
        self._sites.append((Target(self._name), DECLARES, NO_METHOD, HEADING))
        for member in members:
            declared = Target(self._name, member.name or "", member.descriptor or "")
            self._sites.append((declared, DECLARES, NO_METHOD, _declaration(member)))
            if member.access_flags & ACC_SYNTHETIC:
                self._synthetic[declared] = _declaration(member)
        for index in (cf.super_class, *[cell.value for cell in cf.interfaces]):
            self._add(self._uses_of(index), NO_METHOD, HEADING)
        self._attributes(cf.attributes, HEADING)
        for member in members:
            self._add(self._classes_in(member.descriptor), NO_METHOD, _declaration(member))
            self._attributes(member.attributes, _declaration(member))
        for position, method in enumerate(cf.methods):
            self._code(position, method)
        self._leftovers()
        return self._sites

    def _add(self, uses: list[_Use], method: int, offset: int) -> None:
        if len(self._sites) < _MOST_SITES:
            for target, role in uses:
                self._sites.append((target, role, method, offset))

    def _code(self, position: int, method: Member) -> None:
        code = method.code
        if code is None:
            return
        start = code.offset + CODE_START
        for instruction in method.instructions:
            if instruction.op.form in POOL_FORMS and instruction.fault is None:
                index = instruction.operand
                uses = self._uses_of(index)
                body = self._bodies.get(index)
                if body is not None:
                    self._add(uses[:1], NO_METHOD, body)
                    uses = uses[1:]
                elif uses and instruction.op.name == "invokespecial":
                    uses = [(uses[0][0], CALLS_DIRECTLY), *uses[1:]]
                self._add(uses, position, start + instruction.pc)
        for handler in code.exception_table:
            self._add(self._uses_of(handler.catch_type), position, handler.offset)

    def _leftovers(self) -> None:
        """What nothing above has used is still named, by its entry in the pool."""
        pool = self._cf.pool
        named = {site[0] for site in self._sites}
        for index, tag in enumerate(pool.tags):
            if tag in _REFERRING_TAGS and index not in self._uses:
                targets = [target for target, _ in self._uses_of(index) if target not in named]
                named.update(targets)
                self._add([(target, NAMES) for target in targets], NO_METHOD, pool.offsets[index])

    def _uses_of(self, index: int) -> list[_Use]:
        uses = self._uses.get(index)
        if uses is None:
            call_site = self._cf.pool.dynamic(index)
            uses = self._plain(index) if call_site is None else self._computed(index, *call_site)
            self._uses[index] = uses
        return uses

    def _plain(self, index: int) -> list[_Use]:
        pool = self._cf.pool
        tag = pool.tag(index)
        if tag == constants.CLASS:
            element = element_class(pool.class_name(index) or "")
            return [(Target(element), NAMES)] if element else []
        if tag == constants.METHOD_TYPE:
            return self._classes_in(pool.method_type(index))
        reference = pool.member(pool.second(index) if tag == constants.METHOD_HANDLE else index)
        if reference is None:
            return []
        role = NAMES if reference.tag == constants.FIELDREF else CALLS
        uses = [(Target(reference.owner, reference.name, reference.descriptor), role)]
        owner = element_class(reference.owner)
        if owner and owner != self._name:
            uses.append((Target(owner), NAMES))
        return uses

    def _computed(self, index: int, row: int, name: str, descriptor: str) -> list[_Use]:
        """An invokedynamic or dynamic constant uses its bootstrap method and its arguments."""
        if row >= len(self._bootstraps) or len(self._sites) + len(self._uses) > _MOST_SITES:
            return []
        arguments = [cell.value for cell in self._bootstraps[row].bootstrap_arguments[:256]]
        uses: list[_Use] = []
        for bootstrap, role in self._plain(self._bootstraps[row].bootstrap_method_ref)[:1]:
            interface = descriptor.rpartition(")L")[2][:-1]
            if bootstrap.owner == _LAMBDA_FACTORY and len(arguments) > 1:
                uses += [(Target(interface, LAMBDA, name), NAMES), (Target(interface), NAMES)]
                for runs, _ in self._plain(arguments[1])[:1]:
                    if runs in self._synthetic:
                        self._bodies[index] = self._synthetic[runs]
                arguments = arguments[1:2]
            uses.append((bootstrap, NAMES if bootstrap.owner.startswith(_JDK_BOOTSTRAPS) else role))
        for argument in arguments:
            uses += self._plain(argument)
        return list(dict.fromkeys(uses))[:512]

    def _classes_in(self, text: str | None) -> list[_Use]:
        """Those of a descriptor or a signature."""
        if not text:
            return []
        uses = self._classes_in_text.get(text)
        if uses is None:
            names = dict.fromkeys(_CLASS_IN_TYPE.findall(text))
            uses = self._classes_in_text[text] = [(Target(name), NAMES) for name in names]
        return uses

    def _attributes(self, attributes: list[Attribute], declaration: int) -> None:
        """Generic and thrown types show in the declaration, annotations on lines of their own."""
        for attribute in attributes:
            name = attribute.name or ""
            if name != "Signature" and name != "Exceptions" and "Annotation" not in name:
                continue
            body = attribute.body
            if isinstance(body, Signature):
                text = self._cf.pool.utf8(body.signature_index)
                self._add(self._classes_in(text), NO_METHOD, declaration)
            elif isinstance(body, Exceptions):
                for cell in body.exception_index_table:
                    self._add(self._uses_of(cell.value), NO_METHOD, declaration)
            else:
                for value, offset in _annotated(body):
                    self._annotation(value, offset)

    def _annotation(self, outermost: Annotation | ElementValue, offset: int) -> None:
        pool = self._cf.pool
        pending = [outermost]
        while pending:
            item = pending.pop()
            if isinstance(item, Annotation):
                self._add(self._classes_in(pool.utf8(item.type_index)), NO_METHOD, offset)
                pending += [pair.value for pair in item.element_value_pairs]
            elif isinstance(item, ElementValue):
                descriptor = pool.utf8(item.type_name_index)
                uses = self._classes_in(descriptor or pool.utf8(item.class_info_index))
                constant = pool.utf8(item.const_name_index)
                if descriptor and constant and uses:
                    uses = [*uses, (Target(uses[0][0].owner, constant, descriptor), NAMES)]
                self._add(uses, NO_METHOD, offset)
                pending += item.values or []
                if item.annotation_value is not None:
                    pending.append(item.annotation_value)


def _declaration(member: Member) -> int:
    """The offset of its name_index, which the line of its declaration shows."""
    return member.offset + 2


def _annotated(body: object) -> list[tuple[Annotation | ElementValue, int]]:
    if isinstance(body, Annotations):
        return [(annotation, annotation.offset) for annotation in body.annotations]
    if isinstance(body, ParameterAnnotations):
        return [pair for parameter in body.parameter_annotations for pair in _annotated(parameter)]
    if isinstance(body, TypeAnnotations):
        return [(each.annotation, each.offset) for each in body.annotations]
    if isinstance(body, AnnotationDefault):
        return [(body.default_value, body.offset)]
    return []
