"""Kotlin's compiler and libraries, which `make editors` installs."""

from pathlib import Path

from tests.support.java import compile_with
from tools.install_editors import EDITORS, KOTLIN

KOTLIN_LIB = KOTLIN / "lib"
KOTLIN_STDLIB = KOTLIN_LIB / "kotlin-stdlib.jar"
KOTLIN_COROUTINES = KOTLIN_LIB / "kotlinx-coroutines-core-jvm.jar"


def kotlin_sample():
    """The folder of the classes of Sample.kt. kotlinc is so slow that all tests share one run."""
    command = [
        *("java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xshare:auto"),
        f"-Dinstalled={EDITORS['kotlin'].packages[0]}",  # Another version is another output.
        *("-cp", str(KOTLIN_LIB.resolve() / "kotlin-compiler.jar")),
        "org.jetbrains.kotlin.cli.jvm.K2JVMCompiler",
        *("-no-reflect", "-module-name", "shop", "-nowarn"),
    ]
    text = Path(__file__).with_name("Sample.kt").read_text(encoding="utf-8")
    return compile_with(command, {"Sample.kt": text})


def with_metadata(built, data, texts=(), *, kind=1, version=(2, 4, 0)):
    """Give a class of the builder a kotlin.Metadata whose d1 encodes `data`, if that is bytes."""

    def numbers(values):
        return b"[", [(b"I", built.integer(value)) for value in values]

    def strings(values):
        return b"[", [(b"s", built.utf8(value)) for value in values]

    d1 = "\0" + data.decode("latin-1") if isinstance(data, bytes) else data
    elements = {
        "mv": numbers(version),
        "k": (b"I", built.integer(kind)),
        "d1": strings([d1]),
        "d2": strings(texts),
    }
    pairs = [(built.utf8(name), value) for name, value in elements.items()]
    built.attribute("RuntimeVisibleAnnotations", [(built.utf8("Lkotlin/Metadata;"), pairs)])
    return built
