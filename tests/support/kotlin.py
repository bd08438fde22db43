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
