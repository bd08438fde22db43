"""The format rules. A fault that HotSpot refuses in one place and lets pass in another has two."""

from typing import Final

from classfile.checks.rules import Rule

CLASS_FORMAT_ERROR: Final = "ClassFormatError"
INVALID_MODULE: Final = "InvalidModuleDescriptorException"
_BAD_VERSION: Final = "UnsupportedClassVersionError"


def _error(name: str, jvms: str, summary: str, jvm_error: str = CLASS_FORMAT_ERROR) -> Rule:
    return Rule(f"format/{name}", jvms, summary, jvm_error)


def _warning(name: str, jvms: str, summary: str, jvm_error: str | None = None) -> Rule:
    return Rule(f"format/{name}", jvms, summary, jvm_error, "warning")


def _info(name: str, jvms: str, summary: str, jvm_error: str | None = None) -> Rule:
    return Rule(f"format/{name}", jvms, summary, jvm_error, "info")


# fmt: off

# The file as a whole.
NOT_A_CLASS: Final = _error(
    "not-a-class", "4.8", "The file is a class: not empty, not another format, not copied as text.")
MAGIC: Final = _error("magic", "4.1", "The file starts with CAFEBABE.")
TRUNCATED: Final = _error("truncated", "4.8", "The file holds the whole class.")
TRAILING_BYTES: Final = _error("trailing-bytes", "4.8", "The file ends where the class does.")
LIMIT: Final = _warning(
    "limit", "4.11", "The file has at most 64 MiB and 100,000 faults, and nothing in it nests more "
    "than 256 deep. What is past these limits is not checked.")
VERSION: Final = _error(
    "version", "4.1", "The major version is 45 to 255, and from 56 the minor is 0 or 65535.",
    _BAD_VERSION)
NEWER_VERSION: Final = _info(
    "newer-version", "4.1", "A class for a release after Java 25 is checked by the rules of 25.",
    _BAD_VERSION)
PREVIEW: Final = _info(
    "preview", "4.1", "A class with preview features needs its own release and --enable-preview.",
    _BAD_VERSION)

# The constant pool.
POOL_COUNT: Final = _error(
    "pool-count", "4.1", "constant_pool_count is at least 1, and covers a last Long's two slots.")
POOL_TAG: Final = _error("pool-tag", "4.4", "Each constant has one of the seventeen tags.")
CONSTANT_TOO_NEW: Final = _error(
    "constant-too-new", "4.4", "Each kind of constant exists in the class's version.")
MODULE_CONSTANT: Final = _error(
    "module-constant", "4.4.11", "Only a module-info holds Module and Package constants.")
POOL_INDEX: Final = _error(
    "pool-index", "4.4", "An index is inside the pool and names the right kind of constant.")
UNCHECKED_POOL_INDEX: Final = _warning(
    "unchecked-pool-index", "4.7", "An index names the right kind of constant, also in an "
    "attribute that the JVM does not read.")
UTF8: Final = _error("utf8", "4.4.7", "A Utf8 constant is well-formed modified UTF-8.")
UNCHECKED_UTF8: Final = _warning(
    "unchecked-utf8", "4.4.7", "Text is well-formed also where HotSpot does not insist: overlong "
    "forms up to version 47, and SourceDebugExtension.")
DESCRIPTOR_KIND: Final = _error(
    "descriptor-kind", "4.4.2", "A Fieldref or Dynamic has a field descriptor, and a method "
    "reference or InvokeDynamic a method descriptor.")
REFERENCE_KIND: Final = _error("reference-kind", "4.4.8", "A MethodHandle's kind is 1 to 9.")
INITIALIZER_REFERENCE: Final = _error(
    "initializer-reference", "4.4.2", "No Methodref names <clinit>, and a MethodHandle names "
    "<init> exactly when its kind is REF_newInvokeSpecial.")
UNCHECKED_REFERENCE: Final = _warning(
    "unchecked-reference", "4.4.6", "Also where HotSpot does not look, no constant names <clinit> "
    "or more than 255 slots of parameters, and no REF_invokeInterface names <init>.")
