"""The content of each attribute, with the specification's names and in its order (JVMS 4.7).

Annotations stand in `annotations`. This module is never compiled: the reader needs its
`Annotated` declarations at run time.
"""

from typing import TYPE_CHECKING, Annotated, Final, NamedTuple

from classfile.format import constants as c
from classfile.format import flags as f
from classfile.format import layout
from classfile.format.layout import Attributes, Blob, ByTag, Cell, Number, Table, flags, index

if TYPE_CHECKING:
    from classfile.format.attribute import Attribute

# The places where attributes stand.
IN_CLASS: Final = "ClassFile"
IN_FIELD: Final = "field_info"
IN_METHOD: Final = "method_info"
IN_CODE: Final = "Code"
IN_RECORD_COMPONENT: Final = "record_component_info"

U2 = Annotated[int, Number(2)]
Pc = Annotated[int, Number(2, layout.PC)]
PcLength = Annotated[int, Number(2, layout.PC_LENGTH)]
Slot = Annotated[int, Number(2, layout.LOCAL, label="index")]
ClassIndex = Annotated[int, index(c.CLASS)]
OptionalClassIndex = Annotated[int, index(c.CLASS, optional=True)]
TextIndex = Annotated[int, index(c.UTF8)]
OptionalTextIndex = Annotated[int, index(c.UTF8, optional=True)]
NameIndex = Annotated[int, index(c.UTF8, content=layout.NAME)]
OptionalNameIndex = Annotated[int, index(c.UTF8, optional=True, content=layout.NAME)]
FieldDescriptorIndex = Annotated[int, index(c.UTF8, content=layout.FIELD_DESCRIPTOR)]
SignatureIndex = Annotated[int, index(c.UTF8, content=layout.SIGNATURE)]
ModuleIndex = Annotated[int, index(c.MODULE)]
PackageIndex = Annotated[int, index(c.PACKAGE)]


class Marker(NamedTuple):
    """Synthetic and Deprecated."""

    offset: int


class ConstantValue(NamedTuple):
    offset: int
    constantvalue_index: Annotated[int, index(c.INTEGER, c.FLOAT, c.LONG, c.DOUBLE, c.STRING)]


class Handler(NamedTuple):
    offset: int
    start_pc: Pc
    end_pc: Pc
    handler_pc: Pc
    catch_type: OptionalClassIndex


CODE_START: Final = 8
"""From `Code.offset` to the first instruction."""


class Code(NamedTuple):
    offset: int
    max_stack: U2
    max_locals: U2
    code: Annotated[bytes, Blob("code_length", 4)]
    exception_table: Annotated[list[Handler], Table("exception_table_length", lambda: Handler)]
    attributes: Annotated[list["Attribute"], Attributes(IN_CODE)]


ITEM_UNINITIALIZED_THIS: Final = 6
ITEM_OBJECT: Final = 7
ITEM_UNINITIALIZED: Final = 8
VERIFICATION_TYPE_NAMES: Final = {
    0: "Top",
    1: "Integer",
    2: "Float",
    3: "Double",
    4: "Long",
    5: "Null",
    ITEM_UNINITIALIZED_THIS: "UninitializedThis",
    ITEM_OBJECT: "Object",
    ITEM_UNINITIALIZED: "Uninitialized",
}


class VerificationType(NamedTuple):
    offset: int
    tag: Annotated[int, Number(1, layout.TAG, names=VERIFICATION_TYPE_NAMES)]
    cpool_index: Annotated[int, ByTag(([ITEM_OBJECT], index(c.CLASS)))]
    new_pc: Annotated[int, ByTag(([ITEM_UNINITIALIZED], Number(2, layout.PC, label="offset")))]


SAME_LOCALS_1_STACK_ITEM_EXTENDED: Final = 247
SAME_FRAME_EXTENDED: Final = 251
FULL_FRAME: Final = 255
FRAME_NAMES: Final = {
    **dict.fromkeys(range(64), "same_frame"),
    **dict.fromkeys(range(64, 128), "same_locals_1_stack_item_frame"),
    SAME_LOCALS_1_STACK_ITEM_EXTENDED: "same_locals_1_stack_item_frame_extended",
    **dict.fromkeys(range(248, 251), "chop_frame"),
    SAME_FRAME_EXTENDED: "same_frame_extended",
    **dict.fromkeys(range(252, 255), "append_frame"),
    FULL_FRAME: "full_frame",
}


