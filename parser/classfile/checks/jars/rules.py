"""The `jar/` rules: what `java` makes of an archive, and of several side by side."""

from typing import Final

from classfile.checks.rules import Rule

ABSENT_ENTRY: Final = Rule(
    "jar/absent-entry",
    jvms="5.3.1",
    severity="info",
    summary="Each entry of the classpath exists. `java` passes over one that does not.",
)
NEVER_LOADED: Final = Rule(
    "jar/never-loaded",
    jvms="5.3.1",
    severity="info",
    summary="The program can load each class that is checked. One that it never would gets no "
    "link warnings.",
)
