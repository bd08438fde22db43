import re
import zipfile

import pytest
from markdown_it import MarkdownIt

from tests.server.samples import shop, written
from tests.support.builder import Class, u1
from tests.support.editor import jdk_class, started_editor, uri_of
from tests.support.java import JDK, compiled


def plain(markdown):
    """Without the links' addresses and the blank lines."""
    return re.sub(r"\[(JVMS §[\d.]+)\]\(https://[^)]*\)", r"\1", markdown).replace("\n\n", "\n")


async def test_a_pool_index_gives_value_place_kind_and_chain(editor):
    doc = await editor.open(shop())
    assert plain(await doc.hover(at="invokevirtual #$015")) == (
        "```java\n"
        "void java.io.PrintStream.println(String)\n"
        "```\n"
        f"Found in the JDK's module `java.base`, in `{JDK / 'lib/modules'}`.\n"
        "**Methodref** `#15`: A method of a class, by class, name and descriptor. JVMS §4.4.2\n"
        "```\n"
        "#15 = Methodref #16.#17\n"
        "├ #16 = Class #18\n"
        "│ └ #18 = Utf8 java/io/PrintStream\n"
        "└ #17 = NameAndType #19:#20\n"
        "  ├ #19 = Utf8 println\n"
        "  └ #20 = Utf8 (Ljava/lang/String;)V\n"
        "```"
    )


async def test_an_instruction_gives_its_effect_and_its_frames(editor):
    doc = await editor.open(shop())
    assert plain(await doc.hover(at="1: $0istore_2")) == (
        "**`istore_2`** (`0x3D`): Pops the int on top of the stack into local 2. JVMS §6.5\n"
        "Stack: `…, int value → …`\n"
        "Local 2 is `int total`.\n"
        "```\n"
        "before  stack:  int\n"
        "        locals: 0: demo.Shop this, 1: int[] values\n"
        "after   stack:  (empty)\n"
        "        locals: 0: demo.Shop this, 1: int[] values, 2: int total\n"
        "```\n"
        "Source line 18."
    )


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        ("getstatic #$07", "java.io.PrintStream java.lang.System.out"),
        ("#$087 = Long", "-2L\n```\nIn hexadecimal, `0xFFFFFFFFFFFFFFFE`."),
        ("ConstantValue: long $0-2l", "**Long** `#87`"),
        ("ldc #$034", "```java\n1.5f\n```"),
        ("Signature: #$092", "As a signature: `java.util.List<? super T>`."),
        ("0: #$0133(", "As a descriptor: `java.lang.Deprecated`."),
        ("#$0… REF_invokeVirtual", "int java.lang.String.length()"),
        ("// String see #$012", "**String** `#13`"),
        ("invokedynamic #$030", 'of `int arg0` from the stack:\n```java\n"one " + arg0 + "!"'),
        (
            "invokedynamic #$052",
            "**A method reference** that calls `int java.lang.String.length()`",
        ),
        ("invokedynamic #$056", "**A constructor reference** that creates a new `java.util.Array"),
        (
            "13: $0invokedynamic",
            "**A lambda** that runs `String demo.Shop.lambda$functions$0(String, String)`.\n"
            "It implements `String java.util.function.UnaryOperator.apply(String)` "
            "and captures `String`.",
        ),
        ("InvokeDynamic #$01:#53", "**Row 1 of BootstrapMethods**, not a pool index"),
        ("5: $0invokevirtual #15", "Stack: `…, receiver, String → …`"),
        ("15: $0putfield", "Stack: `…, object, int value → …`"),
        ("$014: iadd", "before  stack:  demo.Shop, int, int"),
        ("goto $011", "```\n11: iload 5\n```\nThe instruction at offset 11, in source line 19."),
        ("iload $06", "int value\n```\n**Local** 6"),
        ("major version: $061", "Class file version 61.0: **Java 17**."),
        ("$0ACC_SUPER", "`ACC_SUPER` (`0x0020`): invokespecial looks upwards"),
        (
            "$0native void",
            "`ACC_NATIVE` (`0x0100`, `native`): Implemented outside bytecode. JVMS §4.6",
        ),
        (
            "(0x$00018)",
            "- `ACC_STATIC` (`0x0008`, `static`): Belongs to the class, not an instance.",
        ),
        ("descriptor: ($0[I)I", "int (int[])\n```\n**Method descriptor**"),
        ("// <$0T::", "<T extends Comparable<T>> extends demo.Base implements Runnable"),
        ("$0StackMapTable: number", "for the verifier. JVMS §4.7.4\nSince version 50 (Java 6)."),
        ("stack=$03", "The most slots that the operand stack needs."),
        ("frame_type = $0248", "for offset 35, a `chop_frame`. It drops the last 3 locals"),
        (
            "0 34 $043 Class",
            "**Handler** for `java.lang.IllegalStateException` thrown from offset 0",
        ),
        ("line $013: 8", "**Source line** 13 begins at offset 8. JVMS §4.7.12"),
        ("$0maker Ljava/util/function/Supplier<", "Supplier<java.util.List<T>> maker"),
        ("// Method $0inherited", "void demo.Base.inherited()\n```\nInherited from `demo.Base`."),
        ("public void $0run", "Implements `java.lang.Runnable.run`."),
        ("T> $0items;", "java.util.List<? super T> demo.Shop.items"),
        ('$0since="2"', "public abstract String java.lang.Deprecated.since()"),
        ("// Method é𠀀:(I)Ljava/lang/$0String;", "public final class java.lang.String implements"),
        ("#$070; //", "is an **anonymous** class in `void demo.Shop.functions(String)`."),
        ("#$0194= #148", "is the **local** class `Local` in `void demo.Shop.functions(String)`."),
        (
            "// $0Member=class",
            "is the static **member** class `Member` of `demo.Shop`. JVMS §4.7.6",
        ),
    ],
)
async def test_hover_in_the_listing(editor, at, expected):
    doc = await editor.peek(shop())
    assert expected in plain(await doc.hover(at))


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        ("$0CA FE BA BE", "**`magic`**: 4 bytes at offset 0 (`0x0`). JVMS §4.1\nMarks a class"),
        ("$0major_version", "**Java 17**"),
        ("$0B6 00 0F", "Calls a method, chosen by the receiver's class."),
        ("invokevirtual #$015", "void java.io.PrintStream.println(String)"),
        ("$0max_locals", "in `<init> > Code`. JVMS §4.7.3"),
        ("$0super_class", "**Class** `#2`"),
    ],
)
async def test_hover_in_the_byte_view(editor, at, expected):
    doc = await editor.peek(shop(), view="bytes")
    assert expected in plain(await doc.hover(at))


