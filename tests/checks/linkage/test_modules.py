"""Programs on a module path, and what is exported to a classpath. `java` runs each too."""

import os
from pathlib import Path

import pytest

from classfile.checks.linkage import rules
from classfile.classpath.releases import setting_problems
from classfile.classpath.targets import classpath_for
from tests.checks.format.test_module_info import JAVA_BASE, module
from tests.checks.linkage.programs import error_of, main, modular, plain
from tests.support.archives import entries_of, write_classes, write_jar
from tests.support.builder import ABSTRACT, OPEN, PUBLIC, STATIC_PHASE, TRANSITIVE, Class
from tests.support.jar_programs import findings, java


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def verdict(path, *expected, classpath=None, adding="", exports=(), target="app.jar"):
    """Assert our rules and severities, and that `java` ends with the error of the first."""
    found = findings(target, classpath, module_path=path.split(), add_exports=exports)
    assert [(one.rule, one.severity) for one in found] == [(r.id, s) for r, s in expected], found
    options = ["-cp", classpath] if classpath else []
    options += ["--add-modules", adding] if adding else []
    options += [f"--add-exports={value}" for value in exports]
    done = java("-p", os.pathsep.join(dict.fromkeys([target, *path.split()])), *options,
                "-m", "app/app.Main")  # fmt: skip
    assert error_of(done) == (found[0].jvm_error if found else None)
    return [one.message for one in found]


CORE = ("core/api/A", "core/impl/B")


def test_reading_and_exporting():
    modular("core", *CORE, exports=[["core/api"]], requires=[("java.logging", TRANSITIVE)])
    modular("app", main("core/api/A", "java/util/logging/Level"), requires=["core"])
    verdict("app.jar core.jar")
    modular("app", main("java/sql/Date"), requires=["core"])
    [message] = verdict("core.jar", (rules.UNREAD_CLASS, "warning"), adding="java.sql")
    assert "'requires java.sql'" in message
    modular("app", main(extends="core/api/A"))
    verdict("core.jar", (rules.UNREAD_SUPERTYPE, "error"), adding="core")
    modular("app", main("core/impl/B"), requires=["core"])
    [message] = verdict("core.jar", (rules.UNEXPORTED_CLASS, "warning"))
    verdict("core.jar", exports=[message.rpartition(" ")[2]])
    verdict("core.jar", (rules.UNEXPORTED_CLASS, "warning"), exports=["core/core.impl=ALL-UNNAMED"])


@pytest.mark.parametrize(
    ("declared", "allowed"),
    [
        ({"exports": [["core/impl", "app"]]}, True),
        ({"exports": [["core/impl", "other"]]}, False),
        ({"opens": [["core/impl"]]}, True),
        ({"flags": OPEN}, True),
    ],
)
def test_qualified_and_open_packages(declared, allowed):
    modular("core", *CORE, **declared)
    modular("app", main("core/impl/B"), requires=["core"])
    verdict("core.jar", *[(rules.UNEXPORTED_CLASS, "warning")][allowed:])


def test_a_missing_module():
    modular("app", main(), requires=[("optional", STATIC_PHASE), "core"])
    [message] = verdict("app.jar", (rules.MISSING_MODULE, "error"))
    assert message.startswith("the module app requires core, which is neither")
    modular("core", requires=["deeper"])
    verdict("core.jar", (rules.MISSING_MODULE, "error"))
    modular("app", main())
    verdict("core.jar", (rules.MISSING_MODULE, "warning"), adding="core")


def test_modules_in_a_circle():
    modular("app", main(), requires=["core"])
    modular("core", requires=["app"])
    verdict("core.jar", *[(rules.UNRESOLVABLE_MODULE, "error")] * 2)


def test_a_service_that_is_out_of_sight():
    modular("app", main(), uses=["java/sql/Driver"])
    verdict("app.jar", (rules.UNRESOLVABLE_MODULE, "error"))


RUNNABLE = "java/lang/Runnable"


