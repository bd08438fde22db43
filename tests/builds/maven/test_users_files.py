"""POMs as people save them, and as they should not be."""

import pytest

from classfile.builds.model import BuildError
from tests.support.builds import needs
from tools.compare_maven.writing import coordinates, in_repository, pom, write

POM = pom("my:app:1", build={"directory": "größe"}, dependencies=needs("x:text:1"))


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{POM}'


@pytest.mark.parametrize(
    "data",
    [
        POM.encode("utf-8-sig"),
        declared("UTF-16").encode("utf-16"),
        declared("UTF-8").encode("utf-16-be"),
        declared("UTF-16").encode(),
        declared("ISO-8859-1").encode("latin-1"),
        declared("windows-1252").encode("cp1252"),
        declared("GB18030").encode("gb18030"),
        declared("no-such-encoding").encode(),
        declared("hex").encode(),
        f"\r\n  {declared('UTF-8')}\r\ntrailing words".encode(),
        POM.replace("ö", "&ouml;").replace("ß", "&#223;").encode(),
        POM.replace("größe", "<![CDATA[größe]]><!-- <a> &b; -->").encode(),
        POM.replace("<project>", '<project xmlns="urn:x" xsi:schemaLocation="y">').encode(),
        f'<!-- a < b --><!DOCTYPE project [<!ENTITY a "<x>">]>{POM}'.encode(),
    ],
    ids=range(14),
)
def test_however_it_was_saved(home, data):
    home.publish("x:text:1")
    home.declare().write_bytes(data)
    assert home.jars() == ["text-1.jar"]
    assert home.main().outputs == (str(home.project / "größe/classes"),)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "pom.xml: is empty"),
        (b"\x00\x01\xff" * 9, "pom.xml: is not XML"),
        (b"<?xml version='1.0'?>\n<project>\n<a></b>", "pom.xml:3: .* XML: mismatched tag"),
        (b"<project>\n<a>", "pom.xml:2: is not well-formed XML"),
        (b"<html/>", "root element is <html>, not <project>"),
    ],
    ids=range(5),
)
def test_what_is_no_pom_is_named_with_the_cause(home, data, message):
    home.declare().write_bytes(data)
    with pytest.raises(BuildError, match=message):
        home.read()


def test_no_entity_is_expanded(home):
    secret = write(home.path / "secret", "1")
    home.publish("x:text:1")
    laughs = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    doctype = (
        f'<!DOCTYPE project [<!ENTITY e0 "ha">{laughs}<!ENTITY file SYSTEM "{secret.as_uri()}">]>'
    )
    path = home.declare("x:text:&file;", "x:text2:&e12;")
    path.write_text(doctype + path.read_text())
    assert home.main().unresolved == (
        "x:text:&file; (not in the local repository)",
        "x:text2:&e12; (not in the local repository)",
    )


def test_properties_that_loop_or_double_stay_as_written(home):
    doubling = {f"d{n + 1}": f"${{d{n}}}${{d{n}}}" for n in range(60)}
    chain = {f"c{n + 1}": f"${{c{n}}}" for n in range(3000)}
    properties = {"a": "${b}", "b": "${a}", "d0": "1", "c0": "1", **doubling, **chain}
    home.declare("x:loop:${a}", "x:bomb:${d60}", "x:chain:${c3000}", properties=properties)
    gaps = home.main().unresolved
    assert [gap.rpartition(" (")[2] for gap in gaps] == ["a property in it has no value)"] * 3
    assert all(len(gap) < 200 for gap in gaps)


def test_cycles_of_parents_boms_relocations_and_modules_end(home):
    for one, other in ("ab", "ba"):
        home.publish(f"parent:{one}:1", parent=coordinates(f"parent:{other}:1"))
        imported = needs(coordinates(f"bom:{other}:1", type="pom", scope="import"))
        home.publish(f"bom:{one}:1", dependencyManagement={"dependencies": imported})
        moved = {"relocation": coordinates(f"moved:{other}:1")}
        home.publish(f"moved:{one}:1", distributionManagement=moved)
    home.declare("parent:a:1", "bom:a:1", "moved:a:1", modules={"module": [".", "../project"]})
    assert len(home.read().source_sets) == 2
    assert home.main().unresolved == (
        "the parent parent:a:1 (the parents form a cycle)",
        "the BOM bom:a:1 (the BOMs import one another in a cycle)",
        "moved:a:1 (relocated in a cycle)",
    )


def test_an_endless_chain_of_dependencies_is_a_fault_of_its_module(home):
    for number in range(210):
        text = pom(f"x:a{number}:1", dependencies=needs(f"x:a{number + 1}:1"))
        write(in_repository(home.repository, f"x:a{number}:1", ".pom"), text)
    path = home.declare("x:a0:1")
    assert home.read().faults == (f"{path}: its dependencies are nested more than 200 deep",)


def test_coordinates_do_not_lead_out_of_the_repository(home):
    write(home.path / "a-...jar", "")
    home.declare(coordinates("x:a:../../../.."), coordinates("..:..:.."))
    assert home.jars() == []


def test_a_broken_module_or_library_costs_only_itself(home):
    home.publish("x:text:1")
    broken = write(in_repository(home.repository, "x:text:1", ".pom"), "<html>404</html>")
    write(home.project / "bad/pom.xml", "<project>")
    home.declare("x:text:1", modules={"module": ["bad", "absent"]})
    build = home.read()
    assert [fault.rpartition(": ")[2] for fault in build.faults] == [
        "no element found",
        "no such file or folder",
    ]
    assert home.jars() == ["text-1.jar"]
    assert home.main().unresolved == (
        f"x:text:1 ({broken}: its root element is <html>, not <project>)",
    )
