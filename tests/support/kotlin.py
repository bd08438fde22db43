"""Kotlin's compiler and libraries, which `make editors` installs."""

from tools.install_editors import KOTLIN

KOTLIN_LIB = KOTLIN / "lib"
KOTLIN_STDLIB = KOTLIN_LIB / "kotlin-stdlib.jar"
KOTLIN_COROUTINES = KOTLIN_LIB / "kotlinx-coroutines-core-jvm.jar"
