"""Access and property flags, for each structure that has them."""

from typing import Final, NamedTuple

ACC_PUBLIC: Final = 0x0001
ACC_PRIVATE: Final = 0x0002
ACC_PROTECTED: Final = 0x0004
ACC_STATIC: Final = 0x0008
ACC_FINAL: Final = 0x0010
ACC_SUPER: Final = 0x0020
ACC_SYNCHRONIZED: Final = 0x0020
ACC_OPEN: Final = 0x0020
ACC_TRANSITIVE: Final = 0x0020
ACC_VOLATILE: Final = 0x0040
ACC_BRIDGE: Final = 0x0040
ACC_STATIC_PHASE: Final = 0x0040
ACC_TRANSIENT: Final = 0x0080
ACC_VARARGS: Final = 0x0080
ACC_NATIVE: Final = 0x0100
ACC_INTERFACE: Final = 0x0200
ACC_ABSTRACT: Final = 0x0400
ACC_STRICT: Final = 0x0800
ACC_SYNTHETIC: Final = 0x1000
ACC_ANNOTATION: Final = 0x2000
ACC_ENUM: Final = 0x4000
ACC_MODULE: Final = 0x8000
ACC_MANDATED: Final = 0x8000


class Flag(NamedTuple):
    mask: int
    name: str
    keyword: str
    """The Java modifier, or "" where the flag has none."""
    summary: str


class FlagSet(NamedTuple):
    """The flags of one structure, in rising order. `jvms` is "" for the JDK's own."""

    owner: str
    jvms: str
    flags: tuple[Flag, ...]


def flags_in(flag_set: FlagSet, value: int) -> list[Flag]:
    return [flag for flag in flag_set.flags if value & flag.mask]


def unassigned_bits(flag_set: FlagSet, value: int) -> int:
    for flag in flag_set.flags:
        value &= ~flag.mask
    return value


_PUBLIC: Final = Flag(ACC_PUBLIC, "ACC_PUBLIC", "public", "Usable from other packages.")
_PRIVATE: Final = Flag(ACC_PRIVATE, "ACC_PRIVATE", "private", "Usable only inside its nest.")
_PROTECTED: Final = Flag(
    ACC_PROTECTED, "ACC_PROTECTED", "protected", "Usable from its package and from subclasses."
)
_STATIC: Final = Flag(ACC_STATIC, "ACC_STATIC", "static", "Belongs to the class, not an instance.")
_FINAL_CLASS: Final = Flag(ACC_FINAL, "ACC_FINAL", "final", "Cannot be extended.")
_INTERFACE: Final = Flag(ACC_INTERFACE, "ACC_INTERFACE", "", "An interface.")
_ABSTRACT_CLASS: Final = Flag(ACC_ABSTRACT, "ACC_ABSTRACT", "abstract", "Cannot be instantiated.")
_SYNTHETIC: Final = Flag(ACC_SYNTHETIC, "ACC_SYNTHETIC", "", "Made up by the compiler.")
_ANNOTATION: Final = Flag(ACC_ANNOTATION, "ACC_ANNOTATION", "", "An annotation interface.")
_ENUM_CLASS: Final = Flag(ACC_ENUM, "ACC_ENUM", "", "An enum, or the body of an enum constant.")
_MANDATED: Final = Flag(
    ACC_MANDATED, "ACC_MANDATED", "", "Not written in the source, but required by the language."
)

