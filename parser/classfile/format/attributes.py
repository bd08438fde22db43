"""The attributes that we know: the thirty of JVMS 4.7, and the JDK's own."""

from typing import Any, Final, NamedTuple

from classfile.format import annotations as a
from classfile.format import structures as s
from classfile.format.structures import IN_CLASS, IN_CODE, IN_FIELD, IN_METHOD, IN_RECORD_COMPONENT


class AttributeKind(NamedTuple):
    name: str
    jvms: str
    """Its section, or "" for one of the JDK's own."""
    since: int
    places: tuple[str, ...]
    structure: type[Any]
    summary: str
    repeatable: bool = False


_CLASS: Final = (IN_CLASS,)
_METHOD: Final = (IN_METHOD,)
_CODE: Final = (IN_CODE,)
_CLASS_OR_MEMBER: Final = (IN_CLASS, IN_FIELD, IN_METHOD)
_DECLARATION: Final = (*_CLASS_OR_MEMBER, IN_RECORD_COMPONENT)
_ANYWHERE: Final = (*_DECLARATION, IN_CODE)

# fmt: off
ATTRIBUTE_KINDS: Final = {kind.name: kind for kind in (
    AttributeKind("ConstantValue", "4.7.2", 45, (IN_FIELD,), s.ConstantValue,
                  "The value that a static field has before any code runs."),
    AttributeKind("Code", "4.7.3", 45, _METHOD, s.Code,
                  "A method's instructions, the size of its frame and its exception handlers."),
    AttributeKind("StackMapTable", "4.7.4", 50, _CODE, s.StackMapTable,
                  "The types of the locals and the stack at each branch target, for the verifier."),
    AttributeKind("Exceptions", "4.7.5", 45, _METHOD, s.Exceptions,
                  "The method's throws clause. Compilers enforce it; the JVM does not."),
    AttributeKind("InnerClasses", "4.7.6", 45, _CLASS, s.InnerClasses,
                  "The source name, outer class and modifiers of each nested class in the pool."),
    AttributeKind("EnclosingMethod", "4.7.7", 49, _CLASS, s.EnclosingMethod,
                  "The class and method in which a local or anonymous class was written."),
    AttributeKind("Synthetic", "4.7.8", 45, _CLASS_OR_MEMBER, s.Marker,
                  "Marks what the compiler made up; the older form of ACC_SYNTHETIC.", True),
    AttributeKind("Signature", "4.7.9", 49, _DECLARATION, s.Signature,
                  "The generic type that erasure took out of the descriptor."),
    AttributeKind("SourceFile", "4.7.10", 45, _CLASS, s.SourceFile,
                  "The name of the source file, without its folder."),
    AttributeKind("SourceDebugExtension", "4.7.11", 49, _CLASS, s.SourceDebugExtension,
                  "Text for debuggers; usually an SMAP, which maps lines to other source files."),
    AttributeKind("LineNumberTable", "4.7.12", 45, _CODE, s.LineNumberTable,
                  "The instruction at which each source line begins.", True),
    AttributeKind("LocalVariableTable", "4.7.13", 45, _CODE, s.LocalVariableTable,
                  "The name, type, slot and live range of each local variable.", True),
    AttributeKind("LocalVariableTypeTable", "4.7.14", 49, _CODE, s.LocalVariableTypeTable,
                  "The generic types of local variables.", True),
    AttributeKind("Deprecated", "4.7.15", 45, _CLASS_OR_MEMBER, s.Marker,
                  "Marks what should no longer be used.", True),
    AttributeKind("RuntimeVisibleAnnotations", "4.7.16", 49, _DECLARATION, a.Annotations,
                  "Annotations on this declaration that reflection can see."),
    AttributeKind("RuntimeInvisibleAnnotations", "4.7.17", 49, _DECLARATION, a.Annotations,
                  "Annotations on this declaration that are kept for tools alone."),
    AttributeKind("RuntimeVisibleParameterAnnotations", "4.7.18", 49, _METHOD,
                  a.ParameterAnnotations, "Annotations on parameters that reflection can see."),
    AttributeKind("RuntimeInvisibleParameterAnnotations", "4.7.19", 49, _METHOD,
                  a.ParameterAnnotations, "Annotations on parameters, kept for tools alone."),
    AttributeKind("RuntimeVisibleTypeAnnotations", "4.7.20", 52, _ANYWHERE, a.TypeAnnotations,
                  "Annotations on uses of types that reflection can see."),
    AttributeKind("RuntimeInvisibleTypeAnnotations", "4.7.21", 52, _ANYWHERE, a.TypeAnnotations,
                  "Annotations on uses of types that are kept for tools alone."),
    AttributeKind("AnnotationDefault", "4.7.22", 49, _METHOD, a.AnnotationDefault,
                  "The default value of an annotation's element."),
    AttributeKind("BootstrapMethods", "4.7.23", 51, _CLASS, s.BootstrapMethods,
                  "The methods and arguments that link dynamic call sites and constants."),
    AttributeKind("MethodParameters", "4.7.24", 52, _METHOD, s.MethodParameters,
                  "The names and modifiers of the parameters, for reflection."),
    AttributeKind("Module", "4.7.25", 53, _CLASS, s.Module,
                  "What a module requires, exports, opens, uses and provides."),
    AttributeKind("ModulePackages", "4.7.26", 53, _CLASS, s.ModulePackages,
                  "The packages of a module, exported or not."),
    AttributeKind("ModuleMainClass", "4.7.27", 53, _CLASS, s.ModuleMainClass,
                  "The class at which a module starts."),
    AttributeKind("NestHost", "4.7.28", 55, _CLASS, s.NestHost,
                  "The class whose nest this class joins, to share private members."),
    AttributeKind("NestMembers", "4.7.29", 55, _CLASS, s.ClassList,
                  "The classes that may join this class's nest, to share private members."),
    AttributeKind("Record", "4.7.30", 60, _CLASS, s.Record, "The components of a record."),
    AttributeKind("PermittedSubclasses", "4.7.31", 61, _CLASS, s.ClassList,
                  "The only classes that may extend or implement this sealed type directly."),
    AttributeKind("ModuleHashes", "", 53, _CLASS, s.ModuleHashes,
                  "Hashes that tie other modules to this build of this one."),
    AttributeKind("ModuleTarget", "", 53, _CLASS, s.ModuleTarget,
                  "The operating system and processor that a module was built for."),
    AttributeKind("ModuleResolution", "", 53, _CLASS, s.ModuleResolution,
                  "Whether a module is resolved by default, and with what warning."),
    AttributeKind("CharacterRangeTable", "", 45, _CODE, s.CharacterRangeTable,
                  "The source characters behind each run of instructions (javac -Xjcov).", True),
    AttributeKind("SourceID", "", 45, _CLASS, s.SourceID,
                  "The time at which the source was last changed (javac -Xjcov)."),
    AttributeKind("CompilationID", "", 45, _CLASS, s.CompilationID,
                  "The time at which the class was compiled (javac -Xjcov)."),
)}
# fmt: on
