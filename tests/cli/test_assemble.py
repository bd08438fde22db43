import subprocess
import zipfile

import pytest

from tests.support.archives import write_jar, zipped
from tests.support.cli import COMMAND, classfile, environment
from tests.support.hotspot import judge
from tests.support.java import JDK, compiled

HELLO = """\
.class public demo/Hello
.method public static main:([Ljava/lang/String;)V
    getstatic java/lang/System.out:Ljava/io/PrintStream;
    invokestatic demo/Words.greeting:()Ljava/lang/String;
    invokevirtual java/io/PrintStream.print:(Ljava/lang/String;)V
    return
"""
WORDS = """\
.class demo/Words
.method static greeting:()Ljava/lang/String;
    ldc "hello"
    areturn
"""
SOURCE = "package p; public class A { static int twice(int number) { return number * 2; } }"


@pytest.fixture
def data():
    return compiled(SOURCE, "--release", "17").read_bytes()


@pytest.fixture
def edited(tmp_path, data):
    """The text of p.A, with an addition in place of its multiplication."""
    (tmp_path / "A.class").write_bytes(data)
    text = classfile("show", "--assembly", tmp_path / "A.class").stdout
    (tmp_path / "A.bytecode").write_text(text.replace("imul", "iadd"))
    return tmp_path / "A.bytecode"


def with_iadd(data):
    iconst_2, imul, iadd = 0x05, 0x68, 0x60
    return data.replace(bytes([iconst_2, imul]), bytes([iconst_2, iadd]))


def test_texts_see_each_other_and_become_a_program(tmp_path):
    (tmp_path / "texts").mkdir()
    (tmp_path / "texts" / "Hello.bytecode").write_text(HELLO, encoding="utf-16")
    words = ["assemble", "texts", "-", "-d", "out"]
    options = {"cwd": tmp_path, "capture_output": True, "text": True, "check": True}
    done = subprocess.run([*COMMAND, *words], input=WORDS, env=environment(), **options)
    assert (done.stdout, done.stderr) == ("", "")
    java = [JDK / "bin" / "java", "-XX:TieredStopAtLevel=1", "-cp", "out", "demo.Hello"]
    assert subprocess.run(java, **options).stdout == "hello"


def test_every_error_has_its_line_and_column_and_nothing_is_written(tmp_path):
    text = WORDS + HELLO.replace("getstatic", "getstatik").replace("return", "goto Nowhere")
    (tmp_path / "a.bytecode").write_text(text)
    done = classfile("assemble", "a.bytecode", "-d", "out", "--force", cwd=tmp_path)
    places = [line.partition(" error: ")[0] for line in done.stderr.splitlines()[:-1]]
    assert (done.returncode, places) == (1, ["a.bytecode:7:5:", "a.bytecode:10:10:"])
    assert not (tmp_path / "out").exists()


def test_a_new_error_needs_force(tmp_path, edited, data):
    edited.write_text(edited.read_text().replace("iadd", "fadd"))
    words = ["assemble", edited, "--into", tmp_path / "A.class", "--in-place"]
    done = classfile(*words)
    assert done.returncode == 1
    assert "[verify/bad-operand]" in done.stderr
    assert "--force" in done.stderr
    assert (tmp_path / "A.class").read_bytes() == data
    assert classfile(*words, "--force").returncode == 0
    assert judge(tmp_path / "A.class").error == "VerifyError"


def test_a_renamed_class_needs_a_file_of_its_own(tmp_path, edited):
    edited.write_text(edited.read_text().replace("p/A", "p/B"))
    words = ["assemble", edited, "--into", tmp_path / "A.class"]
    assert "[assembly/renamed]" in classfile(*words, "--in-place").stderr
    assert classfile(*words, "-o", tmp_path / "B.class").stderr == ""
    assert judge(tmp_path / "B.class", name="p/B").error is None


def test_the_class_is_found_by_name_in_a_nested_jar_and_a_new_one_is_added(tmp_path, edited, data):
    entries = {"BOOT-INF/classes/x.txt": b"", "BOOT-INF/lib/a.jar": zipped({"p/A.class": data})}
    jar = write_jar(tmp_path / "app.jar", entries, method=zipfile.ZIP_STORED)
    before = jar.read_bytes()
    (tmp_path / "Words.bytecode").write_text(WORDS)
    words = ["assemble", edited, "Words.bytecode", "--into", "app.jar", "-o", "out.jar"]
    done = classfile(*words, cwd=tmp_path)
    assert (done.stdout, done.stderr) == ("Added demo.Words, which app.jar lacked.\n", "")
    assert jar.read_bytes() == before
    with zipfile.ZipFile(tmp_path / "out.jar") as out:
        assert out.namelist() == [*entries, "BOOT-INF/classes/demo/Words.class"]
        assert zipfile.ZipFile(out.open("BOOT-INF/lib/a.jar")).read("p/A.class") == with_iadd(data)


def test_of_several_copies_one_must_be_named(tmp_path, edited, data):
    versioned = "META-INF/versions/17/p/A.class"
    jar = write_jar(tmp_path / "a.jar", {"p/A.class": data, versioned: data})
    done = classfile("assemble", edited, "--into", "a.jar", "--in-place", cwd=tmp_path)
    assert done.returncode == 2
    assert f"name one of a.jar!/p/A.class, a.jar!/{versioned}" in done.stderr
    assert classfile("assemble", edited, "--into", f"{jar}!/{versioned}", "--in-place").stderr == ""
    with zipfile.ZipFile(jar) as out:
        assert (out.read("p/A.class"), out.read(versioned)) == (data, with_iadd(data))


def test_a_signed_jar_needs_consent(tmp_path, edited, data):
    jar = write_jar(tmp_path / "a.jar", {"META-INF/K.SF": b"", "p/A.class": data})
    words = ["assemble", edited, "--into", jar, "--in-place"]
    done = classfile(*words)
    assert (done.returncode, "--unsign" in done.stderr) == (2, True)
    done = classfile(*words, "--unsign")
    assert (done.returncode, done.stderr) == (
        0,
        f"classfile: {jar}: it has no signature any more\n",
    )


def test_a_dependency_is_not_written_and_a_copy_is_offered(tmp_path, edited, data):
    jar = write_jar(tmp_path / ".m2" / "repository" / "a.jar", {"p/A.class": data})
    done = classfile("assemble", edited, "--into", jar, "--in-place", "--force")
    assert (done.returncode, "use -o" in done.stderr) == (2, True)
    assert classfile("assemble", edited, "--into", jar, "-o", tmp_path / "B.class").stderr == ""
    assert (tmp_path / "B.class").read_bytes() == with_iadd(data)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["w.bytecode", "--into", "A.class"], "--into needs -o OUT or --in-place"),
        (["w.bytecode", "-d", "out", "--in-place"], "go with --into"),
        (["none.bytecode", "-d", "out"], "none.bytecode: no such file"),
        (["w.bytecode", "w.bytecode", "-d", "out"], "demo.Words is also declared at w.bytecode:1"),
        (["w.bytecode", "--into", "none.jar", "--in-place"], "none.jar: no such file"),
        (["w.bytecode", "-d", "w.bytecode"], "cannot be written"),
    ],
)
def test_a_wrong_call(tmp_path, words, cause):
    (tmp_path / "w.bytecode").write_text(WORDS)
    done = classfile("assemble", *words, cwd=tmp_path)
    assert (done.returncode, cause in done.stderr) == (2, True), done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["w.bytecode"]
