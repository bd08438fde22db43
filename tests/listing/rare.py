"""Classes with structures that no compiler at hand writes, and that javap 17 still shows well."""

from tests.support.builder import (
    ABSTRACT,
    INTERFACE,
    MODULE,
    PUBLIC,
    STATIC,
    Attribute,
    Class,
    interface,
    pack,
    u1,
    u4,
)


def every_opcode():
    a = Class("Opcodes", version=49)
    ranges = ((0, 15), (26, 53), (59, 131), (133, 152), (172, 177), (190, 191), (194, 195))
    bare = bytes(opcode for low, high in ranges for opcode in range(low, high + 1))
    locals_ = [f"{kind}{verb}" for verb in ("load", "store") for kind in "ilfda"] + ["ret"]
    a.method(
        "m",
        "(JD)V",
        "top:",
        bare,
        *(f"{name} 200" for name in locals_),
        *(f"wide {name} 300" for name in locals_),
        "wide iinc 300 -30000\niinc 1 -128\nbipush -128\nsipush -32768",
        "jsr top\njsr_w top\ngoto_w top\nifnull top\nifnonnull top\nif_acmpne top",
        *(f"newarray {name}" for name in ("boolean", "char", "byte", "short", "int", "double")),
        "multianewarray [[Ljava/lang/String; 2\nanewarray [I",
        'ldc_w "text"\nldc class [I\nldc class Opcodes\nldc 1.5f\nldc2_w 1.5',
        "invokestatic interface I.m:()V\ninvokevirtual [I.clone:()Ljava/lang/Object;",
        "lookupswitch default:top\ntableswitch 2147483646 top top default:top",
        "lookupswitch -2147483648:top default:top",
    )
    return a


def long_code():
    a = Class("Long", version=49)
    a.method("m", "()V", bytes(10_001), "top:", 'ldc "far"', "tableswitch 0 top default:top")
    return a


def dynamic_constants():
    a = Class("Dynamic")
    field = a.fieldref("Dynamic", "x", "I")
    method = a.methodref("Dynamic", "m", "()V")
    handles = [a.method_handle(kind, field) for kind in (1, 2, 3, 4)]
    handles += [a.method_handle(kind, method) for kind in (5, 6, 7, 8)]
    handles.append(a.method_handle(9, a.interface_methodref("I", "m", "()V")))
    inner = a.dynamic("_", "I")
    numbers = (a.integer(1), a.float(1), a.long(1), a.double(1))
    row = a.bootstrap(None, inner, *numbers, *handles, a.cls("[I"), a.string(" "), a.string(""))
    outer = a.dynamic("a-b", "J", row)
    loads = [f"ldc #{index}" for index in (inner, handles[0], handles[5], a.method_type("()V"))]
    a.method("m", "()V", *loads, f"ldc2_w #{outer}")
    return a


def odd_names():
    a = Class("a-b/c d/É$1", implements=["1x", "x//y", "x/"])
    for name in (
        "",
        "a b",
        "1a",
        "a1",
        "€",
        "é",
        'a"b',
        "a\\b",
        "a'b",
        "<x>",
        "𠮷",
        "😀",
        "a\u0301",
    ):
        a.fieldref(a.name, name, "La-b;")
        a.fieldref(name, "x", "[La b;")
    a.fieldref("x", "\u0301a", "I")
    a.fieldref("x", "a\u00adb", "I")
    a.field("a b", "La-b/c;")
    a.field('a"\\b', "La'b\\c;")
    a.string("  spaces \t\r\n\b\f'\"\\ \x1b \x9f \xa0  ")
    method = a.method("a-b", "(La b;)V", f"getstatic #{a.fieldref(a.name, 'a b', 'I')}", "return")
    rows = [(0, 1, a.utf8(name), a.utf8("La'b;"), 0) for name in ("a'b", "𠮷", "", "long_name")]
    method.code_attribute("LocalVariableTable", rows)
    names = ("a'b", "𠮷", "x" * 40, 0)
    method.attribute("MethodParameters", u1(4), *((a.utf8(name), 0x9010) for name in names))
    a.attribute("SourceFile", a.utf8("a'b\\c.java"))
    a.attribute("EnclosingMethod", a.cls("a-b/c"), a.name_and_type("<init>", "()V"))
    a.attribute("InnerClasses", [(a.cls("a-b$c'"), a.cls("a-b"), a.utf8("c'"), 0)])
    return a


