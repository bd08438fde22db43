"""Compiles the library's hot modules with mypyc when a wheel is built.

Without a C compiler, and in an editable install, the same source runs as pure Python.
CLASSFILE_COMPILE=0 asks for that; CLASSFILE_COMPILE=1 makes a failure to compile an error.
"""

import os
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

HOT = [
    "format/*.py",
    "listing/**/*.py",
    "checks/**/*.py",
    "assembly/*.py",
    "assembly/frames/*.py",
    "assembly/parsing/*.py",
    "assembly/printing/*.py",
    "classpath/hierarchy.py",
    "classpath/lineage.py",
    "classpath/resolution.py",
    "classpath/summary.py",
]
# The reader takes these modules' annotations apart at run time, and mypyc would drop them.
NEVER = {"format/structures.py", "format/annotations.py"}
UNITS = 16
CHOICE = os.environ.get("CLASSFILE_COMPILE")


def hot_modules() -> list[str]:
    library = Path("parser", "classfile")
    paths = {path for pattern in HOT for path in library.glob(pattern)}
    return sorted(
        str(path)
        for path in paths
        if path.name != "__init__.py" and path.relative_to(library).as_posix() not in NEVER
    )


def has_compiler() -> bool:
    from distutils.ccompiler import new_compiler  # setuptools provides it.
    from distutils.sysconfig import customize_compiler

    compiler = new_compiler()
    customize_compiler(compiler)
    with tempfile.TemporaryDirectory() as folder:
        probe = Path(folder, "probe.c")
        probe.write_text("#include <Python.h>\n")
        try:
            compiler.compile([str(probe)], folder, include_dirs=[sysconfig.get_path("include")])
        except (BaseError, CCompilerError, OSError):
            return False
    return True


def extensions() -> list[Extension]:
    if "bdist_wheel" not in sys.argv or CHOICE == "0":
        return []
    if CHOICE != "1" and (sys.implementation.name != "cpython" or not has_compiler()):
        print("classfile-lsp: no C compiler or Python headers; building the slower pure form")
        return []
    from mypyc.build import mypycify

    options = ["--cache-dir=build/mypyc-cache", *hot_modules()]
    try:
        return mypycify(
            options, opt_level="2", debug_level="0", multi_file=True, group_name="classfile"
        )
    except SystemExit:
        if CHOICE == "1":
            raise
        print("classfile-lsp: mypyc failed; building the slower pure form")
        return []


def joined(sources: list[str]) -> list[str]:
    """The modules' C files in a few units, since each unit reads the same very long header."""
    modules = [source for source in sources if "___" in source and "__native_" in source]
    units = []
    for number in range(min(UNITS, len(modules))):
        unit = Path(modules[0]).with_name(f"unit_{number}.c")
        unit.write_text(
            "".join(f'#include "{Path(each).name}"\n' for each in modules[number::UNITS])
        )
        units.append(str(unit))
    return [source for source in sources if source not in modules] + units


class BuildOnAllCores(build_ext):
    """setuptools compiles the files of one extension one after another."""

    def build_extensions(self) -> None:
        compile_files = self.compiler.compile

        def compile_each(sources: list[str], **options: Any) -> list[str]:
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                done = pool.map(lambda unit: compile_files([unit], **options), joined(sources))
                return [path for objects in done for path in objects]

        if self.compiler.compiler_type == "unix":
            self.compiler.compile = compile_each
        super().build_extensions()


setup(ext_modules=extensions(), cmdclass={"build_ext": BuildOnAllCores})
