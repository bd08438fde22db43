"""Fields and methods, their Code, and the debug tables in it."""

import pytest

from classfile.checks.format import rules
from classfile.format.reader import read_class
from tests.support.builder import ABSTRACT, FINAL, NATIVE, PUBLIC, STATIC, Class, interface, u1
from tests.support.check import check

THREE_BYTES_THEN_TWO = ("sipush 1", "pop", "return")


def with_method(*code, descriptor="()V", name="m", version=61, **options):
    a = Class(version=version)
    a.method(name, descriptor, *code, **options)
    return a


def with_variables(plain=(), generic=(), version=61):
    """Rows are (start, length, name, type, slot), in five bytes of code with two locals."""
    a = with_method(*THREE_BYTES_THEN_TWO, version=version, max_locals=2)
    for name, rows in (("LocalVariableTable", plain), ("LocalVariableTypeTable", generic)):
        for start, length, variable, kind, slot in rows:
            row = (start, length, a.utf8(variable), a.utf8(kind), slot)
            a.methods[0].code_attribute(name, [row])
    return a


def test_members_differ_in_name_or_descriptor():
    a = Class()
    for kind in ("I", "J", "I"):
        a.field("x", kind)
        a.method("m", f"({kind})V", "return")
    field, _ = check(a, rules.DUPLICATE_FIELD, rules.DUPLICATE_METHOD)
    assert field.message == "field x is declared twice with the descriptor I"


def test_an_interface_has_no_constructor():
    i = interface()
    i.constructor()
    check(i, rules.INTERFACE_CONSTRUCTOR)


def test_initializers_return_void():
    for name, flags in (("<init>", PUBLIC), ("<clinit>", STATIC)):
        a = with_method("iconst_0", "ireturn", name=name, descriptor="()I", flags=flags, version=45)
        check(a, rules.INITIALIZER_DESCRIPTOR)


@pytest.mark.parametrize(("version", "expected"), [(50, []), (51, [rules.INITIALIZER_DESCRIPTOR])])
def test_a_class_initializer_with_a_parameter(version, expected):
    check(with_method("return", name="<clinit>", descriptor="(I)V", version=version), *expected)


@pytest.mark.parametrize(
    ("descriptor", "value", "fits"),
    [
        ("Z", lambda a: a.integer(7), True),
        ("Ljava/lang/String;", lambda a: a.string(""), True),
        ("J", lambda a: a.integer(1), False),
        ("F", lambda a: a.double(1), False),
        ("I", lambda a: 0, False),
        ("Ljava/lang/String;", lambda a: a.utf8(""), False),
        ("Ljava/lang/Object;", lambda a: a.string(""), False),
        ("[I", lambda a: a.integer(1), False),
    ],
)
def test_constant_value(descriptor, value, fits):
    for flags, rule in ((STATIC, rules.CONSTANT_VALUE), (FINAL, rules.UNCHECKED_CONSTANT_VALUE)):
        a = Class()
        a.field("x", descriptor, flags).attribute("ConstantValue", value(a))
        check(a, *([] if fits else [rule]))


def test_code_is_there_exactly_when_it_is_needed():
    name_index = read_class(bytes(with_method())).methods[0].offset + 2
    assert check(with_method(), rules.MISSING_CODE)[0].offset == name_index
    check(with_method(name="<clinit>", flags=STATIC | NATIVE), rules.MISSING_CODE)
    check(with_method("return", flags=NATIVE), rules.UNEXPECTED_CODE)
    check(with_method("return", flags=ABSTRACT), rules.UNEXPECTED_CODE)


def test_a_misspelt_code_is_one_fault():
    a = with_method("return")
    a.method("n", "()V", "return")
    check(bytes(a).replace(b"Code", b"Coda"), rules.MISSING_CODE)


def test_code_length():
    check(with_method(b""), rules.CODE_LENGTH)
    check(with_method(bytes(65534), "return"))
    check(with_method(bytes(65535), "return"), rules.CODE_LENGTH)


def test_max_locals_holds_this_and_the_arguments():
    check(with_method("return", descriptor="(J)V", flags=PUBLIC, max_locals=3))
    a = with_method("lload_1", "return", descriptor="(J)V", flags=PUBLIC, max_locals=2)
    a.methods[0].code_attribute("LocalVariableTable", [(0, 2, a.utf8("x"), a.utf8("J"), 1)])
    (found,) = check(a, rules.MAX_LOCALS)
    assert found.message == "max_locals is 2, but the arguments of method m(J)V take 3 slots"