def every_flag():
    a = Class("Flags", flags=0x7FFF & ~INTERFACE)
    a.field("all", "I", 0xFFFF)
    a.method("all", "([I)V", flags=0xFFFF)
    a.method("<init>", "([[I[I)V", flags=0x0080)
    a.method("<clinit>", "()V", flags=PUBLIC | STATIC)
    a.method("<clinit>", "(I)V", flags=0)
    masks = (0xFFFF, 0xFFFF & ~INTERFACE, INTERFACE | ABSTRACT)
    a.attribute("InnerClasses", [(a.cls("A$B"), a.cls("A"), a.utf8("B"), mask) for mask in masks])
    return a


def old_interface():
    i = interface("Old", version=45, minor=3)
    i.method("m", "()V", "return", flags=PUBLIC)
    return i


def rare_attributes():
    a = Class("Attributes", version=50)
    a.attribute("Synthetic").attribute("Deprecated")
    a.attribute("SourceDebugExtension", b"SMAP\nA.kt\r\nKotlin\n\n*S Kotlin\n  x \xc3\xa9\n*E\n")
    a.attribute("EnclosingMethod", a.cls("a/B"), 0)
    a.attribute("Empty").attribute("Sixteen", bytes(range(16)))
    a.attribute("NestMembers", []).attribute("InnerClasses", []).attribute("Record", [])
    a.attribute("Signature", a.utf8("La/B<La/C;>;"))
    a.attribute("Longer", bytes(range(230, 256)))
    a.field("f", "I").attribute("Synthetic").attribute("Odd", b"\1")
    a.field("g", "F").attribute("ConstantValue", a.float(1e-45))
    a.field("h", "D").attribute("ConstantValue", a.double(-0.0))
    method = a.method("m", "()V", "return").attribute("Exceptions", [])
    method.code_attribute("Odd", b"\1\2").code_attribute("LineNumberTable", [])
    method.code_attribute("LocalVariableTable", [])
    every_type = [u1(tag) for tag in range(7)] + [(u1(7), a.cls("[I")), (u1(8), 0)]
    frames = [
        (u1(247), 300, u1(1)),
        (u1(251), 300),
        (u1(255), 0, [], []),
        (u1(255), 0, every_type, [u1(0)]),
    ]
    method.code_attribute("StackMapTable", frames)
    method.code_attribute("CharacterRangeTable", [(0, 0, u4(0x41D), u4(0x123456), 0x1FF)])
    return a


def module():
    m = Class("module-info", None, flags=MODULE)
    one, two, package = m.module("one"), m.module("t.w-o"), m.package("a/b")
    m.attribute(
        "Module",
        (m.module("a.b"), 0x9020, 0),
        [(one, 0x9060, m.utf8("1.0-'x'")), (two, 0, 0)],
        [(package, 0x9000, [one, two]), (m.package("a-c"), 0, [])],
        [(package, 0x9000, [one]), (package, 0, [])],
        [m.cls("a/b/S")],
        [(m.cls("a/b/S"), [m.cls("a/b/I"), m.cls("a/b/J")])],
    )
    m.attribute("ModulePackages", [package, m.package("a-c/d")])
    m.attribute("ModuleMainClass", m.cls("a/b/Main"))
    m.attribute("ModuleTarget", 0).attribute("ModuleResolution", 0xF)
    m.attribute("ModuleHashes", m.utf8("SHA-1"), [(two, 3, b"\0\xab\1")])
    return m


def annotations():
    a = Class("Annotated")
    name, kind = a.utf8("a'b"), a.utf8("La'b/C;")
    values = [
        (name, b"s", a.utf8("a\nb  ")),
        (name, b"c", a.utf8("La'b;")),
        (name, b"e", kind, name),
        (name, b"C", a.integer(ord("'"))),
        (name, b"Z", a.integer(2)),
        (name, b"[", [(b"[", []), (b"[", [(b"I", a.integer(1))])]),
    ]
    a.attribute("RuntimeVisibleAnnotations", [(kind, values)])
    a.attribute("RuntimeInvisibleAnnotations", [])
    ranges = (u1(0x40), [(0, 1, 0), (1, 2, 3)], u1(0), kind, values[:1])
    method = a.method("m", "()V", "return")
    method.code_attribute(
        "RuntimeVisibleTypeAnnotations", [ranges, (u1(0x41), [], u1(0), kind, [])]
    )
    method.attribute("RuntimeVisibleParameterAnnotations", u1(0))
    component = (name, a.utf8("La'b;"), [Attribute(a, "Odd", pack(1))])
    a.attribute("Record", [component])
    return a


RARE = (
    every_opcode,
    long_code,
    dynamic_constants,
    odd_names,
    every_flag,
    old_interface,
    rare_attributes,
    module,
    annotations,
)
