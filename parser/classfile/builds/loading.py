"""From a folder to its build."""

import os

from classfile.builds.model import Build, BuildError


def load_build(folder: str) -> Build:
    """Raises BuildError if there is no build that can be read."""
    raise BuildError(f"{os.path.abspath(folder)}: no pom.xml or Gradle build there")
