import os

from classfile.checks.verifier import effects
from classfile.format import reader


def test_the_tests_run_the_form_that_they_were_meant_to():
    """`make test` runs them twice: on the source, and on the compiled wheel."""
    compiled = os.environ.get("CLASSFILE_EXPECT_COMPILED") == "1"
    assert [module.__file__.endswith(".py") for module in (reader, effects)] == [not compiled] * 2
