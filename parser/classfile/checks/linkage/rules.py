"""The `link/` rules: errors where loading fails, warnings where an instruction would."""

from typing import Final

from classfile.checks.rules import Rule

_CHANGE: Final = "IncompatibleClassChangeError"
_ACCESS: Final = "IllegalAccessError"
_VERSION: Final = "UnsupportedClassVersionError"


def _when_run(name: str, jvms: str, jvm_error: str, summary: str) -> Rule:
    return Rule(name, jvms, summary, jvm_error, "warning")


CIRCULAR_SUPERTYPE: Final = Rule(
    "link/circular-supertype",
    jvms="5.3.5",
    jvm_error="ClassCircularityError",
    summary="No class or interface is among its own supertypes.",
)
SUPERCLASS_IS_INTERFACE: Final = Rule(
    "link/superclass-is-interface",
    jvms="5.3.5",
    jvm_error=_CHANGE,
    summary="The superclass is a class, not an interface.",
)
SUPERINTERFACE_IS_CLASS: Final = Rule(
    "link/superinterface-is-class",
    jvms="5.3.5",
    jvm_error=_CHANGE,
    summary="Each superinterface is an interface, not a class.",
)
FINAL_SUPERCLASS: Final = Rule(
    "link/final-superclass",
    jvms="5.3.5",
    jvm_error=_CHANGE,
    summary="The superclass is not final.",
)
SEALED_SUPERTYPE: Final = Rule(
    "link/sealed-supertype",
    jvms="5.3.5",
    jvm_error=_CHANGE,
    summary="A sealed supertype lists the class, which is public or in the same package.",
)
INACCESSIBLE_SUPERTYPE: Final = Rule(
    "link/inaccessible-supertype",
    jvms="5.4.4",
    jvm_error=_ACCESS,
    summary="Each direct supertype is public or in the class's own package.",
)
UNEXPORTED_SUPERTYPE: Final = Rule(
    "link/unexported-supertype",
    jvms="5.4.4",
    jvm_error=_ACCESS,
    summary="A direct supertype from a module is in a package that is exported to the class, by "
    "the module, by `--add-exports` or by the application's manifest.",
)
UNREAD_SUPERTYPE: Final = Rule(
    "link/unread-supertype",
    jvms="5.4.4",
    jvm_error=_ACCESS,
    summary="A class's module reads the module of each direct supertype.",
)
FINAL_METHOD_OVERRIDDEN: Final = Rule(
    "link/final-method-overridden",
    jvms="5.3.5",
    jvm_error=_CHANGE,
    summary="No method overrides a final one.",
)
REFUSED_SUPERTYPE: Final = Rule(
    "link/refused-supertype",
    jvms="5.3.5",
    jvm_error=_CHANGE,
    summary="No supertype breaks one of the rules above. The JVM's error is that rule's.",
)
PROHIBITED_PACKAGE: Final = Rule(
    "link/prohibited-package",
    jvms="5.3.5",
    jvm_error="SecurityException",
    summary="Only the JDK has classes in `java` and the packages under it.",
)
TOO_NEW_CLASS: Final = Rule(
    "link/too-new-class",
    jvms="5.3.5",
    jvm_error=_VERSION,
    summary="The Java of `--release` accepts the class's version. A warning against `--jdk`.",
)
TOO_NEW_DEPENDENCY: Final = Rule(
    "link/too-new-dependency",
    jvms="5.3.5",
    jvm_error=_VERSION,
    summary="The same, of a class that is used from the classpath.",
)
NEWER_THAN_JDK: Final = Rule(
    "link/newer-than-jdk",
    jvms="5.3.5",
    jvm_error=_VERSION,
    severity="info",
    summary="The same, against a JDK that was merely found. It is said once in a run.",
)
TOLD_ONCE: Final = (NEWER_THAN_JDK.id,)
"""The rules of which a run over many classes keeps only the first finding."""

BAD_MODULE: Final = Rule(
    "link/bad-module",
    jvms="5.3.6",
    jvm_error="FindException",
    summary="Each entry of the module path can be read as a module, and no folder has two of one "
    "name.",
)
MISSING_MODULE: Final = Rule(
    "link/missing-module",
    jvms="5.3.6",
    jvm_error="FindException",
    summary="Each module that is required, other than statically, is in the JDK or on the module "
    "path.",
)
UNRESOLVABLE_MODULE: Final = Rule(
    "link/unresolvable-module",
    jvms="5.3.6",
    jvm_error="ResolutionException",
    summary="No module requires itself through others, and each can see the services that it uses "
    "or provides.",
)
BAD_PROVIDER: Final = _when_run(
    "link/bad-provider",
    "4.7.25",
    "ServiceConfigurationError",
    "Each class that a module provides a service with exists, and can be made as that service.",
)
UNDECLARED_SERVICE: Final = _when_run(
    "link/undeclared-service",
    "4.7.25",
    "ServiceConfigurationError",
    "A module declares that it uses each service which it loads.",
)
SPLIT_PACKAGE: Final = Rule(
    "link/split-package",
    jvms="5.3.6",
    jvm_error="LayerInstantiationException",
    summary="No package is in two modules. If one module sees both, it is a ResolutionException.",
)

