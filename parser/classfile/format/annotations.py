"""The content of the annotation attributes (JVMS 4.7.16 to 4.7.22). Never compiled."""

from typing import Annotated, Final, NamedTuple

from classfile.format import constants as c
from classfile.format import layout
from classfile.format.layout import ByTag, Nested, Number, Table, index
from classfile.format.structures import (
    IN_CLASS,
    IN_CODE,
    IN_FIELD,
    IN_METHOD,
    IN_RECORD_COMPONENT,
    FieldDescriptorIndex,
    NameIndex,
    Pc,
    PcLength,
    Slot,
)

ELEMENT_VALUE_NAMES: Final = {
    ord("B"): "byte",
    ord("C"): "char",
    ord("D"): "double",
    ord("F"): "float",
    ord("I"): "int",
    ord("J"): "long",
    ord("S"): "short",
    ord("Z"): "boolean",
    ord("s"): "String",
    ord("e"): "enum constant",
    ord("c"): "Class",
    ord("@"): "annotation",
    ord("["): "array",
}


class ElementValue(NamedTuple):
    offset: int
    tag: Annotated[int, Number(1, layout.TAG, names=ELEMENT_VALUE_NAMES)]
    const_value_index: Annotated[
        int,
        ByTag(
            (b"BCISZ", index(c.INTEGER)),
            (b"D", index(c.DOUBLE)),
            (b"F", index(c.FLOAT)),
            (b"J", index(c.LONG)),
            (b"s", index(c.UTF8)),
        ),
    ]
    type_name_index: Annotated[int, ByTag((b"e", index(c.UTF8, content=layout.FIELD_DESCRIPTOR)))]
    const_name_index: Annotated[int, ByTag((b"e", index(c.UTF8, content=layout.NAME)))]
    class_info_index: Annotated[int, ByTag((b"c", index(c.UTF8, content=layout.RETURN_DESCRIPTOR)))]
    annotation_value: Annotated["Annotation | None", ByTag((b"@", Nested(lambda: Annotation)))]
    values: Annotated[
        list["ElementValue"], ByTag((b"[", Table("num_values", lambda: ElementValue)))
    ]


class ElementValuePair(NamedTuple):
    offset: int
    element_name_index: NameIndex
    value: Annotated[ElementValue, Nested(lambda: ElementValue)]


class Annotation(NamedTuple):
    offset: int
    type_index: FieldDescriptorIndex
    element_value_pairs: Annotated[
        list[ElementValuePair], Table("num_element_value_pairs", lambda: ElementValuePair)
    ]


class Annotations(NamedTuple):
    """Runtime(In)VisibleAnnotations, and the annotations of one parameter."""

    offset: int
    annotations: Annotated[list[Annotation], Table("num_annotations", lambda: Annotation)]


class ParameterAnnotations(NamedTuple):
    offset: int
    parameter_annotations: Annotated[
        list[Annotations], Table("num_parameters", lambda: Annotations, 1)
    ]


class AnnotationDefault(NamedTuple):
    offset: int
    default_value: Annotated[ElementValue, Nested(lambda: ElementValue)]


class Target(NamedTuple):
    name: str
    places: tuple[str, ...]
    summary: str


