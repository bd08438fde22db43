"""Builds class files, right or deliberately wrong, without the product's own tables.

    a = Class("A", version=52)
    a.field("x", "I", STATIC).attribute("ConstantValue", a.integer(1))
    a.method("m", "(I)V", "iload_0", "ifeq done", "done:", ".same", "return", max_stack=1)
    a.attribute("InnerClasses", [(a.cls("A$B"), a.cls("A"), a.utf8("B"), PUBLIC)])
    bytes(a)

Wherever a name is expected, an int is taken as a raw pool index. assembler.py describes code.
"""

import re
import struct

from tests.support.assembler import Assembler

PUBLIC, PRIVATE, PROTECTED, STATIC, FINAL = 0x1, 0x2, 0x4, 0x8, 0x10
SUPER = SYNCHRONIZED = OPEN = TRANSITIVE = 0x20
VOLATILE = BRIDGE = STATIC_PHASE = 0x40
TRANSIENT = VARARGS = 0x80
NATIVE, INTERFACE, ABSTRACT, STRICT = 0x100, 0x200, 0x400, 0x800
SYNTHETIC, ANNOTATION, ENUM = 0x1000, 0x2000, 0x4000
MODULE = MANDATED = 0x8000

OBJECT = "java/lang/Object"

REFERENCE_KINDS = {
    "getField": 1,
    "getStatic": 2,
    "putField": 3,
    "putStatic": 4,
    "invokeVirtual": 5,
    "invokeStatic": 6,
    "invokeSpecial": 7,
    "newInvokeSpecial": 8,
    "invokeInterface": 9,
}


def u1(value):
    return value.to_bytes(1)


def u4(value):
    return value.to_bytes(4)


def pack(*parts):
    """An int is a u2, a list is a u2 count and then its items, a tuple is just its items."""
    packed = []
    for part in parts:
        if isinstance(part, int):
            packed.append(part.to_bytes(2))
        elif isinstance(part, list):
            packed.append(pack(len(part), *part))
        elif isinstance(part, tuple):
            packed.append(pack(*part))
        else:
            packed.append(bytes(part))
    return b"".join(packed)


def modified_utf8(text):
    units = struct.iter_unpack(">H", text.encode("utf-16-be", "surrogatepass"))
    encoded = "".join(chr(unit) for (unit,) in units).encode("utf-8", "surrogatepass")
    return encoded.replace(b"\0", b"\xc0\x80")


class Pool:
    """Each method gives the index of its constant, adding it on first use."""

    def __init__(self):
        self.constants = {}
        self.pool_count = 1
        self.bootstrap_methods = []

    def constant(self, tag, *parts):
        """Any entry at all: `constant(7, 999)` is a Class whose name is out of range."""
        entry = pack(u1(tag), *parts)
        if entry not in self.constants:
            self.constants[entry] = self.pool_count
            self.pool_count += 2 if tag in (5, 6) else 1
        return self.constants[entry]

    def utf8(self, text):
        """`text` may be bytes, which are written as they are."""
        if isinstance(text, int):
            return text
        data = modified_utf8(text) if isinstance(text, str) else text
        return self.constant(1, len(data), data)

    def integer(self, value):
        return self.constant(3, struct.pack(">i", value))

    def float(self, value):
        return self.constant(4, struct.pack(">f", value))

    def long(self, value):
        return self.constant(5, struct.pack(">q", value))

    def double(self, value):
        return self.constant(6, struct.pack(">d", value))

    def cls(self, name):
        return name if isinstance(name, int) else self.constant(7, self.utf8(name))

    def string(self, text):
        return self.constant(8, self.utf8(text))

    def fieldref(self, owner, name, descriptor):
        return self.constant(9, self.cls(owner), self.name_and_type(name, descriptor))

    def methodref(self, owner, name, descriptor):
        return self.constant(10, self.cls(owner), self.name_and_type(name, descriptor))

    def interface_methodref(self, owner, name, descriptor):
        return self.constant(11, self.cls(owner), self.name_and_type(name, descriptor))

    def name_and_type(self, name, descriptor):
        return self.constant(12, self.utf8(name), self.utf8(descriptor))

    def method_handle(self, kind, reference):
        """`kind` is a number or such as "invokeStatic"."""
        return self.constant(15, u1(REFERENCE_KINDS.get(kind, kind)), reference)

    def method_type(self, descriptor):
        return self.constant(16, self.utf8(descriptor))

    def dynamic(self, name, descriptor, bootstrap=None):
        return self._bootstrapped(17, name, descriptor, bootstrap)

    def invoke_dynamic(self, name, descriptor, bootstrap=None):
        return self._bootstrapped(18, name, descriptor, bootstrap)

    def module(self, name):
        return self.constant(19, self.utf8(name))

    def package(self, name):
        return self.constant(20, self.utf8(name))

    def bootstrap(self, handle=None, *arguments):
        """Add a row to BootstrapMethods and give its number."""
        if handle is None:
            lookup = "Ljava/lang/invoke/MethodHandles$Lookup;"
            descriptor = f"({lookup}Ljava/lang/String;Ljava/lang/Class;)Ljava/lang/Object;"
            method = self.methodref(
                "java/lang/invoke/ConstantBootstraps", "nullConstant", descriptor
            )
            handle = self.method_handle("invokeStatic", method)
        self.bootstrap_methods.append((handle, list(arguments)))
        return len(self.bootstrap_methods) - 1

    def _bootstrapped(self, tag, name, descriptor, bootstrap):
        row = self.bootstrap() if bootstrap is None else bootstrap
        return self.constant(tag, row, self.name_and_type(name, descriptor))