def _types(count: int) -> Table:
    return Table("", lambda: VerificationType, count_size=0, fixed_count=count)


class Frame(NamedTuple):
    offset: int
    frame_type: Annotated[int, Number(1, layout.TAG, names=FRAME_NAMES)]
    offset_delta: Annotated[int, ByTag((range(247, 256), Number(2)))]
    locals: Annotated[
        list[VerificationType],
        ByTag(
            *(([SAME_FRAME_EXTENDED + count], _types(count)) for count in (1, 2, 3)),
            ([FULL_FRAME], Table("number_of_locals", lambda: VerificationType)),
        ),
    ]
    stack: Annotated[
        list[VerificationType],
        ByTag(
            ([*range(64, 128), SAME_LOCALS_1_STACK_ITEM_EXTENDED], _types(1)),
            ([FULL_FRAME], Table("number_of_stack_items", lambda: VerificationType)),
        ),
    ]


def frame_pcs(frames: list[Frame]) -> list[int]:
    """The instruction that each frame describes. The short forms hold their delta in the type."""
    pcs = []
    pc = -1
    for frame in frames:
        pc += 1 + (frame.frame_type & 63 if frame.frame_type < 128 else frame.offset_delta)
        pcs.append(pc)
    return pcs


class StackMapTable(NamedTuple):
    offset: int
    entries: Annotated[list[Frame], Table("number_of_entries", lambda: Frame)]


class Exceptions(NamedTuple):
    offset: int
    exception_index_table: Annotated[list[Cell], Table("number_of_exceptions", index(c.CLASS))]


class InnerClass(NamedTuple):
    offset: int
    inner_class_info_index: ClassIndex
    outer_class_info_index: OptionalClassIndex
    inner_name_index: OptionalNameIndex
    inner_class_access_flags: Annotated[int, flags(f.INNER_CLASS_FLAGS)]


class InnerClasses(NamedTuple):
    offset: int
    classes: Annotated[list[InnerClass], Table("number_of_classes", lambda: InnerClass)]


class EnclosingMethod(NamedTuple):
    offset: int
    class_index: ClassIndex
    method_index: Annotated[int, index(c.NAME_AND_TYPE, optional=True)]


class Signature(NamedTuple):
    offset: int
    signature_index: SignatureIndex


class SourceFile(NamedTuple):
    offset: int
    sourcefile_index: TextIndex


class SourceDebugExtension(NamedTuple):
    offset: int
    debug_extension: Annotated[bytes, Blob()]


class LineNumber(NamedTuple):
    offset: int
    start_pc: Pc
    line_number: Annotated[int, Number(2, layout.LINE)]


class LineNumberTable(NamedTuple):
    offset: int
    line_number_table: Annotated[
        list[LineNumber], Table("line_number_table_length", lambda: LineNumber)
    ]


class LocalVariable(NamedTuple):
    offset: int
    start_pc: Pc
    length: PcLength
    name_index: NameIndex
    descriptor_index: FieldDescriptorIndex
    slot: Slot


class LocalVariableTable(NamedTuple):
    offset: int
    local_variable_table: Annotated[
        list[LocalVariable], Table("local_variable_table_length", lambda: LocalVariable)
    ]


class LocalVariableType(NamedTuple):
    offset: int
    start_pc: Pc
    length: PcLength
    name_index: NameIndex
    signature_index: SignatureIndex
    slot: Slot


class LocalVariableTypeTable(NamedTuple):
    offset: int
    local_variable_type_table: Annotated[
        list[LocalVariableType],
        Table("local_variable_type_table_length", lambda: LocalVariableType),
    ]


class BootstrapMethod(NamedTuple):
    offset: int
    bootstrap_method_ref: Annotated[int, index(c.METHOD_HANDLE)]
    bootstrap_arguments: Annotated[list[Cell], Table("num_bootstrap_arguments", index(*c.LOADABLE))]


class BootstrapMethods(NamedTuple):
    offset: int
    bootstrap_methods: Annotated[
        list[BootstrapMethod], Table("num_bootstrap_methods", lambda: BootstrapMethod)
    ]


