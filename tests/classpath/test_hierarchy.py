import pytest

from classfile.classpath.classpath import ClassPath
from classfile.classpath.hierarchy import Hierarchy
from classfile.classpath.jdk import find_jdk
from classfile.classpath.location import Location
from classfile.classpath.resolution import overrides, resolve_field, resolve_method
from classfile.format.reader import read_class
from tests.support.archives import entries_of, write_classes, write_jar
from tests.support.builder import PUBLIC, Class, interface
from tests.support.java import JDK, compile_java

SOURCE = """
interface Top { int F = 0; void a(); default void d() {} static void s() {} private void p() {} }
interface Left extends Top { default void a() {} }
interface Right extends Top { void d(); }
class Base { static int F; int g; private void hidden() {} }
abstract class Both extends Base implements Top, Left {}
sealed class Outer permits Outer.In {
    static final class In extends Outer {}
    Object make() { return new Object() {}; }
}"""


def hierarchy_of(*roots):
    return Hierarchy(ClassPath(find_jdk(str(JDK)), [Location(str(root)) for root in roots]))


def declared(resolution):
    found = resolution.declaration
    return found and f"{found.owner.name}.{found.name}{found.descriptor}"


@pytest.mark.parametrize(
    ("owner", "member", "expected"),
    [
        ("Both", "a()V", "Left.a()V"),
        ("Both", "d()V", "Top.d()V"),
        ("Both", "hidden()V", "Base.hidden()V"),
        ("Both", "s()V", None),
        ("Both", "p()V", None),
        ("Right", "d()V", "Right.d()V"),
        ("Right", "a()V", "Top.a()V"),
        ("Top", "s()V", "Top.s()V"),
        ("Top", "hashCode()I", "java/lang/Object.hashCode()I"),
        ("Top", "clone()Ljava/lang/Object;", None),
        ("[I", "clone()Ljava/lang/Object;", "java/lang/Object.clone()Ljava/lang/Object;"),
        (
            "java/lang/invoke/VarHandle",
            "set(LBase;I)V",
            "java/lang/invoke/VarHandle.set([Ljava/lang/Object;)V",
        ),
        ("java/lang/invoke/MethodHandle", "type(I)V", None),
    ],
)
def test_methods(owner, member, expected):
    name, _, rest = member.partition("(")
    resolution = resolve_method(hierarchy_of(compile_java(SOURCE)), owner, name, f"({rest}")
    assert (declared(resolution), resolution.missing) == (expected, None)


def test_a_field_of_an_interface_comes_before_that_of_the_superclass():
    hierarchy = hierarchy_of(compile_java(SOURCE))
    assert declared(resolve_field(hierarchy, "Both", "F", "I")) == "Top.FI"
    assert declared(resolve_field(hierarchy, "Both", "g", "I")) == "Base.gI"
    assert resolve_field(hierarchy, "Both", "g", "J") == (None, None)


def test_what_is_known_of_a_class():
    hierarchy = hierarchy_of(compile_java(SOURCE))
    outer, anonymous = hierarchy.lookup("Outer"), hierarchy.lookup("Outer$1")
    assert (outer.permitted, set(outer.nest_members)) == (("Outer$In",), {"Outer$In", "Outer$1"})
    assert outer.inner_classes["Outer$In"] == ("Outer$In", "Outer", "In", 0x18)
    assert (anonymous.nest_host, anonymous.permitted) == ("Outer", None)
    assert anonymous.enclosing == ("Outer", ("make", "()Ljava/lang/Object;"))
    assert (outer.module, hierarchy.lookup("java/sql/Date").module) == (None, "java.sql")


def test_a_missing_supertype_leaves_the_answer_open(tmp_path):
    hierarchy = hierarchy_of(write_classes(tmp_path, Class("A", "Gone")))
    assert resolve_method(hierarchy, "A", "m", "()V") == (None, "Gone")
    assert resolve_field(hierarchy, "A", "f", "I") == (None, "Gone")


def test_circles_and_long_chains_end(tmp_path):
    classes = [Class(f"C{n}", f"C{(n + 1) % 3000}", ["I"]) for n in range(3000)]
    classes += [interface("I", ["J"]), interface("J", ["I"])]
    hierarchy = hierarchy_of(write_jar(tmp_path / "a.jar", entries_of(*classes)))
    assert resolve_method(hierarchy, "C0", "m", "()V") == (None, None)
    assert resolve_field(hierarchy, "C0", "f", "I").declaration is None
    ancestry = hierarchy.ancestry(hierarchy.lookup("C0"))
    assert (ancestry.circular, len(ancestry.classes), len(ancestry.interfaces)) == (True, 3000, 2)


def test_a_package_private_method_is_overridden_only_from_its_package_or_through_it(tmp_path):
    classes = [Class("p/A"), Class("q/Far", "p/A"), Class("p/B", "p/A"), Class("q/Via", "p/B")]
    for built in classes:
        built.method("m", "()V", "return", flags=0 if built.name == "p/A" else PUBLIC)
    hierarchy = hierarchy_of(write_classes(tmp_path, *classes))
    top, *others = (resolve_method(hierarchy, c.name, "m", "()V").declaration for c in classes)
    assert [overrides(hierarchy, method, top) for method in others] == [False, True, True]


def test_a_file_that_holds_another_class_or_half_of_one_is_not_that_class(tmp_path):
    (tmp_path / "A.class").write_bytes(bytes(Class("B")))
    (tmp_path / "Half.class").write_bytes(bytes(Class("Half"))[:-3])
    assert [hierarchy_of(tmp_path).lookup(name) for name in ("A", "Half")] == [None, None]


def test_in_a_view_the_class_stands_for_its_own_name():
    hierarchy = hierarchy_of()
    view = hierarchy.for_class(read_class(bytes(Class("java/lang/Long", "Gone"))))
    assert view.ancestry(view.lookup("java/lang/Long")).missing == "Gone"
    assert view.consulted() == ["Gone"]
    assert hierarchy.lookup("java/lang/Long").super_name == "java/lang/Number"


def test_a_view_knows_when_what_it_consulted_has_changed(tmp_path):
    jar = write_jar(tmp_path / "a.jar", entries_of("InJar"))
    folder = write_classes(tmp_path / "out", "A", "Loose")
    hierarchy = hierarchy_of(jar)

    def view():
        path = folder / "A.class"
        made = hierarchy.renewed().for_class(read_class(path.read_bytes()), Location(str(path)))
        for name in ("java/lang/Object", "InJar", "Loose", "New"):
            made.lookup(name)
        return made

    before = view()
    write_classes(folder, "Unrelated")
    assert before.is_current()
    for change in [
        lambda: write_classes(folder, "New"),
        lambda: write_classes(folder, Class("Loose", "New")),
        lambda: write_jar(jar, entries_of(Class("InJar", "New"))),
        lambda: (folder / "New.class").unlink(),
    ]:
        before = view()
        change()
        assert (before.is_current(), view().is_current()) == (False, True)
    assert view().lookup("InJar").super_name == "New"
