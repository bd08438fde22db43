"""From a source line to its bytecode, and back."""

import os
import shutil
import subprocess
import zipfile

import pytest
import pytest_asyncio
from lsprotocol import types

from classfile.sources.text import SourceText
from tests.server.samples import SHOP, shop, written
from tests.support.builder import Class
from tests.support.editor import as_location, jdk_class, started_editor, uri_of
from tests.support.java import JDK

pytestmark = pytest.mark.asyncio(loop_scope="module")


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workspace")
    for module in ("app", "other"):  # The same names twice: the nearer must be taken.
        write(folder / module / "src/main/java/demo/Shop.java", SHOP)
        shutil.copytree(
            shop().parent, folder / module / "target/classes/demo", copy_function=shutil.copy
        )
    return folder


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def project(workspace):
    async with started_editor(workspace, encoding="utf-8", settings={"index": False}) as editor:
        yield editor


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="")
    return path


async def bytecode(editor, source, at):
    """The class's name, the declaration above the place, the place's line, and the message."""
    answer = await (await editor.peek(source)).ask("classfile/bytecodeLocation", at)
    if answer["location"] is None:
        return answer["message"]
    location = as_location(answer["location"])
    above = (await editor.peek(location.uri)).lines[: location.range.start.line + 1]
    member = next(
        (line for line in reversed(above) if line[:2] == "  " and line[2] not in " #"), ""
    )
    name = member.partition("(")[0].split()[-1].rstrip(";") if "{" in above else ""
    place = " ".join(above[-1].partition("#")[0].split())
    return location.uri.rpartition("/")[2], name, place, answer["message"]


async def source(editor, target, at):
    """The source's URI, its line from the place on, and the message."""
    answer = await (await editor.peek(target)).ask("classfile/sourceLocation", at)
    if answer["location"] is None:
        return answer["message"]
    location = as_location(answer["location"])
    text = await editor.peek(location.uri)
    return location.uri, text.split(location.range.start)[1], answer["message"]


@pytest.mark.parametrize(
    ("at", "file", "member", "line"),
    [
        ("$0total += value", "Shop.class", "sum", "24: iload_2"),
        ("$0int sum(", "Shop.class", "sum", "0: iconst_0"),
        ("return total;\n $0}", "Shop.class", "sum", "35: iload_2"),
        ("$0both(a ->", "Shop.class", "functions", "12: aload_1"),
        ("a -> $0prefix", "Shop.class", "lambda$functions$0", "0: aload_0"),
        ("b -> b.$0trim", "Shop.class", "lambda$functions$1", "0: aload_0"),
        ("b.trim())$0;", "Shop.class", "functions", "12: aload_1"),
        ("$0Runnable r = new", "Shop.class", "functions", "26: new"),
        ("$0count++", "Shop$1.class", "run", "0: aload_0"),
        ("$0class Local", "Shop$1Local.class", "demo.Shop$1Local", "0: aload_0"),
        ("$0long id", "Shop$Member.class", "id", "long id;"),
        ("$0int count", "Shop.class", "count", "int count;"),
        ("$0native void", "Shop.class", "outside", "native void outside();"),
        ("$0void inherited", "Base.class", "inherited", "0: return"),
        ("$0static final int TWO", "Base.class", "TWO", "static final int TWO;"),
        ("$0return 1;", "Base.class", "small", "0: iconst_1"),
        ("$0return hashCode", "Base.class", "large", "0: aload_0"),
    ],
)
async def test_show_bytecode(project, workspace, at, file, member, line):
    java = workspace / "app/src/main/java/demo/Shop.java"
    assert await bytecode(project, java.as_uri(), at) == (file, member, line, None)


async def test_each_module_keeps_to_its_own_files(project, workspace):
    for module in ("app", "other"):
        java = workspace / module / "src/main/java/demo/Shop.java"
        compiled = workspace / module / "target/classes/demo/Shop.class"
        answer = await (await project.peek(java)).ask("classfile/bytecodeLocation", "$0count = ")
        assert answer["location"]["uri"] == uri_of(compiled)
        assert (await source(project, compiled, "$014: iadd"))[0] == java.as_uri()


