"""What other classes need to know of a class: no code, and no constant pool."""

import sys
from typing import NamedTuple

from classfile.classpath.classpath import ClassPath
from classfile.classpath.location import Location
from classfile.classpath.regions import Stamp
from classfile.format.flags import ACC_INTERFACE
from classfile.format.model import ClassFile, Member
from classfile.format.pool import ConstantPool
from classfile.format.structures import ClassList, EnclosingMethod, InnerClasses, NestHost


class InnerRow(NamedTuple):
    """A row of InnerClasses (JVMS 4.7.6)."""

    inner: str
    outer: str | None
    simple_name: str | None
    access_flags: int


class Enclosing(NamedTuple):
    """EnclosingMethod (JVMS 4.7.7). `method` is a name and a descriptor."""

    owner: str
    method: tuple[str, str] | None


class ClassInfo:
    """Names are internal names. An attribute that the JVM would ignore is ignored here."""

    __slots__ = (
        "access_flags", "enclosing", "fields", "in_jdk", "inner_classes", "interfaces",
        "is_interface", "location", "major_version", "methods", "module", "name", "nest_host",
        "nest_members", "permitted", "stamp", "super_name",
    )  # fmt: skip

    def __init__(self, name: str, cf: ClassFile) -> None:
        pool = cf.pool
        self.name = name
        self.major_version: int = cf.major_version
        self.access_flags: int = cf.access_flags
        self.is_interface: bool = cf.access_flags & ACC_INTERFACE != 0
        self.super_name: str | None = cf.super_name
        self.interfaces: tuple[str, ...] = _names(pool, [cell.value for cell in cf.interfaces])
        self.fields: dict[tuple[str, str], int] = _members(cf.fields)
        """Access flags by name and descriptor, as are `methods`."""
        self.methods: dict[tuple[str, str], int] = _members(cf.methods)
        self.nest_host: str | None = None
        self.nest_members: tuple[str, ...] = ()
        self.permitted: tuple[str, ...] | None = None
        """None unless the class is sealed."""
        self.inner_classes: dict[str, InnerRow] = {}
        """By the name of the inner class."""
        self.enclosing: Enclosing | None = None
        self.location: Location | None = None
        self.stamp: Stamp | None = None
        self.in_jdk = False
        self.module: str | None = None
        """Its module, if it is in the JDK's image."""

    def supertypes(self) -> tuple[str, ...]:
        """The direct ones, the superclass first."""
        return self.interfaces if self.super_name is None else (self.super_name, *self.interfaces)

    def links_like(self, other: "ClassInfo") -> bool:
        """Whether a subtype could not tell the two apart."""
        return (
            (self.access_flags, self.major_version, self.location, self.permitted)
            == (other.access_flags, other.major_version, other.location, other.permitted)
            and self.supertypes() == other.supertypes()
            and self.methods == other.methods
            and self.fields == other.fields
        )

    def __repr__(self) -> str:
        return f"ClassInfo({self.name!r})"


def summarize(cf: ClassFile, location: Location | None, classpath: ClassPath) -> ClassInfo | None:
    """None if the class is too damaged to say what it declares."""
    name = cf.name
    if name is None or not cf.complete:
        return None
    pool = cf.pool
    info = ClassInfo(name, cf)
    if location is not None:
        info.location = location
        info.in_jdk = classpath.in_jdk(location)
        info.module = classpath.module_of(location)
    for attribute in cf.attributes:
        if not attribute.in_force:
            continue
        kind = attribute.name
        if kind == "InnerClasses" or kind == "EnclosingMethod" or kind == "NestHost":
            body = attribute.body
            if isinstance(body, InnerClasses):
                info.inner_classes = _inner_rows(pool, body)
            elif isinstance(body, NestHost):
                info.nest_host = pool.class_name(body.host_class_index)
            elif isinstance(body, EnclosingMethod):
                owner = pool.class_name(body.class_index)
                if owner is not None:
                    info.enclosing = Enclosing(owner, pool.name_and_type(body.method_index))
        elif kind == "NestMembers" or kind == "PermittedSubclasses":
            body = attribute.body
            if isinstance(body, ClassList):
                names = _names(pool, [cell.value for cell in body.classes])
                if kind == "NestMembers":
                    info.nest_members = names
                else:
                    info.permitted = names
    return info


def _names(pool: ConstantPool, indexes: list[int]) -> tuple[str, ...]:
    names: list[str] = []
    for index in indexes:
        name = pool.class_name(index)
        if name is not None:
            names.append(sys.intern(name))
    return tuple(names)


def _members(members: list[Member]) -> dict[tuple[str, str], int]:
    flags: dict[tuple[str, str], int] = {}
    for member in members:
        name = member.name
        descriptor = member.descriptor
        if name is not None and descriptor is not None:
            flags[sys.intern(name), sys.intern(descriptor)] = member.access_flags
    return flags


def _inner_rows(pool: ConstantPool, body: InnerClasses) -> dict[str, InnerRow]:
    rows: dict[str, InnerRow] = {}
    for row in body.classes:
        inner = pool.class_name(row.inner_class_info_index)
        if inner is not None and inner not in rows:
            outer = pool.class_name(row.outer_class_info_index)
            simple_name = pool.utf8(row.inner_name_index)
            rows[inner] = InnerRow(inner, outer, simple_name, row.inner_class_access_flags)
    return rows