def provider(kind):
    built = Class("app/P", implements=[RUNNABLE] if kind in ("sound", "unmakeable") else [])
    built.method("run", "()V", "return", flags=PUBLIC)
    built.constructor(0 if kind == "unmakeable" else PUBLIC)
    if kind.endswith("factory"):
        made = "java/lang/Thread" if kind == "factory" else "java/lang/Object"
        code = [f"new {made}", "dup", f"invokespecial {made}.<init>:()V", "areturn"]
        built.method("provider", f"()L{made};", *code)
    return [] if kind == "missing" else [built]


@pytest.mark.parametrize(
    ("kind", "uses", "rule"),
    [
        ("sound", True, None),
        ("factory", True, None),
        ("sound", False, rules.UNDECLARED_SERVICE),
        ("missing", True, rules.BAD_PROVIDER),
        ("unrelated", True, rules.BAD_PROVIDER),
        ("unmakeable", True, rules.BAD_PROVIDER),
        ("wrong factory", True, rules.BAD_PROVIDER),
    ],
)
def test_services(kind, uses, rule):
    loader = "java/util/ServiceLoader"
    a = Class("app/Main")
    a.method(
        "main",
        "([Ljava/lang/String;)V",
        f"ldc class {RUNNABLE}",
        f"invokestatic {loader}.load:(Ljava/lang/Class;)L{loader};",
        f"invokevirtual {loader}.findFirst:()Ljava/util/Optional;",
        "return",
    )
    modular("app", a, *provider(kind), uses=[RUNNABLE][:uses], provides=[[RUNNABLE, "app/P"]])
    verdict("app.jar", *[(rule, "warning")][: bool(rule)])


def test_split_packages():
    modular("core", *CORE, exports=[["core/api"]])
    modular("ext", "core/api/C", exports=[["core/api"]])
    modular("app", main(), requires=["core"])
    [message] = verdict("core.jar ext.jar", (rules.SPLIT_PACKAGE, "warning"), adding="ext")
    assert message.startswith("the modules ext and core both have the package core.api")
    modular("app", main(), requires=["core", "ext"])
    verdict("core.jar ext.jar", (rules.SPLIT_PACKAGE, "error"))
    modular("app", main(), "core/impl/Mine", requires=["core"])
    verdict("core.jar", (rules.SPLIT_PACKAGE, "error"))


def test_a_provider_is_resolved_without_being_required():
    modular("app", main(), "shared/A", uses=["java/lang/Runnable"])
    thread = Class("shared/P", "java/lang/Thread")
    thread.constructor()
    modular("ext", thread, provides=[[RUNNABLE, "shared/P"]])
    verdict("ext.jar", (rules.SPLIT_PACKAGE, "error"))


def test_a_package_that_the_jdk_has():
    plain("xml-apis-1.0.jar", "org/w3c/dom/Extra")
    modular("app", main(), requires=["xml.apis"])
    verdict("xml-apis-1.0.jar", (rules.SPLIT_PACKAGE, "error"))


def test_automatic_modules():
    plain("my_lib-1.2-beta.jar", "lib/A")
    plain("other.jar", "other/B", manifest="Automatic-Module-Name: org.named")
    modular("app", main("lib/A", "other/B"), requires=["my.lib"])
    verdict("my_lib-1.2-beta.jar other.jar")
    modular("app", main("lib/A"), requires=["org.named"])
    verdict("my_lib-1.2-beta.jar other.jar")


def test_only_an_automatic_module_reads_the_classpath():
    plain("lib.jar", "lib/A")
    modular("app", main("lib/A"))
    verdict("app.jar", (rules.UNREAD_CLASS, "warning"), classpath="lib.jar")
    plain("app.jar", main("lib/A"))
    verdict("app.jar", classpath="lib.jar")


def test_the_classpath_cannot_add_to_a_modules_package():
    modular("core", *CORE, exports=[["core/api"]])
    plain("lib.jar", "core/api/Extra")
    modular("app", main("core/api/Extra"), requires=["core"])
    [message] = verdict("core.jar", (rules.MISSING_CLASS, "warning"), classpath="lib.jar")
    assert message.endswith("its package belongs to the module core")


