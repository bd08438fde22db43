import os
import random
from pathlib import Path

import pytest

from classfile.classpath.argument_file import split_arguments
from classfile.classpath.syntax import parse_classpath, read_classpath
from classfile.classpath.targets import classpath_for
from tests.support.archives import write_jar
from tests.support.jar_programs import java
from tests.support.java import compile_java

ECHO = """
public class Echo {
    public static void main(String[] words) {
        var hex = java.util.HexFormat.of();
        for (String word : words) System.out.println(hex.formatHex(word.getBytes()));
    }
}"""


@pytest.fixture(autouse=True)
def jars(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ["a.jar", "b.jar", "my lib/c.jar", "lib/new.jar", "mods/m.jar", "x#y.jar"]:
        write_jar(tmp_path / name, {})


def named(text):
    Path("args").write_text(text.replace(";", os.pathsep))
    return [Path(entry.path).name for entry in parse_classpath(["@args"])]


def test_words_are_split_as_the_launcher_splits_them():
    chance = random.Random(1)
    pieces = ["a", "n", "t", " ", "\t", "\n", '"', '"', "'", "\\", "\\\n", " # c\n", '"#"x']
    lines = ["".join(chance.choices(pieces, k=12)) for _ in range(400)]
    text = "".join(f"{line}x\n" for line in lines if "#" not in line.replace(" # c", ""))
    Path("args").write_bytes(f'Echo "a#b" {text}'.encode())
    done = java("-cp", compile_java(ECHO, "--release", "17"), "@args")
    words = [bytes.fromhex(line).decode() for line in done.stdout.splitlines()]
    assert len(words) > 200
    assert split_arguments(f'"a#b" {text}') == words


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-Xmx1g -cp a.jar;b.jar -Dx=y app.Main gone.jar", "a.jar b.jar"),
        ("-cp a.jar\napp.Main\nb.jar", "a.jar"),
        ("--class-path=a.jar # the first\n--add-opens a/b=c --class-path b.jar", "b.jar"),
        ('-classpath\n"a.jar;\\\n    my lib/c.jar;\\\r\n  gone.jar"', "a.jar c.jar gone.jar"),
        ("-cp a.jar;'my lib'/c.jar", "a.jar c.jar"),
        ("-cp b.jar -jar a.jar -cp b.jar", "a.jar"),
        ("-Djava.class.path=a.jar", "a.jar"),
        ('"a.jar;\\\n b.jar" # as in java -cp @args', "a.jar b.jar"),
        ("a.jar b.jar", "a.jar b.jar"),
    ],
)
def test_a_file_for_java(text, expected):
    assert named(text) == expected.split()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-cp\na.jar\nb.jar\n", "a.jar b.jar"),
        ("-cp\ngone.jar\nlost.jar\n", "gone.jar lost.jar"),
        ("-cp my lib/c.jar;a.jar", "c.jar a.jar"),
        ('-cp "lib\\new.jar"', "new.jar"),
        ("x#y.jar\nmy lib/gone.jar", "x#y.jar gone.jar"),
    ],
)
def test_a_list_that_java_would_misread(text, expected):
    assert named(text) == expected.split()


def test_a_file_may_give_the_module_path_and_exports():
    Path("args").write_text("-p mods --add-exports java.base/sun.nio.ch=ALL-UNNAMED -m m/a.Main")
    setting = classpath_for([], ["@args"], None).setting
    assert [module.name for module in setting.module_path] == ["m.jar"]
    assert setting.add_exports == ("java.base/sun.nio.ch=ALL-UNNAMED",)
    assert setting.empty_files == ()


@pytest.mark.parametrize("text", ["", "\ufeff\r\n", "# none\n", "-cp", "-Xmx1g"])
def test_a_file_that_names_nothing_is_told(text):
    Path("args").write_text(text, encoding="utf-8")
    stated = read_classpath(["@args"])
    assert (stated.entries, [file.name for file in stated.empty_files]) == ((), ["args"])
    assert classpath_for([], ["@args"], None).problems() == [
        f"{Path.cwd() / 'args'}: this argument file names no entry"
    ]