async def test_every_pool_index_of_a_real_class_is_explained(editor):
    doc = await editor.peek(shop("Shop$Point"))
    entries = re.findall(r"^ +(#\d+) = (\w+)", doc.text, re.MULTILINE)
    hovers = [await doc.hover(at=f" $0{index} = {kind}") for index, kind in entries]
    assert all(
        f"**{kind}** `{index}`" in h for (index, kind), h in zip(entries, hovers, strict=True)
    )
    assert any(
        "**A record's** `toString`, for `demo.Shop$Point`, over `x`, `y`." in h for h in hovers
    )


async def test_a_signature_polymorphic_call_finds_its_one_declaration(editor, tmp_path):
    a = Class()
    call = "invokevirtual java/lang/invoke/MethodHandle.invokeExact:(I)V"
    a.method("m", "(Ljava/lang/invoke/MethodHandle;)V", "aload_0", "iconst_0", call, "return")
    hover = await (await editor.peek(written(tmp_path, a))).hover(at="MethodHandle.$0invokeExact")
    assert "native Object java.lang.invoke.MethodHandle.invokeExact(Object[])" in hover
    assert "Signature polymorphic" in hover


@pytest.mark.parametrize(
    ("version", "minor", "expected"),
    [
        (45, 3, "**Java 1.0 and 1.1**"),
        (69, 65535, "**Java 25**. It uses preview features"),
        (80, 0, "**Java 36**. That is newer than this tool knows"),
        (3, 0, "older than any Java"),
    ],
)
async def test_versions(editor, tmp_path, version, minor, expected):
    doc = await editor.peek(written(tmp_path, Class(version=version, minor=minor)))
    assert expected in await doc.hover(at="$0major version")


async def test_faults_are_explained_too(editor, tmp_path):
    a = Class(version=49)
    a.method("m", "()V", "ldc_w #999", "goto 1", "return")
    a.method("n", "()V", "invokestatic Gone.f:()V", "fconst_1", "ineg", "return")
    a.attribute("NestHost", a.cls("B")).attribute("Mine", u1(1))
    doc = await editor.peek(written(tmp_path, a))
    assert "`#999` is outside the pool" in await doc.hover(at="#$0999")
    assert "Offset 1 is not the start of an instruction" in await doc.hover(at="goto $01")
    assert "`Gone` is not found on the classpath" in await doc.hover(at="// Method Gone.$0f")
    assert "ignores it here: the class has version 49" in await doc.hover(at="$0NestHost:")
    assert "`Mine` is no standard **attribute**" in await doc.hover(at="$0Mine:")
    assert "after   stack:  float" in await doc.hover(at="$0fconst_1")
    assert "Verification fails here" in await doc.hover(at="$0ineg")
    assert "The verifier does not get here" in await doc.hover(at="5: $0return")


