import os
import pickle
import subprocess
import zipfile

import pytest

from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath, class_path_of
from classfile.classpath.errors import SourceError
from classfile.classpath.jdk import find_jdk
from classfile.classpath.location import Location, parse_location
from classfile.classpath.manifest import parse_manifest
from classfile.classpath.syntax import parse_classpath
from tests.support.archives import entries_of, write_classes, write_jar, zipped
from tests.support.java import HOTSPOT_25, JDK, compile_java

JAVA_25 = find_jdk(str(HOTSPOT_25))


def classpath_of(*entries, jdk=JAVA_25, **options):
    return ClassPath(jdk, entries=[parse_location(str(entry)) for entry in entries], **options)


def below(folder, place):
    return str(place).removeprefix(os.path.join(folder, "")).replace(os.sep, "/")


def where(classpath, name, folder):
    return [below(folder, found) for found in classpath.find_all(name)]


PROBE = """
public class Probe {
    public static void main(String[] names) throws Exception {
        for (String name : names) {
            var found = ClassLoader.getSystemResourceAsStream(name + ".class");
            System.out.println(found == null ? "nowhere" : new String(found.readAllBytes()));
        }
    }
}"""


def test_each_name_is_found_where_hotspot_finds_it(tmp_path, monkeypatch):
    versioned = {"V.class": "base", "Later.class": "base", "META-INF/versions/99/Later.class": "99"}
    versioned |= {f"META-INF/versions/{n}/V.class": f"release {n}" for n in (9, 21, 11, 26)}
    versioned |= {"META-INF/versions/17/Only.class": "only 17"}
    write_jar(tmp_path / "lib" / "multi.jar", versioned, manifest="multi-release: TRUE")
    unmarked = {"U.class": "base", "META-INF/versions/11/U.class": "11"}
    write_jar(tmp_path / "lib" / "unmarked.JAR", unmarked)
    write_jar(tmp_path / "lib" / "not-a-jar.zip", {"Z.class": "zip"})
    odd = [("D.class", "first"), ("D.class", "second"), ("Slash.class/", "slash")]
    odd += [("Both.class", "file"), ("Both.class/", "folder")]
    odd += [("res/inner.jar", zipped({"Resource.class": "inner"}))]
    links = "Class-Path: gone.jar deps/my%20de\r\n p.jar classes/ bare app.jar"
    write_jar(tmp_path / "app.jar", odd, manifest=links)
    back = "Class-Path: ../app.jar deep.jar"
    write_jar(tmp_path / "deps" / "my dep.jar", {"S.class": "by manifest"}, manifest=back)
    write_jar(tmp_path / "deps" / "deep.jar", {"F.class": "deep"})
    write_jar(tmp_path / "later.jar", {"S.class": "later", "L.class": "later"})
    for folder, name in [("classes", "F"), ("classes", "C"), ("bare", "Bare")]:
        (tmp_path / folder).mkdir(exist_ok=True)
        (tmp_path / folder / f"{name}.class").write_text(folder)
    names = ["V", "Later", "Only", "U", "Z", "D", "Slash", "Both", "Resource", "S", "L"]
    names += ["F", "C", "Bare"]
    path = os.pathsep.join(
        ["app.jar", "missing.jar", "later.jar", "lib/*", str(compile_java(PROBE))]
    )

    monkeypatch.chdir(tmp_path)
    java = [HOTSPOT_25 / "bin" / "java", "-cp", path, "Probe", *names]
    expected = subprocess.check_output(java, text=True).splitlines()
    classpath = ClassPath(JAVA_25, entries=parse_classpath([path]))
    found = [classpath.find(name) for name in names]
    assert [storage.read(at).decode() if at else "nowhere" for at in found] == expected
    assert expected[:3] == ["release 21", "base", "only 17"]
    assert classpath.problems() == [f"{tmp_path / 'missing.jar'}: no such file or folder"]


def test_the_order_is_jdk_roots_classpath_extras(tmp_path):
    folders = [write_classes(tmp_path / name, "java/lang/Long") for name in ("root", "cp", "extra")]
    root, entry, extra = ([Location(str(folder))] for folder in folders)
    classpath = pickle.loads(pickle.dumps(ClassPath(JAVA_25, root, entry, extra)))
    assert where(classpath, "java/lang/Long", tmp_path) == [
        f"{HOTSPOT_25.as_posix()}/lib/modules!/java.base/java/lang/Long.class",
        "root/java/lang/Long.class",
        "cp/java/lang/Long.class",
        "extra/java/lang/Long.class",
    ]


LIBRARY = zipped(entries_of("p/A"))


