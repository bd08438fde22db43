"""The `jar/` rules: what `java` makes of an archive, and of several side by side."""

from typing import Final

from classfile.checks.rules import Rule, Severity

_NOT_FOUND: Final = "ClassNotFoundException"
NO_CLASS: Final = "NoClassDefFoundError"
_SECURITY: Final = "SecurityException"
_SERVICE: Final = "ServiceConfigurationError"
_IF_A_LIBRARY: Final = " A warning for a library, which the program may not need."
_IFNO_CLASSPATH: Final = " Only `info` where no classpath says that they meet."


def _rule(name: str, severity: Severity, jvm_error: str | None, summary: str) -> Rule:
    """The specification leaves all this to the class loader."""
    return Rule(name, "5.3.2", summary, jvm_error, severity)


UNOPENABLE: Final = _rule(
    "jar/unopenable",
    "error",
    _NOT_FOUND,
    "`java` can open each jar. It passes over one that it cannot, without a word." + _IF_A_LIBRARY,
)
MALFORMED_MANIFEST: Final = _rule(
    "jar/malformed-manifest",
    "error",
    _NOT_FOUND,
    "The manifest is well formed, or no class of a package loads from the jar." + _IF_A_LIBRARY,
)
STALE_SIGNATURE: Final = _rule(
    "jar/stale-signature",
    "error",
    _SECURITY,
    "A signature fits the manifest and the entries as they are now." + _IF_A_LIBRARY,
)
IGNORED_ATTRIBUTE: Final = _rule(
    "jar/ignored-attribute",
    "warning",
    None,
    "No attribute of the manifest is lost, by being repeated, in the wrong section, or without a "
    "line end. Only `info` for one that `java` has no use for.",
)
LOST_MULTI_RELEASE: Final = _rule(
    "jar/lost-multi-release",
    "warning",
    None,
    "A jar with classes in `META-INF/versions` says `Multi-Release: true`.",
)
MAIN_CLASS: Final = _rule(
    "jar/main-class",
    "warning",
    _NOT_FOUND,
    "`Main-Class`, `Start-Class` and an agent's attributes name a class that is there, and "
    "`Main-Class` one with a main method. Only `info` where it may be in a jar that is not there.",
)
UNLAUNCHABLE: Final = _rule(
    "jar/unlaunchable",
    "warning",
    None,
    "A jar with a `Main-Class` has its manifest's name in capitals, and no bytes after its end.",
)
MISSING_PROVIDER: Final = _rule(
    "jar/missing-provider",
    "info",
    _SERVICE,
    "Each class named in `META-INF/services` can be found. A warning where a classpath was given.",
)
UNUSABLE_PROVIDER: Final = _rule(
    "jar/unusable-provider",
    "warning",
    _SERVICE,
    "A file in `META-INF/services` lists public, concrete subtypes of its service, each with a "
    "public constructor that takes nothing. Only `info` unless a class is seen to ask "
    "ServiceLoader for it.",
)
WRONG_NAME: Final = _rule(
    "jar/wrong-name", "warning", NO_CLASS, "The entry `a/B.class` holds the class `a.B`."
)
MISPLACED_CLASSES: Final = _rule(
    "jar/misplaced-classes",
    "warning",
    _NOT_FOUND,
    "Packages start at the top of the jar, and `/` separates them. Only `info` where other classes "
    "lie right, and may load these by other means.",
)
ENTRY_SIZE: Final = _rule(
    "jar/entry-size",
    "error",
    NO_CLASS,
    "A class has the size that the archive's directory gives. If it is longer, `java` ends with "
    "ClassFormatError.",
)
CHECKSUM: Final = _rule(
    "jar/checksum",
    "info",
    None,
    "A class matches the archive's checksum. `java` loads it all the same.",
)
DUPLICATE_CLASS: Final = _rule(
    "jar/duplicate-class",
    "warning",
    None,
    "Two jars that have the same class have the same bytes for it." + _IFNO_CLASSPATH,
)
SEALED_PACKAGE: Final = _rule(
    "jar/sealed-package",
    "warning",
    _SECURITY,
    "A package that one jar seals gets no class from another." + _IFNO_CLASSPATH,
)
MIXED_SIGNERS: Final = _rule(
    "jar/mixed-signers",
    "warning",
    _SECURITY,
    "All the classes of a package have the same signers, or none." + _IFNO_CLASSPATH,
)
DUPLICATE_ENTRY: Final = _rule(
    "jar/duplicate-entry",
    "info",
    None,
    "No two entries have one name and different bytes. `java` takes the last.",
)
CASE_CLASH: Final = _rule(
    "jar/case-clash",
    "info",
    None,
    "No two entries differ only in case. Unpacking would lose one on Windows and macOS.",
)
ABSENT_ENTRY: Final = _rule(
    "jar/absent-entry",
    "info",
    None,
    "What the classpath or a manifest's `Class-Path` names is there. `java` passes over the rest.",
)
EMPTY_ARGUMENT_FILE: Final = _rule(
    "jar/empty-argument-file", "info", None, "An `@file` names at least one entry."
)
IGNORED_INDEX: Final = _rule(
    "jar/ignored-index",
    "info",
    None,
    "A jar with a `Class-Path` has no `INDEX.LIST`: Java 17 follows only the index, and Java 25 "
    "only the `Class-Path`.",
)
NEVER_LOADED: Final = _rule(
    "jar/never-loaded",
    "info",
    None,
    "The program can load each class that is checked. One that it never would gets no link "
    "warnings.",
)