# fmt: off
TARGETS: Final = {
    0x00: Target("CLASS_TYPE_PARAMETER", (IN_CLASS,), "a type parameter of the class"),
    0x01: Target("METHOD_TYPE_PARAMETER", (IN_METHOD,), "a type parameter of the method"),
    0x10: Target("CLASS_EXTENDS", (IN_CLASS,), "the superclass or a superinterface"),
    0x11: Target("CLASS_TYPE_PARAMETER_BOUND", (IN_CLASS,), "a bound of a class's type parameter"),
    0x12: Target("METHOD_TYPE_PARAMETER_BOUND", (IN_METHOD,),
                 "a bound of a method's type parameter"),
    0x13: Target("FIELD", (IN_FIELD, IN_RECORD_COMPONENT), "the type of a field or component"),
    0x14: Target("METHOD_RETURN", (IN_METHOD,), "the return type, or the constructed type"),
    0x15: Target("METHOD_RECEIVER", (IN_METHOD,), "the type of this"),
    0x16: Target("METHOD_FORMAL_PARAMETER", (IN_METHOD,), "the type of a parameter"),
    0x17: Target("THROWS", (IN_METHOD,), "a type after throws"),
    0x40: Target("LOCAL_VARIABLE", (IN_CODE,), "the type of a local variable"),
    0x41: Target("RESOURCE_VARIABLE", (IN_CODE,), "the type of a try resource"),
    0x42: Target("EXCEPTION_PARAMETER", (IN_CODE,), "the type that a catch names"),
    0x43: Target("INSTANCEOF", (IN_CODE,), "the type after instanceof"),
    0x44: Target("NEW", (IN_CODE,), "the type after new"),
    0x45: Target("CONSTRUCTOR_REFERENCE", (IN_CODE,), "the type before ::new"),
    0x46: Target("METHOD_REFERENCE", (IN_CODE,), "the type before ::name"),
    0x47: Target("CAST", (IN_CODE,), "the type of a cast"),
    0x48: Target("CONSTRUCTOR_INVOCATION_TYPE_ARGUMENT", (IN_CODE,),
                 "a type argument of a constructor call"),
    0x49: Target("METHOD_INVOCATION_TYPE_ARGUMENT", (IN_CODE,), "a type argument of a method call"),
    0x4A: Target("CONSTRUCTOR_REFERENCE_TYPE_ARGUMENT", (IN_CODE,), "a type argument of ::new"),
    0x4B: Target("METHOD_REFERENCE_TYPE_ARGUMENT", (IN_CODE,), "a type argument of ::name"),
}
# fmt: on

TYPE_PATH_NAMES: Final = {0: "ARRAY", 1: "INNER_TYPE", 2: "WILDCARD", 3: "TYPE_ARGUMENT"}


class LocalRange(NamedTuple):
    offset: int
    start_pc: Pc
    length: PcLength
    slot: Slot


class PathStep(NamedTuple):
    offset: int
    type_path_kind: Annotated[int, Number(1, names=TYPE_PATH_NAMES)]
    type_argument_index: Annotated[int, Number(1)]


class TypeAnnotation(NamedTuple):
    """The fields from `type_parameter_index` to `type_argument_index` are target_info."""

    offset: int
    target_type: Annotated[
        int, Number(1, layout.TAG, names={tag: target.name for tag, target in TARGETS.items()})
    ]
    type_parameter_index: Annotated[int, ByTag(([0x00, 0x01, 0x11, 0x12], Number(1)))]
    bound_index: Annotated[int, ByTag(([0x11, 0x12], Number(1)))]
    supertype_index: Annotated[int, ByTag(([0x10], Number(2)))]
    formal_parameter_index: Annotated[int, ByTag(([0x16], Number(1)))]
    throws_type_index: Annotated[int, ByTag(([0x17], Number(2)))]
    table: Annotated[
        list[LocalRange], ByTag(([0x40, 0x41], Table("table_length", lambda: LocalRange)))
    ]
    exception_table_index: Annotated[int, ByTag(([0x42], Number(2)))]
    pc: Annotated[int, ByTag((range(0x43, 0x4C), Number(2, layout.PC, label="offset")))]
    type_argument_index: Annotated[int, ByTag((range(0x47, 0x4C), Number(1)))]
    target_path: Annotated[list[PathStep], Table("path_length", lambda: PathStep, 1)]
    annotation: Annotated[Annotation, Nested(lambda: Annotation)]


class TypeAnnotations(NamedTuple):
    offset: int
    annotations: Annotated[list[TypeAnnotation], Table("num_annotations", lambda: TypeAnnotation)]