BOOTSTRAP_INDEX: Final = _error(
    "bootstrap-index", "4.4.10", "A Dynamic or InvokeDynamic names a row of BootstrapMethods.")

# Names and descriptors.
NAME: Final = _error(
    "name", "4.2", "A name is not empty and holds no reserved character. Before version 49 it is "
    "a Java identifier.")
DESCRIPTOR: Final = _error(
    "descriptor", "4.3", "A descriptor follows the grammar, with at most 255 array dimensions.")
UNCHECKED_NAME: Final = _warning(
    "unchecked-name", "4.2", "Names and descriptors are well-formed also where HotSpot does not "
    "insist: in annotations and MethodParameters, and stray slashes before version 49.")
ARRAY_AS_CLASS: Final = _error(
    "array-as-class", "4.1", "The class, its supertypes and an outer class are no array types.")
UNCHECKED_ARRAY_AS_CLASS: Final = _warning(
    "unchecked-array-as-class", "4.7", "No other attribute names an array type for a class.")

# The class and its members.
SUPERCLASS: Final = _error(
    "superclass", "4.1", "Object has no supertype, every other class has a superclass, and an "
    "interface's is Object.")
DUPLICATE_INTERFACE: Final = _error("duplicate-interface", "4.1", "No interface is listed twice.")
DUPLICATE_FIELD: Final = _error(
    "duplicate-field", "4.5", "No two fields share a name and a descriptor.")
DUPLICATE_METHOD: Final = _error(
    "duplicate-method", "4.6", "No two methods share a name and a descriptor.")
INITIALIZER_DESCRIPTOR: Final = _error(
    "initializer-descriptor", "4.6", "<init> and <clinit> return void, and from version 51 "
    "<clinit> has no parameters.")
INTERFACE_CONSTRUCTOR: Final = _error("interface-constructor", "4.6", "An interface has no <init>.")
TOO_MANY_PARAMETERS: Final = _error(
    "too-many-parameters", "4.3.3", "A method's parameters, with this, take at most 255 slots.")

# Flags.
INTERFACE_NOT_ABSTRACT: Final = _error(
    "interface-not-abstract", "4.1", "An interface has ACC_ABSTRACT set.")
INTERFACE_FLAGS: Final = _error(
    "interface-flags", "4.1", "An interface has none of ACC_FINAL, ACC_SUPER and ACC_ENUM.")
FINAL_ABSTRACT: Final = _error("final-abstract", "4.1", "No class is both final and abstract.")
ANNOTATION_NOT_INTERFACE: Final = _error(
    "annotation-not-interface", "4.1", "Only an interface has ACC_ANNOTATION.")
MODULE_FLAG: Final = _error(
    "module-flag", "4.1", "Only a module-info has ACC_MODULE.", "NoClassDefFoundError")
CONFLICTING_ACCESS: Final = _error(
    "conflicting-access", "4.5", "A member is at most one of public, private and protected.")
FINAL_VOLATILE: Final = _error("final-volatile", "4.5", "No field is both final and volatile.")
INTERFACE_FIELD_FLAGS: Final = _error(
    "interface-field-flags", "4.5", "An interface's field is public, static and final, and beyond "
    "that only synthetic.")
INTERFACE_METHOD_FLAGS: Final = _error(
    "interface-method-flags", "4.6", "An interface's method is public or private (before version "
    "52, public and abstract), and not protected, final, synchronized or native.")
ABSTRACT_METHOD_FLAGS: Final = _error(
    "abstract-method-flags", "4.6", "An abstract method is not private, static, final, "
    "synchronized, native or (in versions 46 to 60) strict.")
CONSTRUCTOR_FLAGS: Final = _error(
    "constructor-flags", "4.6", "<init> is not static, final, synchronized, native, abstract or a "
    "bridge.")
CLINIT_NOT_STATIC: Final = _error(
    "clinit-not-static", "4.6", "From version 51, <clinit> is static.")
TOLERATED_FLAGS: Final = _warning(
    "tolerated-flags", "4.1", "Flags follow the rules also in versions so old that HotSpot lets "
    "the combination pass.")