@pytest.mark.parametrize(
    ("file", "entries", "why"),
    [
        ("native-lib.jar", entries_of("p/A"), "'native.lib', from its file's name"),
        ("loose.jar", entries_of("A"), "A.class is in the unnamed package"),
        ("uber.jar", {"META-INF/services/p.S": "q.Gone"}, "names q.Gone, which is not in the jar"),
        ("empty.jar", entries_of(module("m", exports=[["p"]])), "names the package p"),
        ("broken.jar", {"module-info.class": b"\xca\xfe"}, "is damaged"),
        ("lib.zip", entries_of("p/A"), "only a .jar or a folder"),
    ],
)
def test_what_is_no_module_stops_java_even_if_unused(file, entries, why):
    write_jar(Path(file), entries)
    modular("app", main())
    found = findings("app.jar", module_path=[file])
    [refused] = [one for one in found if one.severity == "error"]
    assert (refused.rule, why in refused.message) == (rules.BAD_MODULE.id, True)
    done = java("-p", os.pathsep.join(["app.jar", file]), "-m", "app/app.Main")
    assert error_of(done) == refused.jvm_error


@pytest.mark.posix
def test_folders_of_modules_and_exploded_ones():
    write_classes(Path("out"), module("app", requires=[JAVA_BASE, ("core", 0)]), main(*CORE))
    modular("core", *CORE, exports=[["core/api"]], file="mods/core-1.jar")
    verdict("mods", (rules.UNEXPORTED_CLASS, "warning"), target="out")
    modular("core", "core/api/A", file="mods/core-2.jar")
    found = findings("out", module_path=["mods"])
    assert rules.BAD_MODULE.id in [one.rule for one in found]
    assert error_of(java("-p", f"out{os.pathsep}mods", "-m", "app/app.Main")) == "FindException"


def test_without_a_module_path_a_descriptor_means_nothing():
    modular("app", main("java/sql/Date"), requires=["gone"])
    assert findings("app.jar") == []
    assert error_of(java("-cp", "app.jar", "app.Main")) is None


INTERNAL = "sun/nio/ch/DirectBuffer"
STARTS = "Main-Class: app.Main\r\n"


@pytest.mark.parametrize(
    ("line", "allowed"),
    [
        ("Add-Exports: java.base/sun.security.x509 java.base/sun.nio.ch", True),
        ("Add-Opens: java.base/sun.nio.ch", True),
        ("Add-Exports: java.base/sun.nio.ch=ALL-UNNAMED", False),
        ("Add-Exports: java.base/sun.nio", False),
    ],
)
def test_the_applications_manifest_exports_to_all_of_the_classpath(line, allowed):
    plain("lib.jar", Class("lib/L", implements=[INTERNAL], flags=PUBLIC | ABSTRACT))
    plain("app.jar", main(INTERNAL, "lib/L"), manifest=f"{STARTS}Class-Path: lib.jar\r\n{line}")
    error = error_of(java("-jar", "app.jar"))
    assert error == (None if allowed else "IllegalAccessError")
    for targets, classpath in [("app.jar", None), ("app.jar lib.jar", "lib.jar")]:
        assert {one.jvm_error for one in findings(targets, classpath)} == {error} - {None}


def test_a_librarys_manifest_exports_nothing():
    exporting = "Add-Exports: java.base/sun.nio.ch"
    plain(
        "lib.jar",
        Class("lib/L", implements=[INTERNAL], flags=PUBLIC | ABSTRACT),
        manifest=exporting,
    )
    plain("app.jar", main("lib/L"), manifest=f"{STARTS}Class-Path: lib.jar")
    [found] = findings("app.jar")
    assert found.jvm_error == error_of(java("-jar", "app.jar"))
    assert findings("app.jar", add_exports=["java.base/sun.nio.ch=m,ALL-UNNAMED"]) == []


def test_a_malformed_export_is_named():
    [problem] = setting_problems(
        classpath_for([], None, None, add_exports=["java.base/sun.nio.ch"])
    )
    assert problem.startswith("--add-exports java.base/sun.nio.ch: expected MODULE/PACKAGE=TARGET")