@pytest.mark.parametrize(
    ("name", "entries", "inside"),
    [
        ("boot.jar", entries_of("p/A", under="BOOT-INF/classes/"), "BOOT-INF/classes/"),
        ("boot.jar", {"BOOT-INF/lib/x.jar": LIBRARY}, "BOOT-INF/lib/x.jar!/"),
        ("a.war", entries_of("p/A", under="WEB-INF/classes/"), "WEB-INF/classes/"),
        ("a.ear", {"w.war": zipped({"WEB-INF/lib/x.jar": LIBRARY})}, "w.war!/WEB-INF/lib/x.jar!/"),
        ("a.aar", {"classes.jar": LIBRARY}, "classes.jar!/"),
        ("a.jmod", entries_of("module-info", "p/A", under="classes/"), "classes/"),
    ],
)
def test_packaged_applications(tmp_path, name, entries, inside):
    classpath = classpath_of(write_jar(tmp_path / name, entries), jdk=None)
    assert where(classpath, "p/A", tmp_path) == [f"{name}!/{inside}p/A.class"]
    listed = [pair for root in classpath.roots() for pair in root.classes()]
    assert [pair for pair in listed if pair[0] != "module-info"] == [("p/A", classpath.find("p/A"))]


def test_a_damaged_archive_is_named_and_the_rest_works(tmp_path):
    (tmp_path / "cut.jar").write_bytes(LIBRARY[:50])
    war = write_jar(tmp_path / "a.war", {"WEB-INF/lib/x.jar": b"", "WEB-INF/lib/y.jar": LIBRARY})
    classpath = classpath_of(tmp_path / "cut.jar", war)
    assert where(classpath, "p/A", tmp_path) == ["a.war!/WEB-INF/lib/y.jar!/p/A.class"]
    assert [problem.partition(": ")[0] for problem in classpath.problems()] == [
        str(tmp_path / "cut.jar"),
        f"{war}!/WEB-INF/lib/x.jar",
    ]


@pytest.mark.posix
def test_class_path_cycles_through_links_end(tmp_path):
    (tmp_path / "x").symlink_to(".")
    (tmp_path / "y").symlink_to(".")
    jar = write_jar(tmp_path / "a.jar", {}, manifest="Class-Path: x/a.jar y/a.jar")
    assert [root.location for root in classpath_of(jar, jdk=None).roots()] == [Location(str(jar))]


def test_a_name_cannot_lead_out_of_a_folder(tmp_path):
    write_classes(tmp_path, "Secret", "out/A")
    classpath = classpath_of(tmp_path / "out")
    names = ["../Secret", str(tmp_path / "Secret"), "A\0", "x" * 70_000, "\ud800"]
    assert [classpath.find(name) for name in names] == [None] * len(names)


@pytest.mark.parametrize(
    ("seen_from", "taken"), [("", ""), ("11", "11"), ("21", "21"), ("99", "99")]
)
def test_a_version_of_a_multi_release_jar_sees_the_classes_of_its_release(
    tmp_path, seen_from, taken
):
    def folder(version):
        return f"META-INF/versions/{version}/" if version else ""

    entries = {}
    for version in ("", "11", "21", "99"):
        entries |= entries_of("A", "B", under=folder(version))
    jar = write_jar(tmp_path / "a.jar", entries, manifest="Multi-Release: true")
    location = Location(str(jar), (f"{folder(seen_from)}A.class",))
    around = class_path_of(ClassPath(JAVA_25).around(location, "A"))
    assert around.find("B").entries == (f"{folder(taken)}B.class",)


def test_a_class_sees_its_own_jar_first_unless_the_classpath_places_that_jar(tmp_path):
    old, new = (write_jar(tmp_path / name, entries_of("A", "B")) for name in ("old.jar", "new.jar"))
    location = Location(str(new), ("A.class",))
    targets = ClassPath(None, [Location(str(old)), Location(str(new))])
    assert class_path_of(targets.around(location, "A")).find("B").path == str(new)
    assert class_path_of(classpath_of(old, new).around(location, "A")).find("B").path == str(old)


def test_a_class_of_another_jdk_sees_that_jdk():
    image = find_jdk(str(JDK)).image
    location = Location(image, ("java.base/java/lang/Long.class",))
    around = class_path_of(ClassPath(JAVA_25).around(location, "java/lang/Long"))
    assert around.find("java/lang/Number").path == image


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_manifests_as_they_are_saved(encoding, newline):
    lines = ["Class-Path: é.jar", "  b.j", " ar", "Multi-Release: true", "", "Class-Path: no.jar"]
    assert parse_manifest(newline.join(lines).encode(encoding)) == (True, ("é.jar", "b.jar"))


