import importlib
import os
import pkgutil

import classfile
from classfile.checks.verifier import effects
from classfile.format import reader


def test_the_tests_run_the_form_that_they_were_meant_to():
    """`make test` runs the library's tests on the compiled wheel."""
    compiled = os.environ.get("CLASSFILE_EXPECT_COMPILED") == "1"
    assert [module.__file__.endswith(".py") for module in (reader, effects)] == [not compiled] * 2


def test_every_module_of_the_library_imports():
    names = [module.name for module in pkgutil.walk_packages(classfile.__path__, "classfile.")]
    assert [importlib.import_module(name).__name__ for name in names] == names
