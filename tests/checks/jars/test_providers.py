from pathlib import Path

import pytest

from classfile.classpath.services import providers
from classfile.classpath.targets import classpath_for
from tests.support.archives import entries_of, write_classes, write_jar
from tests.support.builder import ABSTRACT, PRIVATE, PUBLIC, SUPER, Class, interface
from tests.support.jar_programs import findings, having, loading, verdicts

FILE = "META-INF/services/p.S"
USER = Class("p/User")
USER.method(
    "load",
    "()V",
    "ldc class p/S",
    "invokestatic java/util/ServiceLoader.load:(Ljava/lang/Class;)Ljava/util/ServiceLoader;",
    "return",
)
SERVICE = entries_of(interface("p/S"), USER)


def provider(name="p/P", constructor=PUBLIC, **options):
    built = Class(name, implements=["p/S"], **options)
    built.constructor(constructor)
    return built


@pytest.mark.parametrize(
    ("text", "built", "rule", "told"),
    [
        ("p.Gone", provider(), "missing", "p.Gone of p.S is not on the classpath"),
        ("\ufeffp.P", provider(), "unusable", "byte-order mark"),
        ("p.P, p.P", provider(), "unusable", "line 1 is not the name of one class"),
        ("p.P", having("p/P"), "unusable", "is not a subtype"),
        ("p.P", provider(flags=PUBLIC | SUPER | ABSTRACT), "unusable", "is abstract"),
        ("p.P", provider(constructor=PRIVATE), "unusable", "no public constructor"),
        ("p.P", provider(flags=SUPER), "unusable", "is not public"),
        ("p.P", provider(extends="p/Gone"), "missing", "p.Gone, a supertype of the provider"),
    ],
)
def test_a_provider_that_cannot_serve(text, built, rule, told):
    write_jar(Path("api.jar"), SERVICE)
    write_jar(Path("a.jar"), {FILE: text.encode()} | entries_of(built))
    [found] = findings("api.jar", "a.jar")
    assert (found.rule, found.severity) == (f"jar/{rule}-provider", "warning")
    assert found.jvm_error == loading("api.jar a.jar", "service:p.S")
    assert told in found.message


def test_sound_files_in_a_jar_and_a_folder():
    write_jar(Path("a.jar"), SERVICE | {FILE: "# one\r\n\tp.P # here\rp.Q$é\n\np.P"})
    write_jar(Path("b.jar"), entries_of(provider(), provider("p/Q$é")))
    write_classes(Path("out"), provider("p/R"))
    Path("out", FILE).parent.mkdir(parents=True)
    Path("out", FILE).write_text("p.R\n")
    assert loading("a.jar b.jar out", "service:p.S") is None
    assert verdicts("a.jar out", "a.jar b.jar out") == []
    classpath = classpath_for([], ["a.jar", "b.jar", "out"], None)
    assert providers(classpath, "p/S") == ["p/P", "p/Q$é", "p/R"]


def test_with_no_classpath_a_provider_may_be_elsewhere():
    write_jar(Path("a.jar"), SERVICE | {FILE: "p.Gone"})
    assert verdicts("a.jar") == [("jar/missing-provider", "info", "ServiceConfigurationError")]


def test_files_that_are_not_for_the_service_loader():
    write_jar(Path("a.jar"), {"META-INF/services/my.Module": "name=x", f"{FILE}/in": "p.Gone"})
    assert verdicts("a.jar") == verdicts("a.jar", "a.jar") == []


def test_a_file_that_no_class_hands_to_the_service_loader_gets_a_note():
    write_jar(Path("a.jar"), entries_of(interface("p/S"), "p/Maker") | {FILE: "p.Maker"})
    assert [verdict[:2] for verdict in verdicts("a.jar")] == [("jar/unusable-provider", "info")]