class TestSyntax:
    @pytest.fixture(autouse=True)
    def jars(self, tmp_path):
        self.base = tmp_path
        for name in ["lib/b.jar", "lib/a.JAR", "lib/c.zip", "lib/sub/d.jar", "my café.jar"]:
            write_jar(tmp_path / name, {})

    def parsed(self, *values):
        entries = parse_classpath(values, str(self.base))
        return [below(self.base, entry) for entry in entries]

    def test_lists_and_wildcards(self):
        assert self.parsed("x.jar:lib/*::", "*", "lib/b.jar", "lib/c.zip!/in.jar") == [
            *["x.jar", "lib/a.JAR", "lib/b.jar", "my café.jar", "lib/c.zip!/in.jar"]
        ]

    @pytest.mark.parametrize(
        "saved",
        [
            "my café.jar:lib/b.jar".encode(),
            "my café.jar\nlib/b.jar\n\n".encode(),
            "my café.jar;lib\\b.jar;\r\n".encode("utf-8-sig"),
            "my café.jar\r\nlib/b.jar:\r\n".encode("utf-16"),
            "my café.jar\r\nlib/b.jar".encode("utf-16-le"),
            "my café.jar\r\nlib/b.jar".encode("utf-16-be"),
            "my café.jar \r\nlib/b.jar\r\n\x1a".encode("cp1252"),
            '# for the launcher\n-cp "my café.jar:lib/b.jar"\n'.encode(),
            '"my café.jar":"lib/b.jar"\n@cp.txt'.encode(),
            "classpath=my café.jar:lib/b.jar".encode(),
        ],
    )
    def test_files_as_tools_save_them(self, saved):
        (self.base / "cp.txt").write_bytes(saved)
        assert self.parsed("@cp.txt") == ["my café.jar", "lib/b.jar"]

    def test_an_entry_may_be_relative_to_its_file(self):
        (self.base / "lib" / "cp.txt").write_text("b.jar\nsub/*\nC:\\repo\\x.jar")
        elsewhere = below(self.base, "C:\\repo\\x.jar")
        assert self.parsed("@lib/cp.txt") == ["lib/b.jar", "lib/sub/d.jar", elsewhere]

    @pytest.mark.parametrize(
        ("name", "cause"), [("no.txt", "no such"), ("lib/b.jar", "not a text")]
    )
    def test_a_file_that_cannot_be_used_is_named(self, name, cause):
        with pytest.raises(SourceError, match=f"{os.path.basename(name)}: .*{cause}"):
            self.parsed(f"@{name}")


class TestJdk:
    @pytest.mark.posix
    def test_the_option_then_java_home_then_path(self, tmp_path, monkeypatch):
        (tmp_path / "java").symlink_to(JDK / "bin" / "java")
        monkeypatch.setenv("PATH", str(tmp_path))
        monkeypatch.setenv("JAVA_HOME", str(HOTSPOT_25))
        assert find_jdk(str(JDK)).home == str(JDK)
        assert find_jdk().home == str(HOTSPOT_25)
        monkeypatch.setenv("JAVA_HOME", str(tmp_path / "uninstalled"))
        assert find_jdk().home == str(JDK)
        (tmp_path / "java").unlink()
        assert find_jdk() is None

    def test_a_folder_that_is_no_jdk(self, tmp_path):
        with pytest.raises(SourceError, match="is not a JDK"):
            find_jdk(str(tmp_path))

    @pytest.mark.parametrize("lib", ["jre/lib", "lib", "Contents/Home/jre/lib"])
    def test_java_8(self, tmp_path, lib):
        stored = {"method": zipfile.ZIP_STORED}
        write_jar(tmp_path / lib / "rt.jar", entries_of("java/lang/Object"), **stored)
        write_jar(tmp_path / lib / "jce.jar", entries_of("javax/crypto/Cipher"))
        write_jar(tmp_path / lib / "ext" / "zipfs.jar", entries_of("com/sun/Zip"))
        versioned = entries_of("A") | entries_of("A", under="META-INF/versions/9/")
        jar = write_jar(tmp_path / "a.jar", versioned, manifest="Multi-Release: true")
        classpath = classpath_of(jar, jdk=find_jdk(str(tmp_path)))
        found = [
            classpath.find(n) for n in ("java/lang/Object", "javax/crypto/Cipher", "com/sun/Zip")
        ]
        assert [classpath.in_jdk(location) for location in found] == [True] * 3
        assert classpath.module_of(found[0]) is None
        assert classpath.find("A").entries == ("A.class",)