async def test_frames_of_a_class_with_no_stack_map(editor):
    source = 'class Old { Object m(int n) { try { return n > 0 ? "a" : null; } finally { n++; } } }'
    doc = await editor.peek(compiled(source, "-source", "1.3", "-target", "1.1", compiler="ecj"))
    assert "StackMapTable" not in doc.text
    assert "before  stack:  java.lang.String\n" in await doc.hover(at="$0areturn")


@pytest.mark.parametrize(
    ("bootstrap", "arguments", "expected"),
    [
        (
            "java/lang/runtime/SwitchBootstraps.typeSwitch",
            lambda a: [a.cls("java/lang/String"), a.integer(7)],
            "among `java.lang.String`, `7`. Null gives -1, and no match gives 2.",
        ),
        (
            "java/lang/invoke/StringConcatFactory.makeConcatWithConstants",
            lambda a: [a.string('\1"\2'), a.string("\1")],
            'arg0 + "\\"" + "\\u0001"',
        ),
        ("own/Linker.link", lambda a: [a.long(1)], "Linked by `own.Linker.link`, given `1L`."),
        ("java/lang/invoke/LambdaMetafactory.metafactory", lambda a: [], "Linked by `java.lang."),
    ],
)
async def test_other_call_sites(editor, tmp_path, bootstrap, arguments, expected):
    a = Class()
    handle = a.method_handle("invokeStatic", a.methodref(*bootstrap.split("."), "()V"))
    site = a.invoke_dynamic("site", "(I)I", a.bootstrap(handle, *arguments(a)))
    doc = await editor.peek(written(tmp_path, a))
    assert expected in await doc.hover(at=f"$0#{site} = InvokeDynamic")


async def test_dynamic_constants_that_lead_to_themselves(editor, tmp_path):
    a = Class()
    row = a.bootstrap()
    constant = a.dynamic("c", "Ljava/lang/Object;", row)
    a.bootstrap_methods[row][1].append(constant)
    doc = await editor.peek(written(tmp_path, a))
    assert f"└ #{constant} = Dynamic Object c" in await doc.hover(at=f"$0#{constant} = Dynamic")


HOSTILE = [
    "[x](command:evil) <img src=x> ![i](http://h/i) **b** www.h.org",
    "a` [x](command:evil) `` [y](command:evil) `",
    "```\n[x](command:evil)\n```",
    "\x1b[31m \u202e \ud800 \r\n# title",
]


@pytest.mark.parametrize("text", HOSTILE)
async def test_text_from_a_class_stays_text(editor, tmp_path, text):
    a = Class(extends=text)
    a.string(text)
    a.field(text, f"L{text};").attribute("Signature", a.utf8(f"<{text}"))
    a.method(text, "()V", f"invokedynamic #{a.invoke_dynamic(text, '()V')}", "return")
    a.attribute("InnerClasses", [(a.cls(text), a.cls(text), a.utf8(text), 0)]).attribute(text)
    doc = await editor.peek(written(tmp_path, a))
    hovers = set()
    for line, content in enumerate(doc.lines):
        for column in range(0, len(content), 5):
            hovers.add(await doc.hover_at(line, column) or "")
    html = MarkdownIt().render("\n\n".join(hovers))
    prose = re.sub(r"<code.*?</code>", "", html, flags=re.DOTALL)
    assert len(hovers) > 20
    assert all(
        url.startswith("https://docs.oracle.com/") for url in re.findall('href="(.*?)"', html)
    )
    assert not re.search(r"evil|<img|<h1|www\.h", prose)
    assert not re.search("[\x1b\r\u202e\ud800\ufffd]", html)


async def test_a_class_of_the_jdk_is_its_own(editor):
    doc = await editor.peek(jdk_class("java/util/Optional"))
    assert "Found in this class file." in await doc.hover(at="this_class: #$0")


async def test_hover_says_which_copy_shadows_another(tmp_path):
    for name in ("new.jar", "old.jar"):
        with zipfile.ZipFile(tmp_path / name, "w") as jar:
            jar.writestr("B.class", bytes(Class("B")))
    settings = {"classpath": ["new.jar", "old.jar"], "index": False}
    new, old = tmp_path / "new.jar", tmp_path / "old.jar"
    async with started_editor(tmp_path, settings=settings) as editor:
        doc = await editor.open(written(tmp_path / "out", Class("A", "B")))
        assert f"Found in `{new}`, which shadows the copy in `{old}`." in await doc.hover(
            at="extends $0B"
        )
        shadowed = await editor.open(uri_of(tmp_path / "old.jar", "B.class"))
        assert f"`{new}` shadows it" in await shadowed.hover(at="class $0B")
