import os

import pytest

from classfile.builds.inputs import Inputs
from classfile.builds.maven.reactor import read_maven
from classfile.classpath.jdk import find_jdk
from tests.support.builds import needs, publish
from tools.compare_maven.writing import pom, write


class Home:
    """A user's home with the default repository, and a project in it."""

    def __init__(self, path):
        self.path = path
        self.repository = path / ".m2/repository"
        self.project = path / "project"

    def publish(self, name, *dependencies, **content):
        return publish(self.repository, name, dependencies=needs(*dependencies), **content)

    def declare(self, *dependencies, **content):
        text = pom("my:app:1", dependencies=needs(*dependencies), **content)
        return write(self.project / "pom.xml", text)

    def read(self, module=""):
        self.inputs = Inputs()
        return read_maven(os.path.normpath(self.project / module), find_jdk(), self.inputs)

    def main(self):
        return self.read().source_sets[0]

    def jars(self):
        return [os.path.basename(each.path) for each in self.main().dependencies]


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    for name in ("MAVEN_OPTS", "MAVEN_ARGS", "GRADLE_USER_HOME"):
        monkeypatch.delenv(name, raising=False)
    return Home(tmp_path)
