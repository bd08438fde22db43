import random
import subprocess
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from classfile.classpath import storage
from classfile.classpath.classpath import ClassPath
from classfile.classpath.errors import SourceError
from classfile.classpath.jdk import find_jdk
from classfile.classpath.jimage import Image
from classfile.classpath.location import Location
from classfile.classpath.regions import BytesRegion
from tests.support.images import image_of
from tests.support.java import DEBIAN_JDK, HOTSPOT_25, JDK

QUICK_START = "-J-XX:TieredStopAtLevel=1"


def jimage(*arguments):
    command = [JDK / "bin" / "jimage", QUICK_START, *arguments]
    return subprocess.check_output(command, text=True)


def assert_reads_as_extracted(image, pattern, folder):
    jimage("extract", "--dir", folder, "--include", f"regex:{pattern}", image)
    files = [path for path in folder.rglob("*") if path.is_file()]
    assert len(files) > 100
    for path in files:
        entry = path.relative_to(folder).as_posix()
        assert storage.read(Location(str(image), (entry,))) == path.read_bytes(), entry


@pytest.mark.parametrize("home", [JDK, HOTSPOT_25], ids=["plain", "zip"])
def test_entries_are_those_that_jimage_extracts(home, tmp_path):
    pattern = "/java.base/java/lang/[^/]*|/java.(sql|logging)/.*|.*/module-info.class"
    assert_reads_as_extracted(home / "lib" / "modules", pattern, tmp_path)


def test_names_are_those_that_jimage_lists():
    path = HOTSPOT_25 / "lib" / "modules"
    expected = []
    for line in jimage("list", path).splitlines():
        if line.startswith("Module: "):
            module = line.removeprefix("Module: ")
        elif line.startswith(" "):
            expected.append(f"{module}/{line.strip()}")
    image = storage.open_container(Location(str(path)))
    assert image.names() == sorted(expected)
    assert all(image.has(name) for name in random.Random(1).sample(expected, 2000))


def test_an_image_with_shared_strings_in_the_other_byte_order(tmp_path):
    sharing = "--compress=1:filter=/java.base/java/lang/*"
    options = ["--add-modules", "java.base", sharing, "--endian", "big"]
    jlink = [DEBIAN_JDK / "bin" / "jlink", QUICK_START, *options, "--output", tmp_path / "jre"]
    subprocess.run(jlink, check=True)
    made = tmp_path / "jre" / "lib" / "modules"
    assert b"compact-cp" in made.read_bytes()
    for name in ["String", "Long", "Double", "Thread$State", "Object"]:
        entry = f"java.base/java/lang/{name}.class"
        original = Location(str(DEBIAN_JDK / "jmods" / "java.base.jmod"), (f"classes{entry[9:]}",))
        assert storage.read(Location(str(made), (entry,))) == storage.read(original)


def test_a_class_is_found_in_the_module_that_has_its_package():
    classpath = ClassPath(find_jdk(str(HOTSPOT_25)))
    found = classpath.find("java/sql/Date")
    assert found.entries == ("java.sql/java/sql/Date.class",)
    assert classpath.module_of(found) == "java.sql"
    assert classpath.module_info("java.sql").entries == ("java.sql/module-info.class",)
    assert classpath.release() == 25
    absent = ["java/sql/Nope", "java/Object", "Object", "", "java/lang/\ud800", "java.lang/Object"]
    assert [classpath.find(name) for name in absent] == [None] * len(absent)


ENTRIES = {"m/p/A.class": b"plain", "m/p/Größe𐐀.class": b"zip" * 20}
SMALL = image_of(ENTRIES)


def opened(data):
    return Image(Location("modules"), (0, 0, 0, 0), BytesRegion(bytes(data)))


def test_names_outside_ascii():
    image = opened(SMALL)
    assert {name: image.read(name) for name in image.names()} == ENTRIES


@given(
    st.lists(st.tuples(st.integers(0, len(SMALL) - 1), st.integers(0, 255)), max_size=4),
    st.just(len(SMALL)) | st.integers(0, len(SMALL)),
)
def test_a_damaged_image_gives_only_errors_that_name_it(changes, length):
    data = bytearray(SMALL)
    for at, value in changes:
        data[at] = value
    try:
        image = opened(data[:length])
        for name in [*ENTRIES, *image.names()]:
            with suppress(SourceError):
                assert len(image.read(name)) < len(SMALL)
    except SourceError as error:
        assert str(error).startswith("modules: ")