@pytest.mark.parametrize("start_end_handler", ["3 3 4", "4 3 4", "0 6 4", "0 5 5"])
def test_handler_range(start_end_handler):
    a = with_method(f".catch any {start_end_handler}", *THREE_BYTES_THEN_TWO)
    check(a, rules.HANDLER_RANGE)


def test_catch_type_is_a_class():
    check(with_method(".catch #1 0 3 4", *THREE_BYTES_THEN_TWO), rules.POOL_INDEX)


def test_a_line_starts_anywhere_inside_the_code():
    for start, expected in ((1, []), (5, [rules.LINE_NUMBER_PC])):
        a = with_method(*THREE_BYTES_THEN_TWO)
        a.methods[0].code_attribute("LineNumberTable", [(start, 12)])
        check(a, *expected)


@pytest.mark.parametrize(
    ("row", "rule"),
    [
        ((5, 0, "x", "LA;", 0), rules.LOCAL_VARIABLE_RANGE),
        ((3, 3, "x", "LA;", 0), rules.LOCAL_VARIABLE_RANGE),
        ((0, 5, "x", "LA;", 2), rules.LOCAL_VARIABLE_SLOT),
        ((0, 5, "a.b", "LA;", 0), rules.NAME),
        ((0, 5, "x", 0, 0), rules.POOL_INDEX),
    ],
)
def test_a_row_of_either_variable_table(row, rule):
    check(with_variables(plain=[row]), rule)
    check(with_variables(generic=[row]), rule)


def test_a_variables_type():
    check(with_variables([(0, 5, "x", "J", 0)]))
    check(with_variables([(0, 5, "x", "J", 1)]), rules.LOCAL_VARIABLE_SLOT)
    check(with_variables([(0, 5, "x", "TT;", 0)]), rules.DESCRIPTOR)
    check(with_variables(generic=[(0, 5, "x", "LA<>;", 0)]), rules.SIGNATURE)


def test_a_variable_described_twice():
    twice = [(0, 5, "x", "LA;", 0), (0, 5, "x", "LB;", 0)]
    check(with_variables(twice, version=49), rules.DUPLICATE_LOCAL_VARIABLE)
    check(with_variables(twice, version=48), rules.UNCHECKED_LOCAL_VARIABLE)
    check(with_variables(twice[:1], twice), rules.DUPLICATE_LOCAL_VARIABLE)
    check(with_variables([], twice), rules.UNCHECKED_LOCAL_VARIABLE)


def test_a_generic_variable_needs_its_plain_row_only_where_there_are_any():
    generic = [(0, 5, "x", "TT;", 0)]
    check(with_variables([(0, 5, "x", "LA;", 0)], generic))
    check(with_variables([], generic))
    check(with_variables([(0, 4, "x", "LA;", 0)], generic), rules.UNMATCHED_LOCAL_VARIABLE_TYPE)


@pytest.mark.parametrize("version", [49, 50])
@pytest.mark.parametrize("row", [(1, 4, "x", "I", 0), (0, 2, "x", "I", 0)])
def test_an_old_variable_may_start_or_end_inside_an_instruction(row, version):
    check(with_variables([row], version=version), rules.UNCHECKED_LOCAL_VARIABLE)


def test_thrown_types():
    for index, rule in ((1, rules.POOL_INDEX), ("[I", rules.UNCHECKED_ARRAY_AS_CLASS)):
        a = with_method("return")
        a.methods[0].attribute("Exceptions", [a.cls(index)])
        check(a, rule)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([("x", FINAL)], []),
        ([(0, 0)], []),
        ([], [rules.PARAMETER_COUNT]),
        ([("a.b", 0)], [rules.UNCHECKED_NAME]),
        ([(999, 0)], [rules.UNCHECKED_POOL_INDEX]),
        ([("x", PUBLIC)], [rules.RESERVED_FLAGS]),
    ],
)
def test_method_parameters(rows, expected):
    a = with_method("return", descriptor="(J)V")
    packed = [(a.utf8(name), flags) for name, flags in rows]
    a.methods[0].attribute("MethodParameters", u1(len(rows)), *packed)
    check(a, *expected)