class Parameter(NamedTuple):
    offset: int
    name_index: OptionalNameIndex
    access_flags: Annotated[int, flags(f.PARAMETER_FLAGS)]


class MethodParameters(NamedTuple):
    offset: int
    parameters: Annotated[list[Parameter], Table("parameters_count", lambda: Parameter, 1)]


class Requires(NamedTuple):
    offset: int
    requires_index: ModuleIndex
    requires_flags: Annotated[int, flags(f.REQUIRES_FLAGS)]
    requires_version_index: OptionalTextIndex


class Exports(NamedTuple):
    offset: int
    exports_index: PackageIndex
    exports_flags: Annotated[int, flags(f.EXPORTS_FLAGS)]
    exports_to_index: Annotated[list[Cell], Table("exports_to_count", index(c.MODULE))]


class Opens(NamedTuple):
    offset: int
    opens_index: PackageIndex
    opens_flags: Annotated[int, flags(f.EXPORTS_FLAGS)]
    opens_to_index: Annotated[list[Cell], Table("opens_to_count", index(c.MODULE))]


class Provides(NamedTuple):
    offset: int
    provides_index: ClassIndex
    provides_with_index: Annotated[list[Cell], Table("provides_with_count", index(c.CLASS))]


class Module(NamedTuple):
    offset: int
    module_name_index: ModuleIndex
    module_flags: Annotated[int, flags(f.MODULE_FLAGS)]
    module_version_index: OptionalTextIndex
    requires: Annotated[list[Requires], Table("requires_count", lambda: Requires)]
    exports: Annotated[list[Exports], Table("exports_count", lambda: Exports)]
    opens: Annotated[list[Opens], Table("opens_count", lambda: Opens)]
    uses_index: Annotated[list[Cell], Table("uses_count", index(c.CLASS))]
    provides: Annotated[list[Provides], Table("provides_count", lambda: Provides)]


class ModulePackages(NamedTuple):
    offset: int
    package_index: Annotated[list[Cell], Table("package_count", index(c.PACKAGE))]


class ModuleMainClass(NamedTuple):
    offset: int
    main_class_index: ClassIndex


class NestHost(NamedTuple):
    offset: int
    host_class_index: ClassIndex


class ClassList(NamedTuple):
    """NestMembers and PermittedSubclasses."""

    offset: int
    classes: Annotated[list[Cell], Table("number_of_classes", index(c.CLASS))]


class RecordComponent(NamedTuple):
    offset: int
    name_index: NameIndex
    descriptor_index: FieldDescriptorIndex
    attributes: Annotated[list["Attribute"], Attributes(IN_RECORD_COMPONENT)]


class Record(NamedTuple):
    offset: int
    components: Annotated[list[RecordComponent], Table("components_count", lambda: RecordComponent)]


# The JDK's own attributes.


class ModuleHash(NamedTuple):
    offset: int
    module_name_index: ModuleIndex
    hash: Annotated[bytes, Blob("hash_length", 2)]


class ModuleHashes(NamedTuple):
    offset: int
    algorithm_index: TextIndex
    hashes: Annotated[list[ModuleHash], Table("hashes_count", lambda: ModuleHash)]


class ModuleTarget(NamedTuple):
    offset: int
    target_platform_index: OptionalTextIndex


class ModuleResolution(NamedTuple):
    offset: int
    resolution_flags: Annotated[int, flags(f.RESOLUTION_FLAGS)]


class CharacterRange(NamedTuple):
    """A source position is `line << 10 | column`."""

    offset: int
    start_pc: Pc
    end_pc: Pc
    character_range_start: Annotated[int, Number(4)]
    character_range_end: Annotated[int, Number(4)]
    flags: Annotated[int, layout.flags(f.CHARACTER_RANGE_FLAGS)]


class CharacterRangeTable(NamedTuple):
    offset: int
    character_range_table: Annotated[
        list[CharacterRange], Table("character_range_table_length", lambda: CharacterRange)
    ]


class SourceID(NamedTuple):
    offset: int
    sourceid_index: TextIndex


class CompilationID(NamedTuple):
    offset: int
    compilationid_index: TextIndex