@pytest.mark.parametrize(
    ("name", "view", "at", "expected"),
    [
        ("Shop", None, "27: $0iadd", "total += value;"),
        ("Shop", None, "line 33: $044", 'return "😀é".concat(é𠀀(count));'),
        ("Shop", None, "$0default: 41", "switch (key) {"),
        ("Shop", None, "int $0sum(", "sum(int[] values) {"),
        ("Shop", None, "int $0count;", "count;"),
        ("Shop", None, "void $0outside", "outside();"),
        ("Shop", "bytes", "$0iaload", "for (int value : values) {"),
        ("Shop$1", None, "$0iadd", "count++;"),
        ("Shop$Member", None, "$0this_class", "Member {"),
        ("Base", None, "void $0inherited", "inherited() {}"),
    ],
)
async def test_go_to_source(project, workspace, name, view, at, expected):
    compiled = uri_of(workspace / f"app/target/classes/demo/{name}.class", view=view)
    java = workspace / "app/src/main/java/demo/Shop.java"
    assert await source(project, compiled, at) == (java.as_uri(), expected, None)


async def test_declaration_is_the_source(project, workspace):
    doc = await project.peek(workspace / "app/target/classes/demo/Shop.class")
    found = await doc.ask(types.TEXT_DOCUMENT_DECLARATION, "27: $0iadd")
    assert (await project.line_at(found)).strip() == "total += value;"


def with_lines(name, source_file, *lines):
    a = Class(name)
    a.method("m", "()V", *(f".line {line}\nnop" for line in lines), "return")
    return a.attribute("SourceFile", a.utf8(source_file))


async def test_a_missing_class_and_an_older_one_are_told(project, workspace):
    java = write(workspace / "late/src/late/A.java", "package late;\nclass A {\n int x; }\n")
    assert (await bytecode(project, java, "$0int")).startswith(
        "No class compiled from A.java was found."
    )
    compiled = written(workspace / "late/out", with_lines("late/A", "A.java", 3))
    os.utime(compiled, (1e9, 1e9))
    older = "A.class is older than A.java, so the lines may differ. Rebuild it."
    assert await bytecode(project, java, "$0int") == ("A.class", "m", "0: nop", older)
    assert await source(project, compiled, "$0nop") == (java.as_uri(), "int x; }", older)


async def test_the_jdks_sources_and_back(project):
    uri, text, message = await source(project, jdk_class("java/util/Optional"), "$0athrow")
    assert uri == uri_of(JDK / "lib/src.zip", "java.base/java/util/Optional.java")
    assert (text, message) == ('throw new NoSuchElementException("No value present");', None)
    assert await bytecode(project, uri, "$0throw new NoSuch") == (
        "Optional.class",
        "get",
        "7: new",
        None,
    )


@pytest.mark.parametrize("folders", [("", ""), ("1a2b/", "3c4d/")], ids=["Maven", "Gradle"])
async def test_a_sources_jar_and_back(project, tmp_path, folders):
    jar, sources = (
        tmp_path / f"{folders[0]}shop-1.jar",
        tmp_path / f"{folders[1]}shop-1-sources.jar",
    )
    for path, name, data in (
        (jar, "Shop.class", shop().read_bytes()),
        (sources, "Shop.java", SHOP),
    ):
        path.parent.mkdir(exist_ok=True)
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(f"demo/{name}", data)
    java = uri_of(sources, "demo/Shop.java")
    found = await source(project, uri_of(jar, "demo/Shop.class"), "27: $0iadd")
    assert found == (java, "total += value;", None)
    assert await bytecode(project, java, "$0total +=") == ("Shop.class", "sum", "24: iload_2", None)


SMAP = """SMAP
Main.kt
Kotlin
*S Kotlin
*F
+ 1 Main.kt
kt/app/MainKt
+ 2 Tools.kt
kt/lib/ToolsKt
*L
1#1,5:1
3#2:6
*S KotlinDebug
*F
+ 1 Main.kt
kt/app/MainKt
*L
4#1:6
*E
"""


