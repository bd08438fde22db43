import pytest

from classfile.classpath.targets import classpath_for
from classfile.traces.explanation import explain_traces
from classfile.traces.parsing import parse_traces
from classfile.traces.program import Program
from tests.support.failing import make_failing
from tests.support.java import JDK


@pytest.fixture(scope="session")
def failing(tmp_path_factory):
    return make_failing(tmp_path_factory.mktemp("failing"))


@pytest.fixture(scope="session")
def explain(failing):
    """The rows for a text, on the jars that the program ran with or on others of its folder."""
    programs = {}

    def explain(text, jars=("app.jar", "lib/lib-1.jar"), source_set=None):
        if (jars, source_set) not in programs:
            classpath = classpath_for([], [str(failing.folder / jar) for jar in jars], str(JDK))
            programs[jars, source_set] = Program(classpath, source_set, str(failing.folder))
        explained = explain_traces(parse_traces(text), [programs[jars, source_set]])
        return [
            row._replace(text=row.text.replace("lib\\", "lib/"))
            for rows in explained
            for row in rows
        ]

    return explain
