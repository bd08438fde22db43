"""docs/python.md is the whole public interface, and its examples run."""

import doctest
import subprocess
import sys

import classfile
from tests.support.archives import write_jar
from tests.support.java import ROOT, compiled

PAGE = (ROOT / "docs/python.md").read_text(encoding="utf-8")


def test_the_examples_run(tmp_path, monkeypatch):
    source = PAGE.split("```java\n")[1].split("```")[0]
    for jar, text in (("app.jar", source), ("new.jar", source.replace("hello", "goodbye"))):
        write_jar(tmp_path / jar, {"a/B.class": compiled(text, "--release", "17").read_bytes()})
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(PAGE, {}, "python.md", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 15) == (0, True)


def test_only_what_the_page_shows_is_exported_and_each_has_a_docstring():
    for name in classfile.__all__:
        assert f"classfile.{name}" in PAGE or f"`{name}`" in PAGE, name
        assert getattr(classfile, name).__doc__, name
    assert not hasattr(classfile, "read_class")


def test_importing_the_package_loads_none_of_the_library():
    code = "import classfile, sys; print(*sorted(m for m in sys.modules if 'classfile.' in m))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout == "classfile.version\n"