async def test_kotlins_inlined_code_leads_to_its_own_file(project, workspace):
    main = write(workspace / "kt/src/Main.kt", "package kt.app\n\nfun main() {\n  twice()\n}\n")
    tools = write(
        workspace / "kt/src/Tools.kt", "package kt.`lib`\ninline fun twice() {\n  work()\n}"
    )
    write(workspace / "kt/Tools.kt", "package kt.decoy\n\nnot this one")
    built = with_lines("kt/app/MainKt", "Main.kt", 4, 6).attribute(
        "SourceDebugExtension", SMAP.encode()
    )
    compiled = written(workspace / "kt/build/classes/kotlin/main", built)
    assert await source(project, compiled, "0: $0nop") == (main.as_uri(), "twice()", None)
    assert await source(project, compiled, "1: $0nop") == (tools.as_uri(), "work()", None)
    assert await bytecode(project, main, "$0twice") == ("MainKt.class", "m", "0: nop", None)
    assert "that is line 3 of `Tools.kt`" in await (await project.peek(compiled)).hover("line $06")
    tools.unlink()
    uri, text, message = await source(project, compiled, "1: $0nop")
    assert (uri, text) == (main.as_uri(), "twice()")
    assert message.startswith("This is the call that was inlined. The source Tools.kt was not")


async def test_scalas_chained_packages_and_objects(project, workspace):
    text = "package sc\npackage deep\n\nobject Runner {\n  def m() = go()\n}\n"
    scala = write(workspace / "sc/src/main/scala/Many.scala", text)
    compiled = written(
        workspace / "sc/target/scala-2.13/classes", with_lines("sc/deep/Runner$", "Many.scala", 5)
    )
    assert await bytecode(project, scala, "$0def") == ("Runner$.class", "m", "0: nop", None)
    assert await source(project, compiled, "$0nop") == (scala.as_uri(), "def m() = go()", None)


async def test_a_groovy_closure(project, workspace):
    text = "package gr\nclass G {\n  def m() {\n    [1].each { println it }\n  }\n}\n"
    groovy = write(workspace / "gr/src/G.groovy", text)
    options = {**os.environ, "JAVA_HOME": str(JDK), "JAVA_OPTS": "-XX:TieredStopAtLevel=1"}
    subprocess.run(["groovyc", "-d", workspace / "gr/out", groovy], check=True, env=options)
    assert (await bytecode(project, groovy, "$0[1]"))[:2] == ("G.class", "m")
    assert (await bytecode(project, groovy, "$0println"))[:2] == ("G$_m_closure1.class", "doCall")


@pytest.mark.parametrize("name", ["../../Secret.java", "{outside}/Secret.java", "Link.java"])
async def test_a_source_file_never_leads_outside_the_roots(project, workspace, tmp_path, name):
    secret = write(workspace.parent / "Secret.java", "class Secret {}")
    (tmp_path / "out").mkdir()
    (tmp_path / "out/Link.java").symlink_to(secret)
    shutil.copy(secret, tmp_path)
    compiled = written(tmp_path / "out", with_lines("A", name.format(outside=workspace.parent), 1))
    assert " was not found in " in await source(project, compiled, "$0nop")


async def test_the_source_path_setting(project, tmp_path):
    compiled = written(tmp_path / "out", with_lines("far/Far", "Far.java", 2))
    java = write(tmp_path / "src/Far.java", "package far;\nclass Far {}")
    assert "classfile.sourcePath" in await source(project, compiled, "$0nop")
    project.configure(index=False, sourcePath=[str(tmp_path / "src")])
    assert (await source(project, compiled, "$0nop"))[:2] == (java.as_uri(), "class Far {}")


@pytest.mark.parametrize(
    ("text", "packages"),
    [
        ('/* package no; */ @A("package no") package a . b; // package no', ["a/b"]),
        ("class A {}", [""]),
        ('@file:JvmPackageName("x.y")\npackage a', ["x/y"]),
        ("package a\npackage object b {}", ["a", "a/b"]),
    ],
)
async def test_the_packages_of_a_source(text, packages):
    assert SourceText("A.scala", text.encode()).packages() == packages