CUSTOMARY_FLAGS: Final = _info(
    "customary-flags", "4.1", "Old versions of javac gave an interface ACC_SUPER, and a "
    "package-info no ACC_ABSTRACT. HotSpot lets both pass in the versions that they wrote.")
RESERVED_FLAGS: Final = _info(
    "reserved-flags", "4.1", "Flag bits that have no meaning are zero. The JVM ignores them.")

# Attributes in general.
ATTRIBUTE_LENGTH: Final = _error(
    "attribute-length", "4.8", "An attribute's length is that of its content.")
UNCHECKED_ATTRIBUTE_CONTENT: Final = _warning(
    "unchecked-attribute-content", "4.7", "An attribute that the JVM steps over can be decoded "
    "too, and fills its length.")
DUPLICATE_ATTRIBUTE: Final = _error(
    "duplicate-attribute", "4.7", "Most attributes stand at most once in a table.")
UNCHECKED_DUPLICATE_ATTRIBUTE: Final = _warning(
    "unchecked-duplicate-attribute", "4.7", "An attribute that the JVM steps over is not repeated "
    "either.")
MISPLACED_ATTRIBUTE: Final = _warning(
    "misplaced-attribute", "4.7", "An attribute stands where it has a meaning.")
ATTRIBUTE_TOO_NEW: Final = _info(
    "attribute-too-new", "4.7", "An attribute newer than the class's version has no meaning.")

# Attributes of members.
CONSTANT_VALUE: Final = _error(
    "constant-value", "4.7.2", "A static field's ConstantValue has the field's type.")
UNCHECKED_CONSTANT_VALUE: Final = _warning(
    "unchecked-constant-value", "4.7.2", "An instance field's ConstantValue, which the JVM "
    "ignores, has the field's type too.")
MISSING_CODE: Final = _error(
    "missing-code", "4.7.3", "A method has Code unless it is abstract or native.")
UNEXPECTED_CODE: Final = _error(
    "unexpected-code", "4.7.3", "An abstract or native method has no Code.")
CODE_LENGTH: Final = _error("code-length", "4.7.3", "A method has 1 to 65,535 bytes of code.")
MAX_LOCALS: Final = _error("max-locals", "4.7.3", "max_locals has room for the arguments.")
HANDLER_RANGE: Final = _error(
    "handler-range", "4.7.3", "An exception handler, and the range that it covers, lie inside the "
    "code, and the range is not empty.")
LINE_NUMBER_PC: Final = _error("line-number-pc", "4.7.12", "A line starts inside the code.")
LOCAL_VARIABLE_RANGE: Final = _error(
    "local-variable-range", "4.7.13", "A local variable's range lies inside the code.")
LOCAL_VARIABLE_SLOT: Final = _error(
    "local-variable-slot", "4.7.13", "A local variable's slots are below max_locals.")
DUPLICATE_LOCAL_VARIABLE: Final = _error(
    "duplicate-local-variable", "4.7.13", "No local variable is described twice.")
UNMATCHED_LOCAL_VARIABLE_TYPE: Final = _error(
    "unmatched-local-variable-type", "4.7.14", "Where a method has a LocalVariableTable, each row "
    "of LocalVariableTypeTable has its like there.")
UNCHECKED_LOCAL_VARIABLE: Final = _warning(
    "unchecked-local-variable", "4.7.13", "Also where HotSpot does not look, a local variable is "
    "described once, and its range starts and ends at instructions.")
PARAMETER_COUNT: Final = _warning(
    "parameter-count", "4.7.24", "MethodParameters has a row for each parameter of the descriptor.")
SIGNATURE: Final = _warning("signature", "4.7.9.1", "A generic signature follows the grammar.")
TYPE_ANNOTATION_TARGET: Final = _info(
    "type-annotation-target", "4.7.20", "A type annotation's target exists where it stands. "
    "Released versions of javac break this, and no JVM minds.")
