"""module-info, with the module system's own reader as the oracle."""

import pytest

from classfile.checks.format import rules
from tests.support.builder import (
    MANDATED,
    MODULE,
    OBJECT,
    OPEN,
    PUBLIC,
    STATIC_PHASE,
    SYNTHETIC,
    TRANSITIVE,
    Class,
)
from tests.support.check import check, findings_of
from tests.support.hotspot import JVM

JAVA_BASE = ("java.base", MANDATED)


def module(
    name="m",
    *,
    flags=0,
    requires=(JAVA_BASE,),
    exports=(),
    opens=(),
    uses=(),
    provides=(),
    version=61,
):
    """An entry of `exports`, `opens` or `provides` is a name and then its targets or providers."""
    a = Class("module-info", None, flags=MODULE, version=version)
    packages = [
        [(a.package(package), 0, list(map(a.module, targets))) for package, *targets in table]
        for table in (exports, opens)
    ]
    return a.attribute(
        "Module",
        (a.module(name), flags, 0),
        [(a.module(required), how, 0) for required, how in requires],
        *packages,
        list(map(a.cls, uses)),
        [(a.cls(service), list(map(a.cls, providers))) for service, *providers in provides],
    )


def changed(change):
    a = module()
    change(a)
    return a


def test_sound_modules():
    check(module("java.base", requires=[]))
    check(module("odd\\@name-1", requires=[("java.base", TRANSITIVE)], flags=OPEN))
    a = module(exports=[["p", "n"]], opens=[["p"]], uses=["q/S"], provides=[["q/S", "r/P"]])
    a.attribute("ModulePackages", [a.package("p"), a.package("r")])
    check(a.attribute("ModuleMainClass", a.cls("p/Main")))


@pytest.mark.parametrize(
    "change",
    [
        lambda a: setattr(a, "version", 52),
        lambda a: setattr(a, "flags", MODULE | PUBLIC),
        lambda a: setattr(a, "flags", 0),
        lambda a: setattr(a, "super_class", a.cls(OBJECT)),
        lambda a: a.interfaces.append(a.cls("I")),
        lambda a: a.field("x", "I"),
        lambda a: a.method("m", "()V", "return"),
        lambda a: a.attributes.clear(),
        lambda a: a.attribute("Deprecated"),
        lambda a: a.dynamic("x", "I", 0),
    ],
)
def test_a_module_info_is_nothing_else(change):
    check(changed(change), rules.MODULE_SHAPE)


def test_a_module_under_another_name():
    a = changed(lambda a: setattr(a, "this_class", a.cls("A")))
    assert [(found.rule, found.jvm_error) for found in findings_of(a)] == [
        (rules.MODULE_SHAPE.id, JVM.judge_module(bytes(a)).error)
    ]


@pytest.mark.parametrize(
    "a",
    [
        *map(module, ["", "m@1", "m\\", "m\n"]),
        module(exports=[["p.q"]]),
        module(uses=["Unnamed"]),
        module(uses=["p/int"]),
        module(uses=["p/a-b"]),
        module(provides=[["Unnamed", "p/P"]]),
        module(provides=[["p/S", "Unnamed"]]),
        changed(lambda a: a.attribute("ModuleMainClass", a.cls("Main"))),
    ],
)
def test_names(a):
    check(a, rules.MODULE_NAME)


@pytest.mark.parametrize(
    "a",
    [
        module(requires=[]),
        module(requires=[JAVA_BASE, ("m", 0)]),
        module(requires=[("java.base", SYNTHETIC)]),
        module(requires=[("java.base", STATIC_PHASE)], version=54),
        module("java.base", requires=[("m", 0)]),
    ],
)
def test_requires(a):
    check(a, rules.MODULE_REQUIRES)


def test_java_9_could_require_java_base_statically():
    check(module(requires=[("java.base", STATIC_PHASE)], version=53))


@pytest.mark.parametrize(
    "a",
    [
        module(requires=[JAVA_BASE, JAVA_BASE]),
        module(exports=[["p"], ["p", "n"]]),
        module(opens=[["p", "n", "n"]]),
        module(uses=["p/S", "p/S"]),
        module(provides=[["p/S", "p/P"], ["p/S", "p/Q"]]),
        changed(lambda a: a.attribute("ModulePackages", [a.package("p")] * 2)),
    ],
)
def test_duplicates(a):
    check(a, rules.MODULE_DUPLICATE)


@pytest.mark.parametrize(
    "a",
    [
        module(flags=OPEN, opens=[["p"]]),
        module(provides=[["p/S"]]),
        module(exports=[["p"]]).attribute("ModulePackages", []),
        module(provides=[["p/S", "q/P"]]).attribute("ModulePackages", []),
        module().attribute("ModuleResolution", 0b0110),
        changed(lambda a: a.attribute("ModuleHashes", a.utf8("SHA-256"), [(a.module("n"), [])])),
    ],
)
def test_content(a):
    check(a, rules.MODULE_CONTENT)


@pytest.mark.parametrize(
    ("a", "rule"),
    [
        (module(uses=[1]), rules.POOL_INDEX),
        (module(exports=[[999]]), rules.POOL_INDEX),
        (module().attribute("ModuleTarget", 0, 0), rules.ATTRIBUTE_LENGTH),
        (
            module().attribute("ModuleTarget", 0).attribute("ModuleTarget", 0),
            rules.DUPLICATE_ATTRIBUTE,
        ),
        (changed(lambda a: a.utf8(b"\x80")), rules.UTF8),
        (bytes(module())[:-1], rules.TRUNCATED),
    ],
)
def test_the_common_rules_raise_the_module_systems_error(a, rule):
    check(a, rule)


@pytest.mark.parametrize(
    "a",
    [
        module(provides=[["p/S", "p/P", "p/P"]]),
        module().attribute("SourceFile", 999),
        module().attribute("NestMembers", []),
        changed(lambda a: a.cls("not.used")),
        bytes(module()) + b"\0",
    ],
)
def test_what_the_module_system_does_not_read(a):
    check(a, rules.UNCHECKED_MODULE_INFO)