class Attribute:
    """`parts` are as for `pack`; `length` overrides the true one."""

    def __init__(self, pool, name, *parts, length=None):
        self.name_index = pool.utf8(name)
        self.parts = parts
        self.length = length

    def __bytes__(self):
        body = pack(*self.parts)
        return pack(self.name_index, u4(len(body) if self.length is None else self.length), body)


class Member:
    def __init__(self, pool, flags, name, descriptor):
        self.pool = pool
        self.head = (flags, pool.utf8(name), pool.utf8(descriptor))
        self.attributes = []
        self.code_attributes = []

    def attribute(self, name, *parts, length=None):
        self.attributes.append(Attribute(self.pool, name, *parts, length=length))
        return self

    def code_attribute(self, name, *parts, length=None):
        """Add an attribute inside this method's Code."""
        self.code_attributes.append(Attribute(self.pool, name, *parts, length=length))
        return self

    def __bytes__(self):
        return pack(self.head, self.attributes)


class Class(Pool):
    """A class and its pool. Every field of it may be changed before `bytes()` is taken."""

    def __init__(
        self, name="A", extends=OBJECT, implements=(), *, flags=PUBLIC | SUPER, version=61, minor=0
    ):
        super().__init__()
        self.name = name
        self.magic = 0xCAFEBABE
        self.version = version
        self.minor = minor
        self.flags = flags
        self.extends = extends
        self.this_class = self.cls(name)
        self.super_class = self.cls(extends or 0)
        self.interfaces = [self.cls(interface) for interface in implements]
        self.fields = []
        self.methods = []
        self.attributes = []

    def field(self, name, descriptor, flags=PUBLIC):
        self.fields.append(Member(self, flags, name, descriptor))
        return self.fields[-1]

    def method(self, name, descriptor, *code, flags=PUBLIC | STATIC, max_stack=8, max_locals=None):
        """Add a method, static unless `flags` say otherwise. With no `code` it has no Code."""
        method = Member(self, flags, name, descriptor)
        self.methods.append(method)
        if code:
            body = Assembler(self, code)
            if max_locals is None:
                max_locals = 8 + 2 * len(re.findall(r"L[^;]*;|[A-Z]", str(descriptor)))
            instructions = (u4(len(body.code)), body.code)
            tables = (body.handlers, method.code_attributes)
            method.attribute("Code", max_stack, max_locals, instructions, tables)
            if body.lines:
                method.code_attribute("LineNumberTable", body.lines)
            if body.frames:
                method.code_attribute("StackMapTable", body.frames)
        return method

    def constructor(self, flags=PUBLIC):
        """Add the constructor that javac would."""
        call = f"invokespecial {self.extends}.<init>:()V"
        return self.method("<init>", "()V", "aload_0", call, "return", flags=flags)

    def attribute(self, name, *parts, length=None):
        self.attributes.append(Attribute(self, name, *parts, length=length))
        return self

    def __bytes__(self):
        attributes = list(self.attributes)
        if self.bootstrap_methods:
            attributes.append(Attribute(self, "BootstrapMethods", self.bootstrap_methods))
        return pack(
            (u4(self.magic), self.minor, self.version),
            (self.pool_count, *self.constants),
            (self.flags, self.this_class, self.super_class, self.interfaces),
            (self.fields, self.methods, attributes),
        )


def interface(name="I", implements=(), **options):
    return Class(name, OBJECT, implements, **{"flags": PUBLIC | INTERFACE | ABSTRACT} | options)