MISSING_CLASS: Final = Rule(
    "link/missing-class",
    jvms="5.3",
    jvm_error="NoClassDefFoundError",
    severity="info",
    summary="Each class that is needed can be found. A warning where a classpath was given.",
)
MISSING_IN_DESCRIPTOR: Final = Rule(
    "link/missing-in-descriptor",
    jvms="5.3",
    jvm_error="NoClassDefFoundError",
    severity="info",
    summary="The classes in the declarations of fields and methods can be found. Only reflection "
    "on the class needs them.",
)
NOT_IN_RELEASE: Final = _when_run(
    "link/not-in-release",
    "5.3",
    "NoClassDefFoundError",
    "A class of the JDK that is needed exists in the Java of `--release`.",
)
REFUSED_CLASS: Final = _when_run(
    "link/refused-class",
    "5.4.3.1",
    _CHANGE,
    "A class that is used from the classpath fits its own supertypes. "
    "The JVM's error is that of the rule that it breaks.",
)
INACCESSIBLE_CLASS: Final = _when_run(
    "link/inaccessible-class",
    "5.4.4",
    _ACCESS,
    "A class that is used is public or in the user's own package.",
)
UNEXPORTED_CLASS: Final = _when_run(
    "link/unexported-class",
    "5.4.4",
    _ACCESS,
    "A class that is used from a module is in a package that is exported to the user, by the "
    "module, by `--add-exports` or by the application's manifest.",
)
UNREAD_CLASS: Final = _when_run(
    "link/unread-class",
    "5.4.4",
    _ACCESS,
    "A class's module reads the module of each class that it uses.",
)
NO_SUCH_FIELD: Final = _when_run(
    "link/no-such-field",
    "5.4.3.2",
    "NoSuchFieldError",
    "A field that is used is declared, with that type, by the class named or a supertype.",
)
NO_SUCH_METHOD: Final = _when_run(
    "link/no-such-method",
    "5.4.3.3",
    "NoSuchMethodError",
    "A method that is called is declared, with that descriptor, by the class named or a "
    "supertype; a constructor by that class itself.",
)
INACCESSIBLE_MEMBER: Final = _when_run(
    "link/inaccessible-member",
    "5.4.4",
    _ACCESS,
    "A private member is used only within its nest, a package-private one within its package, "
    "and a protected one there or by a subclass.",
)
FINAL_FIELD_WRITE: Final = _when_run(
    "link/final-field-write",
    "6.5",
    _ACCESS,
    "A final field is written only by its own class; from version 53, only by an initializer.",
)
STATIC_MISMATCH: Final = _when_run(
    "link/static-mismatch",
    "6.5",
    _CHANGE,
    "A static member is used as static, and an instance member on an instance.",
)
INTERFACE_MISMATCH: Final = _when_run(
    "link/interface-mismatch",
    "5.4.3.3",
    _CHANGE,
    "A Methodref names a class, and an InterfaceMethodref an interface.",
)
ABSTRACT_INSTANTIATION: Final = _when_run(
    "link/abstract-instantiation",
    "6.5",
    "InstantiationError",
    "No instance is made of an abstract class or an interface.",
)
ABSTRACT_CALL: Final = _when_run(
    "link/abstract-call",
    "6.5",
    "AbstractMethodError",
    "A call to a supertype's method, or to that of a concrete class, reaches a method with code.",
)
UNIMPLEMENTED_METHOD: Final = _when_run(
    "link/unimplemented-method",
    "5.4.6",
    "AbstractMethodError",
    "A concrete class, or a lambda, has code for each abstract method that it has or inherits.",
)
LOST_INTERFACE: Final = _when_run(
    "link/lost-interface",
    "6.5",
    _CHANGE,
    "An object that a class makes implements each interface as which that class uses it.",
)
PARTIAL_IMPLEMENTATION: Final = Rule(
    "link/partial-implementation",
    jvms="5.4.6",
    jvm_error="AbstractMethodError",
    severity="info",
    summary="The same, of a Clojure `deftype`, `defrecord` or `reify`, which by design has only "
    "the methods that it names.",
)
CONFLICTING_DEFAULTS: Final = _when_run(
    "link/conflicting-defaults",
    "5.4.6",
    _CHANGE,
    "A class that inherits a default method from two unrelated interfaces overrides it.",
)
NON_PUBLIC_IMPLEMENTATION: Final = _when_run(
    "link/non-public-implementation",
    "6.5",
    _ACCESS,
    "The method that implements an interface's method is public.",
)
BAD_METHOD_HANDLE: Final = _when_run(
    "link/bad-method-handle",
    "5.4.3.5",
    _ACCESS,
    "A method handle's kind suits the member that it names.",
)
BAD_BOOTSTRAP: Final = _when_run(
    "link/bad-bootstrap",
    "5.4.3.6",
    "BootstrapMethodError",
    "A bootstrap method takes the arguments that it is given, and a lambda's type is an interface.",
)
BAD_LAMBDA: Final = _when_run(
    "link/bad-lambda",
    "5.4.3.6",
    "BootstrapMethodError",
    "The method behind a lambda or method reference fits what is captured, passed and returned, "
    "as LambdaMetafactory requires.",
)
SEALED_LAMBDA: Final = _when_run(
    "link/sealed-lambda",
    "5.3.5",
    "InternalError",
    "The interface that a lambda implements is not sealed.",
)
CYCLIC_CONSTANT: Final = _when_run(
    "link/cyclic-constant",
    "5.4.3.6",
    "StackOverflowError",
    "No dynamic constant is among its own bootstrap arguments, directly or through others.",
)
