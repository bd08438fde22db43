"""What Maven's own classpath does not show. tests/tools/test_compare_maven.py has the rest."""

import os

import pytest

from classfile.builds.model import Rival
from classfile.builds.shortfall import shortfall
from tests.support.builds import needs
from tools.compare_maven.writing import coordinates, in_repository, pom, write, xml


def test_each_jar_tells_who_brought_it_and_which_versions_lost(home):
    home.publish("x:web:1", "x:json:1", "x:log:1")
    home.publish("x:json:1", "x:text:1")
    lost = home.publish("x:text:1")
    won = home.publish("x:text:2")
    log = home.publish("x:log:3")
    home.declare("x:web:1", "x:text:2", dependencyManagement={"dependencies": needs("x:log:3")})
    main = home.main()
    assert main.origin(str(won)).via == ("my:app:1",)
    assert main.origin(str(won)).rivals == (
        Rival("1", ("my:app:1", "x:web:1", "x:json:1"), str(lost)),
    )
    assert main.origin(str(log))[1:] == (
        "x:log:3",
        ("my:app:1", "x:web:1"),
        "compile",
        (Rival("1", ("my:app:1", "x:web:1")),),
    )


def test_all_that_is_lacking_is_one_message_and_the_rest_still_serves(home):
    home.publish("x:here:1", "x:absent:1")
    home.publish("x:jarless:1").unlink()
    home.declare("x:here:1", "x:jarless:1", "x:odd:${nowhere}", "x:tests:1 test")
    build = home.read()
    assert home.jars() == ["here-1.jar"]
    assert [len(each.unresolved) for each in build.source_sets] == [3, 4]
    assert shortfall([build]) == (
        "Maven: could not resolve x:absent:1 (not in the local repository); "
        "x:jarless:1 (not in the local repository); "
        "x:odd:${nowhere} (a property in it has no value); x:tests:1 (not in the local repository)."
        " Missing classes are only info there."
        " `mvn test-compile` fetches and builds what is lacking."
    )


def test_a_version_that_lost_need_not_be_there(home):
    home.publish("x:web:1", "x:text:1")
    home.publish("x:text:2")
    home.declare("x:web:1", "x:text:2")
    assert home.main().unresolved == ()


def test_a_missing_parent_or_bom_costs_only_what_it_would_add(home):
    home.publish("x:text:1")
    bom = coordinates("x:bom:1", type="pom", scope="import")
    management = {"dependencies": needs(bom)}
    home.declare("x:text:1", parent=coordinates("x:parent:1"), dependencyManagement=management)
    assert home.jars() == ["text-1.jar"]
    assert home.main().unresolved == (
        "the parent x:parent:1 (not in the local repository)",
        "the BOM x:bom:1 (not in the local repository)",
    )


def test_ranges_that_exclude_each_other_are_named(home):
    home.publish("x:text:1")
    home.publish("x:text:2")
    home.publish("x:web:1", "x:text:[2,)")
    home.declare("x:text:[1]", "x:web:1")
    assert home.main().unresolved == ("x:text (no version fits [1] and [2,))",)


def _compiler(section="plugins", execution=None, **options):
    configured = {"configuration": options}
    if execution:
        configured = {"executions": {"execution": {"id": execution, **configured}}}
    plugins = {"plugins": {"plugin": {"artifactId": "maven-compiler-plugin", **configured}}}
    return plugins if section == "plugins" else {section: plugins}


@pytest.mark.parametrize(
    ("properties", "build", "releases"),
    [
        ({}, None, [0, 0]),
        ({"maven.compiler.release": "11", "maven.compiler.target": "17"}, None, [11, 11]),
        ({"maven.compiler.target": "1.8"}, None, [8, 8]),
        ({"maven.compiler.release": "8", "maven.compiler.testRelease": "17"}, None, [8, 17]),
        ({"maven.compiler.release": "8", "java": "11"}, _compiler(release="${java}"), [11, 11]),
        ({}, _compiler("pluginManagement", release="9"), [9, 9]),
        ({}, _compiler(execution="default-testCompile", release="17"), [0, 17]),
        ({}, _compiler(execution="for-java-21", release="21"), [0, 0]),
    ],
)
def test_main_and_tests_have_their_releases(home, properties, build, releases):
    home.declare(properties=properties, build=build)
    assert [each.release for each in home.read().source_sets] == releases


def _two_modules(home):
    modules = {"module": ["app", "core/pom.xml"]}
    write(home.project / "pom.xml", pom("my:top:1", packaging="pom", modules=modules))
    write(home.project / "core/pom.xml", pom("my:core:1"))
    write(home.project / "core/src/main/java/Core.java", "")
    write(home.project / "app/pom.xml", pom("my:app:1", dependencies=needs("my:core:1")))


def test_a_module_by_itself_still_has_its_siblings(home):
    _two_modules(home)
    home.publish("my:core:1")
    (home.project / "core/target/classes").mkdir(parents=True)
    main, _ = home.read("app").source_sets
    assert main.classpath() == [str(home.project / "core/target/classes")]


def test_a_sibling_that_is_not_built_is_its_installed_jar_or_is_lacking(home):
    _two_modules(home)
    assert home.main().unresolved == ("my:core:1 (a module that is not built yet)",)
    assert home.inputs.unchanged()
    home.publish("my:core:1")
    assert not home.inputs.unchanged()
    assert home.jars() == ["core-1.jar"]


def test_an_edit_is_noticed_even_if_it_keeps_the_size_and_the_time(home):
    path = home.declare("x:text:1")
    before = path.stat()
    home.read()
    home.declare("x:text:2")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert not home.inputs.unchanged()


def test_a_snapshot_that_has_only_timestamped_files_is_the_newest_of_them(home):
    folder = in_repository(home.repository, "x:text:1-SNAPSHOT", "").parent
    for build in ("20240101.120000-9", "20240101.120000-10"):
        write(folder / f"text-1-{build}.pom", pom("x:text:1-SNAPSHOT"))
        write(folder / f"text-1-{build}.jar", "")
    home.declare("x:text:1-SNAPSHOT")
    assert home.jars() == ["text-1-20240101.120000-10.jar"]
    home.declare("x:text:1-20240101.120000-9")
    assert home.jars() == ["text-1-20240101.120000-9.jar"]


def test_a_system_path_starts_at_the_module(home):
    write(home.project / "lib/own.jar", "")
    home.declare(coordinates("x:own:1", scope="system", systemPath="${basedir}/lib/own.jar"))
    assert home.main().classpath() == [str(home.project / "lib/own.jar")]


@pytest.mark.parametrize("way", ["settings", "expression", "config", "environment", "tail"])
def test_the_repository_may_be_elsewhere(home, monkeypatch, way):
    home.repository = home.path / "other place"
    jar = home.publish("x:text:1")
    home.declare("x:text:1")
    settings = home.path / ".m2/settings.xml"
    if way == "settings":
        write(settings, xml(settings={"localRepository": f"\n  {home.repository}\n"}))
    elif way == "expression":
        monkeypatch.setenv("WORD", "place")
        write(settings, xml(settings={"localRepository": "${user.home}/other ${env.WORD}"}))
    elif way == "config":
        write(home.project / ".mvn/maven.config", "# Ours\n-Dmaven.repo.local=../other place\n")
    elif way == "environment":
        monkeypatch.setenv("MAVEN_OPTS", f'-Xmx1g -Dmaven.repo.local="{home.repository}"')
    else:
        monkeypatch.setenv("MAVEN_ARGS", f'"-Dmaven.repo.local.tail={home.repository}"')
    assert home.main().classpath() == [str(jar)]