RECORD_TYPE_ANNOTATION: Final = _info(
    "record-type-annotation", "4.7.20", "A type annotation on a method has a method's target. "
    "javac copies a record component's to the compact constructor with a field's.")
TYPE_PATH: Final = _warning(
    "type-path", "4.7.20.2", "Each step of a type path is of one of the four kinds, and only a "
    "step to a type argument has an index.")

# Nested classes, nests and sealed classes.
OWN_OUTER_CLASS: Final = _error(
    "own-outer-class", "4.7.6", "No row of InnerClasses has the same index for inner and outer.")
DUPLICATE_INNER_CLASS: Final = _error(
    "duplicate-inner-class", "4.7.6", "No row of InnerClasses is repeated.")
AMBIGUOUS_INNER_CLASS: Final = _warning(
    "ambiguous-inner-class", "4.7.6", "InnerClasses has one row for a class, and its outer classes "
    "form no circle. HotSpot drops the whole attribute otherwise.")
ANONYMOUS_MEMBER: Final = _info(
    "anonymous-member", "4.7.6", "From version 51, a row with no name has no outer class. "
    "Released versions of javac break this, and no JVM minds.")
ENCLOSING_METHOD: Final = _warning(
    "enclosing-method", "4.7.7", "A class has EnclosingMethod exactly when it is local or "
    "anonymous, and that names a method which exists.")
INNER_CLASS_MISMATCH: Final = _warning(
    "inner-class-mismatch", "4.7.6", "A nested class and the classes that name it agree on its "
    "outer class, its name and its kind.")
INNER_CLASS_FLAGS_MISMATCH: Final = _info(
    "inner-class-flags-mismatch", "4.7.6", "A row of InnerClasses has the modifiers that the "
    "nested class gives itself. Only its own row counts at run time.")
REGENERATED_CLASS: Final = _info(
    "regenerated-class", "4.7.6", "Classes of one package of a JDK agree on how they nest. jlink "
    "replaces a few nested classes with generated ones that have no such records.")
UNLISTED_INNER_CLASS: Final = _info(
    "unlisted-inner-class", "4.7.6", "InnerClasses has a row for each nested class in the pool.")
NEST_CONFLICT: Final = _error(
    "nest-conflict", "4.7.29", "No class has both NestHost and NestMembers.")
NEST_MISMATCH: Final = _warning(
    "nest-mismatch", "5.4.4", "A nest's host and its members name each other and share a package.")
SEALED_FINAL: Final = _error("sealed-final", "4.7.31", "A final class has no PermittedSubclasses.")
PERMITTED_MISMATCH: Final = _warning(
    "permitted-mismatch", "4.7.31", "A permitted subclass extends or implements the sealed type.")
MISSING_OUTER_CLASS: Final = _info(
    "missing-outer-class", "4.7.6", "A class's outer class and nest host are on the classpath.")

# module-info, which the module system reads in place of HotSpot.
MODULE_SHAPE: Final = _error(
    "module-shape", "4.1", "A module-info has that name, version 53 or later, the one flag "
    "ACC_MODULE, a Module attribute, and no supertypes, members or attributes of a class.",
    INVALID_MODULE)
MODULE_NAME: Final = _error(
    "module-name", "4.2.3", "A module's declaration has well-formed names, and its classes are in "
    "named packages.", INVALID_MODULE)
MODULE_REQUIRES: Final = _error(
    "module-requires", "4.7.25", "A module requires java.base, neither statically nor "
    "synthetically, and never itself. java.base requires nothing.", INVALID_MODULE)
MODULE_DUPLICATE: Final = _error(
    "module-duplicate", "4.7.25", "No table of a module names the same thing twice.",
    INVALID_MODULE)
MODULE_CONTENT: Final = _error(
    "module-content", "4.7.25", "An open module opens no package, a service has a provider, "
    "ModulePackages is complete, a hash is not empty, and resolving gives one warning at most.",
    INVALID_MODULE)
UNCHECKED_MODULE_INFO: Final = _warning(
    "unchecked-module-info", "4.1", "A module-info follows the format also in the parts that the "
    "module system does not read.")
# fmt: on