# fmt: off
CLASS_FLAGS: Final = FlagSet("class", "4.1", (
    _PUBLIC, _FINAL_CLASS,
    Flag(ACC_SUPER, "ACC_SUPER", "",
         "invokespecial looks upwards from the direct superclass. Assumed since Java 8."),
    _INTERFACE, _ABSTRACT_CLASS, _SYNTHETIC, _ANNOTATION, _ENUM_CLASS,
    Flag(ACC_MODULE, "ACC_MODULE", "", "A module declaration rather than a class."),
))
FIELD_FLAGS: Final = FlagSet("field", "4.5", (
    _PUBLIC, _PRIVATE, _PROTECTED, _STATIC,
    Flag(ACC_FINAL, "ACC_FINAL", "final", "Assigned only during initialisation."),
    Flag(ACC_VOLATILE, "ACC_VOLATILE", "volatile", "Reads and writes are ordered among threads."),
    Flag(ACC_TRANSIENT, "ACC_TRANSIENT", "transient", "Left out of serialisation."),
    _SYNTHETIC,
    Flag(ACC_ENUM, "ACC_ENUM", "", "Holds an enum constant."),
))
METHOD_FLAGS: Final = FlagSet("method", "4.6", (
    _PUBLIC, _PRIVATE, _PROTECTED, _STATIC,
    Flag(ACC_FINAL, "ACC_FINAL", "final", "Cannot be overridden."),
    Flag(ACC_SYNCHRONIZED, "ACC_SYNCHRONIZED", "synchronized", "Holds a monitor while it runs."),
    Flag(ACC_BRIDGE, "ACC_BRIDGE", "", "Forwards to the same method under another descriptor."),
    Flag(ACC_VARARGS, "ACC_VARARGS", "", "Its last parameter gathers any number of arguments."),
    Flag(ACC_NATIVE, "ACC_NATIVE", "native", "Implemented outside bytecode."),
    Flag(ACC_ABSTRACT, "ACC_ABSTRACT", "abstract", "Has no code; a subclass gives it."),
    Flag(ACC_STRICT, "ACC_STRICT", "strictfp",
         "Strict floating point. It has a meaning in versions 46 to 60 only."),
    _SYNTHETIC,
))
INNER_CLASS_FLAGS: Final = FlagSet("inner class", "4.7.6", (
    _PUBLIC, _PRIVATE, _PROTECTED,
    Flag(ACC_STATIC, "ACC_STATIC", "static", "Has no enclosing instance."),
    _FINAL_CLASS, _INTERFACE, _ABSTRACT_CLASS, _SYNTHETIC, _ANNOTATION, _ENUM_CLASS,
))
PARAMETER_FLAGS: Final = FlagSet("parameter", "4.7.24", (
    Flag(ACC_FINAL, "ACC_FINAL", "final", "Never assigned in the method."),
    _SYNTHETIC, _MANDATED,
))
MODULE_FLAGS: Final = FlagSet("module", "4.7.25", (
    Flag(ACC_OPEN, "ACC_OPEN", "open", "All its packages are open to reflection."),
    _SYNTHETIC, _MANDATED,
))
REQUIRES_FLAGS: Final = FlagSet("requires", "4.7.25", (
    Flag(ACC_TRANSITIVE, "ACC_TRANSITIVE", "transitive", "Readers of this module read it too."),
    Flag(ACC_STATIC_PHASE, "ACC_STATIC_PHASE", "static", "Needed to compile, optional to run."),
    _SYNTHETIC, _MANDATED,
))
EXPORTS_FLAGS: Final = FlagSet("exports or opens", "4.7.25", (_SYNTHETIC, _MANDATED))
RESOLUTION_FLAGS: Final = FlagSet("module resolution", "", (
    Flag(0x1, "DO_NOT_RESOLVE_BY_DEFAULT", "", "Not a root module unless it is asked for."),
    Flag(0x2, "WARN_DEPRECATED", "", "Resolving it warns that it is deprecated."),
    Flag(0x4, "WARN_DEPRECATED_FOR_REMOVAL", "", "Resolving it warns that it will be removed."),
    Flag(0x8, "WARN_INCUBATING", "", "Resolving it warns that it is incubating."),
))
CHARACTER_RANGE_FLAGS: Final = FlagSet("character range", "", (
    Flag(0x001, "statement", "", "A statement."),
    Flag(0x002, "block", "", "A block."),
    Flag(0x004, "assignment", "", "An assignment."),
    Flag(0x008, "flow-controller", "", "An expression that decides where control goes."),
    Flag(0x010, "flow-target", "", "A place that control is sent to."),
    Flag(0x020, "invoke", "", "A method call."),
    Flag(0x040, "create", "", "The creation of an object."),
    Flag(0x080, "branch-true", "", "A branch taken when its condition holds."),
    Flag(0x100, "branch-false", "", "A branch taken when its condition fails."),
))
# fmt: on
